"""Every table in one workbook: the report's as they are printed, and then the run's, unrounded."""

import io
import re
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from typing import Any

import polars as pl
from xlsxwriter import Workbook

from assess.reporting.formats.office import cells_of, sealed, text_of
from assess.reporting.formats.table_files import write_rows
from assess.reporting.page.numbering import Element

_NUMBER = re.compile(r"[+−]?(?:0|[1-9]\d{0,2}(?:\.\d{3})*|(?P<year>[12]\d{3}))(?:,(?P<decimals>\d+))?(?P<percent> %)?")
_LONGEST_SHEET_NAME = 31
_FIRST_ROW = 2  # under the caption
_WIDEST_COLUMN = 60


def workbook(page: Element, tables: Mapping[str, pl.DataFrame]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        # A fixed date, so that the same report is the same file.
        book.set_properties({"title": page.findtext("head/title"), "created": datetime(2000, 1, 1)})
        style = cache(lambda **properties: book.add_format(properties))
        index, listed = book.add_worksheet("Índice"), []
        for table in page.xpath("//table[caption]"):
            name, _, caption = text_of(table.find("caption")).partition(". ")
            part = "".join(map(text_of, table.xpath("preceding::h1[contains(@class, 'part')][1]")))
            listed.append((name, f"{part}. {caption}" if part else caption))
            _write_printed(book.add_worksheet(name), table, listed[-1][1], style)
        for name, rows in sorted(tables.items()):
            listed.append((name[:_LONGEST_SHEET_NAME], f"Sin redondear, como en tables/{name}.csv."))
            write_rows(book, book.add_worksheet(listed[-1][0]), rows)
        heading = [page.findtext("head/title"), *dict.fromkeys(map(text_of, page.find_class("origin")))]
        for row, line in enumerate(heading):
            index.write_string(row, 0, line, style(bold=not row))
        for row, (name, caption) in enumerate(listed, len(heading) + 1):
            index.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            index.write_string(row, 1, caption)
        index.set_column(0, 0, _LONGEST_SHEET_NAME)
    return sealed(content)


def _write_printed(sheet: Any, table: Element, caption: str, style: Any) -> None:
    sheet.write_string(0, 0, caption, style(bold=True))
    widths: dict[int, int] = {}
    for cell in cells_of(table):
        row, text, is_header = cell.row + _FIRST_ROW, text_of(cell.element), cell.element.tag == "th"
        look = {"bold": True, "bg_color": "#E4EDF4", "align": "center"} if is_header else {}
        if (cell.row, cell.column) != (cell.last_row, cell.last_column):
            sheet.merge_range(row, cell.column, cell.last_row + _FIRST_ROW, cell.last_column, "", style(**look))
        if cell.column == cell.last_column:
            widths[cell.column] = max(widths.get(cell.column, 8), len(text) + 2)
        if found := _NUMBER.fullmatch(text):
            value = float(text.translate(str.maketrans("−,", "-.", ".% ")) + "e-2" * bool(found["percent"]))
            pattern = (
                "0" if found["year"] else "#,##0" + ("." + "0" * len(found["decimals"]) if found["decimals"] else "")
            )
            sheet.write_number(
                row, cell.column, value, style(**look, num_format=pattern + " %" * bool(found["percent"]))
            )
        elif text != "–":  # beside a number, the dash of a gap would pass for a minus
            sheet.write_string(row, cell.column, text, style(**look, text_wrap=len(text) > _WIDEST_COLUMN))
    sheet.fit_to_pages(1, 0)
    for column, width in widths.items():
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
