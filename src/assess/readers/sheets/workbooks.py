"""Workbooks and Parquet files, whose cells have types."""

import io
import lzma
import re
import struct
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import count
from typing import Any

import polars as pl
from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assess.errors import Refusal
from assess.readers.sheets.accents import repaired
from assess.readers.sheets.delimited import MOST_CELLS
from assess.readers.sheets.ods import read_ods
from assess.readers.sheets.outline import LARGEST_UNPACKED_MB, Outline, Room
from assess.readers.sheets.sheet import EXACT, MERGED, UNCOMPUTED, Sheet, letter_of
from assess.readers.sheets.strays import FAR, without_strays
from assess.readers.sheets.xls import outline_xls
from assess.readers.sheets.xlsx import outline_xlsx
from assess.source_file import SourceFile

LARGEST_TEXT_MB = 1_000
_XML_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
# The DATEMODE record, before the one that always follows it.
_XLS_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError),
    *(CalamineError, etree.XMLSyntaxError, struct.error, ValueError, LookupError, OverflowError),
)
Rows = Iterable[tuple[int, Iterable[tuple[int, Any]]]]  # each row's number, and its values by column


def read_workbook(file: SourceFile, wanted: list[str]) -> tuple[list[Sheet], list[str]]:
    """The wanted sheets, or else all that are visible; and the names of the hidden ones that were left out."""
    with _refusing_damage(file):
        if not file.content.startswith(b"PK"):
            return _read_xls(file, wanted)
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if (megabytes := sum(member.file_size for member in archive.infolist()) / 1e6) > LARGEST_UNPACKED_MB:
                raise Refusal(
                    f"{file.name} unpacks to {megabytes:,.0f} MB, and the limit is {LARGEST_UNPACKED_MB}. "
                    "Save it as CSV."
                )
            return (_read_ods if "content.xml" in archive.namelist() else _read_xlsx)(file, archive, wanted)


