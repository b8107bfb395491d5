"""Any file of tables, recognised by its content."""

from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.delimited import read_delimited
from assess.readers.sheets.sheet import Sheet
from assess.readers.sheets.workbooks import read_parquet, read_workbook
from assess.readers.tables.grid.header import find_header
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.table import Table, read_table
from assess.readers.tables.titles.layouts import ANEXO
from assess.source_file import SourceFile

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LENGTHS = "length_compositions"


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
    tables = [read_table(sheet, options) for sheet in sheets]
    sums = [table for table in tables if _is_sum_of_others(file, table, tables)]
    notes += [f"Sheet '{table.sheet}' is the sum of other sheets, and was left out." for table in sums]
    return Tables([_without_total_label(table) for table in tables if not any(table is one for one in sums)], notes)


def _is_prose(sheet: Sheet, options: ReadOptions) -> bool:
    if sheet.name is None:
        return False
    is_number = pl.col(sheet.letters).str.contains(r"^[-+]?[\d.,]+\W?$")
    return not sheet.cells.select(pl.any_horizontal(is_number).any()).item() and not find_header(sheet, options)


def _programme(table: Table) -> str | None:
    rows = table.datasets.get(_LENGTHS)
    return rows["programme"][0] if table.layout.name == ANEXO and rows is not None and "programme" in rows else None


def _is_sum_of_others(file: SourceFile, table: Table, tables: list[Table]) -> bool:
    """IFOP's length workbooks have a sheet for each sampling programme, and one for their total."""
    if _programme(table) != "Total":
        return False

    def subject(one: Table) -> dict[str, object]:
        return one.datasets[_LENGTHS].drop("programme", "month", "length_mm", "frequency").row(0, named=True)

    parts = [one for one in tables if _programme(one) not in (None, "Total") and subject(one) == subject(table)]
    if not parts:
        return False
    signed = [table.datasets[_LENGTHS].with_columns(-pl.col("frequency")), *(one.datasets[_LENGTHS] for one in parts)]
    gaps = pl.concat(signed).group_by("month", "length_mm").agg(pl.sum("frequency").abs())
    if gaps.filter(pl.col("frequency") > 1).height:
        raise Refusal(
            f"{file.name}, sheet '{table.sheet}' is a total, but not the sum of "
            f"{' and '.join(repr(one.sheet) for one in parts)}. Name the sheets to trust with --sheet."
        )
    return True


def _without_total_label(table: Table) -> Table:
    """A total that stands alone belongs to no one programme."""
    if _programme(table) != "Total":
        return table
    return Table(table.sheet, table.layout, {_LENGTHS: table.datasets[_LENGTHS].drop("programme")}, table.notes)
