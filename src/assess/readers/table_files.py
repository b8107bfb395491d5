"""Any file of tables, recognised by its content."""

from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.delimited import read_delimited
from assess.readers.sheets.sheet import Sheet
from assess.readers.sheets.workbooks import read_parquet, read_workbook
from assess.readers.tables.grid.header import first_readings
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.table import Table
from assess.readers.workbook.apart import told_apart
from assess.readers.workbook.joins import joined
from assess.readers.workbook.reading import read_pieces
from assess.readers.workbook.sums import without_sums
from assess.source_file import SourceFile

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Tables:
    tables: list[Table]
    notes: list[str]  # about the sheets left out


def read_tables(file: SourceFile, options: ReadOptions) -> Tables:
    notes = []
    if file.content.startswith(_WORKBOOK_MARKS):
        sheets, hidden = read_workbook(file, list(options.sheets))
        notes += [f"Sheet '{name}' is hidden, and was left out. To load it, name it with --sheet." for name in hidden]
    elif options.sheets:
        raise Refusal(f"{file.name} is not a workbook, so --sheet does not apply.")
    else:
        sheets = [read_parquet(file) if file.content.startswith(b"PAR1") else read_delimited(file)]
    sheets = [sheet for sheet in sheets if sheet.cells.height]
    if not sheets:
        raise Refusal(f"{file.name} is empty. Export it again.")
    prose = [sheet.name for sheet in sheets if _is_prose(sheet, options)]
    if len(prose) < len(sheets):
        notes += [f"Sheet '{name}' holds no numbers, and was left out." for name in prose]
        sheets = [sheet for sheet in sheets if sheet.name not in prose]
    pieces, left_out = read_pieces(sheets, options)
    kept, sums = without_sums(file.name, list(pieces))
    for refusal in filter(None, map(pieces.get, kept)):
        raise refusal
    tables, compared = joined(file.name, told_apart(kept))
    return Tables(tables, notes + left_out + sums + compared)


def _is_prose(sheet: Sheet, options: ReadOptions) -> bool:
    if sheet.name is None:
        return False
    is_number = pl.col(sheet.letters).str.contains(r"^[-+]?[\d.,]+\W?$")
    return not sheet.cells.select(pl.any_horizontal(is_number).any()).item() and not first_readings(sheet, options)