@contextmanager
def _refusing_damage(file: SourceFile) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in Rust is no Exception, and its class cannot be imported.
        if isinstance(error, Refusal) or not (isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException"):
            raise
        raise Refusal(
            f"{file.name} cannot be opened as a workbook: {str(error)[:200]}. "
            "It may be damaged or locked; save it again."
        ) from error


def _read_xls(file: SourceFile, wanted: list[str]) -> tuple[list[Sheet], list[str]]:
    outlines, content = outline_xls(file.content, Room(file.name))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(set(workbook.sheet_names)) != len(outlines):
        raise ValueError("two sheets have one name")
    named = {name: replace(one, name=name) for name, one in zip(workbook.sheet_names, outlines, strict=True)}
    chosen, hidden = _choose(file, _hiding(workbook), wanted)
    is_of_1904 = bool(_XLS_1904.search(content))
    return [_sheet(named[name], _rows(workbook, named[name]), is_of_1904) for name in chosen], hidden


def _read_xlsx(file: SourceFile, archive: zipfile.ZipFile, wanted: list[str]) -> tuple[list[Sheet], list[str]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    chosen, hidden = _choose(file, _hiding(workbook), wanted)
    outlines, packed = outline_xlsx(archive, chosen, Room(file.name))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(packed)) if packed else workbook
    # Calamine corrects the dates that it knows for dates, and does not tell the epoch.
    is_of_1904 = "xl/workbook.xml" in archive.namelist() and bool(_XML_1904.search(archive.read("xl/workbook.xml")))
    return [_sheet(outline, _rows(workbook, outline), is_of_1904) for outline in outlines], hidden


def _read_ods(file: SourceFile, archive: zipfile.ZipFile, wanted: list[str]) -> tuple[list[Sheet], list[str]]:
    with archive.open("content.xml") as content:
        sheets, is_of_1904 = read_ods(content, Room(file.name))
    if len(named := {sheet.outline.name: sheet for sheet in sheets}) < len(sheets):
        raise ValueError("two sheets have one name")
    chosen, hidden = _choose(file, {name: sheet.is_hidden for name, sheet in named.items()}, wanted)
    return [
        _sheet(named[name].outline, ((row, values.items()) for row, values in named[name].rows.items()), is_of_1904)
        for name in chosen
    ], hidden


def _hiding(workbook: CalamineWorkbook) -> dict[str, bool]:
    sheets = (sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    return {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in sheets}


def _choose(file: SourceFile, hiding: dict[str, bool], wanted: list[str]) -> tuple[list[str], list[str]]:
    if wanted:
        return list(dict.fromkeys(_sheet_named(file, list(hiding), one) for one in wanted)), []
    return [name for name in hiding if not hiding[name]], [name for name in hiding if hiding[name]]


def _sheet_named(file: SourceFile, names: list[str], wanted: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, start=1)}
    if found := (by_number | {name.strip().casefold(): name for name in names}).get(wanted.strip().casefold()):
        return found
    raise Refusal(f"{file.name} has no sheet '{wanted}'. Its sheets are: {', '.join(map(repr, names))}.")


def _rows(workbook: CalamineWorkbook, outline: Outline) -> Rows:
    sheet = workbook.get_sheet_by_name(outline.name)
    outline.merged = sheet.merged_cell_ranges or []
    rows, columns = (sorted(used) if outline.is_packed else None for used in (outline.rows, outline.columns))
    return (
        (row, zip(columns or count(), values, strict=False))
        for row, values in zip(rows or count(), sheet.to_python(skip_empty_area=False), strict=False)
    )


def _sheet(outline: Outline, rows: Rows, is_of_1904: bool) -> Sheet:
    lines, columns = _columns(outline, rows)
    # A few empty columns keep their place, since --header and --columns count them.
    kept = {near for position in columns for near in range(max(0, position - FAR), position + 1)}
    texts = [pl.Series(letter_of(at), columns.get(at, [None] * len(lines)), pl.String) for at in sorted(kept)]
    sheet = Sheet.of(outline.room.file, outline.name, pl.DataFrame([pl.Series("line", lines, pl.Int64) + 1, *texts]))
    sheet = replace(sheet, counts_days_from_1904=is_of_1904, notes=tuple(outline.notes()), hidden=outline.hidden())
    return without_strays(sheet)


def _columns(outline: Outline, rows: Rows) -> tuple[list[int], dict[int, list[str | None]]]:
    """The rows that hold something, and the text of each column that does."""
    as_text = lru_cache(maxsize=100_000, typed=True)(_text)
    uncomputed: dict[int, dict[int, str]] = {}
    for row, column in outline.uncomputed:
        uncomputed.setdefault(row, {})[column] = UNCOMPUTED
    found = {row: cells for row, values in rows if (cells := {at: as_text(one) for at, one in values if one != ""})}
    lines = sorted({*found, *uncomputed})
    filled = [found.pop(row, {}) | uncomputed.get(row, {}) for row in lines]
    for (top, left), (bottom, _) in outline.merged:
        first, end = bisect_right(lines, top), bisect_right(lines, bottom)
        if 0 < first < end and lines[first - 1] == top and (label := filled[first - 1].get(left, "")).strip():
            label = label.removesuffix(MERGED) + MERGED
            outline.room.take((end - first) * len(label.encode()), end - first)
            for cells in filled[first:end]:
                cells[left] = label
    return lines, {at: [cells.get(at) for cells in filled] for at in set().union(*filled)}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value!r}{EXACT}"
    return value.isoformat() if isinstance(value, date) else repaired(str(value))


def read_parquet(file: SourceFile) -> Sheet:
    """Its column names are line 1, as in a CSV."""
    try:
        scan = pl.scan_parquet(io.BytesIO(file.content))
        schema = scan.collect_schema()
        if (size := scan.select(pl.len()).collect().item() * len(schema)) > MOST_CELLS:
            raise Refusal(f"{file.name} has {size:,} cells, and the limit is {MOST_CELLS:,}. Split it by year.")
        # A text that many rows share is stored once.
        sizes = scan.select(pl.col(pl.String, pl.Categorical).cast(pl.String).str.len_bytes().cast(pl.Int64).sum())
        if (megabytes := sum(int(column.sum()) for column in sizes.collect()) / 1e6) > LARGEST_TEXT_MB:
            raise Refusal(
                f"{file.name} holds {megabytes:,.0f} MB of text, and the limit is {LARGEST_TEXT_MB:,}. "
                "Delete the columns that hold long notes."
            )
        as_text = [
            pl.nth(position).cast(pl.String) + (EXACT if dtype.is_float() or dtype.is_decimal() else "")
            for position, dtype in enumerate(schema.values())
        ]
        body = scan.select(as_text).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise Refusal(f"{file.name} cannot be read as a flat Parquet table: {error}. Export it again.") from error
    cells = pl.concat([pl.DataFrame({name: [name] for name in body.columns}), body])
    cells.columns = [letter_of(position) for position in range(cells.width)]
    return Sheet.of(file.name, None, cells.select(pl.int_range(1, pl.len() + 1).alias("line"), pl.all()))
