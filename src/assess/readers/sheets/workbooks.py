"""Excel workbooks and Parquet files, whose cells have types."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from datetime import date
from typing import Any

import polars as pl
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assess.errors import Refusal
from assess.readers.sheets.accents import repaired
from assess.readers.sheets.delimited import MOST_CELLS
from assess.readers.sheets.sheet import EXACT, MERGED, Sheet, letter_of, position_of
from assess.source_file import SourceFile

LARGEST_UNPACKED_MB = 400
MOST_SHEET_CELLS = 20_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_XML_1904 = re.compile(rb"""date1904=["'](?:1|true)|null-date [^>]*date-value=["']1904""")
# The DATEMODE record, before the one that always follows it.
_XLS_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00")
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError)


def read_workbook(file: SourceFile, wanted: list[str]) -> tuple[list[Sheet], list[str]]:
    """The wanted sheets, or else all that are visible; and the names of the hidden ones that were left out."""
    try:
        if zipfile.is_zipfile(io.BytesIO(file.content)) or file.content.startswith(b"PK"):
            _check_size(file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        hidden = [] if wanted else [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
        chosen = [_sheet_named(file, names, one) for one in wanted] or [name for name in names if name not in hidden]
        grids = (_grid(file, workbook.get_sheet_by_name(name)) for name in dict.fromkeys(chosen))
        is_of_1904 = _counts_days_from_1904(file.content)
        return [replace(grid, counts_days_from_1904=is_of_1904) for grid in grids], hidden
    except _DAMAGE as error:
        raise Refusal(
            f"{file.name} cannot be opened as a workbook: {error}. It may be damaged or locked; save it again."
        ) from error


def _counts_days_from_1904(content: bytes) -> bool:
    """Calamine corrects the dates that it knows for dates, and does not tell the epoch."""
    if not content.startswith(b"PK"):
        return bool(_XLS_1904.search(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        described = (archive.read(name) for name in ("xl/workbook.xml", "content.xml") if name in archive.namelist())
        return any(map(_XML_1904.search, described))


def _sheet_named(file: SourceFile, names: list[str], wanted: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, start=1)}
    if found := (by_number | {name.strip().casefold(): name for name in names}).get(wanted.strip().casefold()):
        return found
    raise Refusal(f"{file.name} has no sheet '{wanted}'. Its sheets are: {', '.join(map(repr, names))}.")


def _check_size(file: SourceFile) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if (megabytes := sum(member.file_size for member in archive.infolist()) / 1e6) > LARGEST_UNPACKED_MB:
            raise Refusal(
                f"{file.name} unpacks to {megabytes:,.0f} MB, and the limit is {LARGEST_UNPACKED_MB}. Save it as CSV."
            )
        # A sheet is read as a full rectangle, so one stray cell far away would take gigabytes.
        for member in (name for name in archive.namelist() if re.search(r"worksheets/[^/]+\.xml$", name)):
            columns, last_row = {b"A"}, 1
            for cell in _FILLED_CELL.finditer(archive.read(member)):
                columns.add(cell[1])
                last_row = max(last_row, int(cell[2]))
            last_column = max(position_of(letters.decode()) for letters in columns)
            if (last_column + 1) * last_row > MOST_SHEET_CELLS:
                raise Refusal(
                    f"{file.name} has a sheet that reaches {letter_of(last_column)}{last_row}, beyond the limit of "
                    f"{MOST_SHEET_CELLS:,} cells. Delete its stray cells, or save it as CSV."
                )


def _grid(file: SourceFile, sheet: CalamineSheet) -> Sheet:
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]) and rows[top][left].strip():
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left] + MERGED
    columns = {letter_of(position): column for position, column in enumerate(zip(*rows, strict=True))}
    cells = pl.DataFrame({"line": pl.int_range(1, len(rows) + 1, eager=True), **columns})
    return Sheet.of(file.name, sheet.name, cells)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value!r}{EXACT}"
    return value.isoformat() if isinstance(value, date) else repaired(str(value))


def read_parquet(file: SourceFile) -> Sheet:
    """Its column names are line 1, as in a CSV."""
    try:
        scan = pl.scan_parquet(io.BytesIO(file.content))
        schema = scan.collect_schema()
        if (count := scan.select(pl.len()).collect().item() * len(schema)) > MOST_CELLS:
            raise Refusal(f"{file.name} has {count:,} cells, and the limit is {MOST_CELLS:,}. Split it by year.")
        as_text = [
            pl.nth(position).cast(pl.String) + (EXACT if dtype.is_float() or dtype.is_decimal() else "")
            for position, dtype in enumerate(schema.values())
        ]
        body = scan.select(as_text).collect()
    except (pl.exceptions.PolarsError, OSError) as error:
        raise Refusal(f"{file.name} cannot be read as a flat Parquet table: {error}. Export it again.") from error
    cells = pl.concat([pl.DataFrame({name: [name] for name in body.columns}), body])
    cells.columns = [letter_of(position) for position in range(cells.width)]
    return Sheet.of(file.name, None, cells.select(pl.int_range(1, pl.len() + 1).alias("line"), pl.all()))
