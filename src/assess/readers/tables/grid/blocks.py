"""A sheet as the tables that are stacked in it, each under its titles."""

import re
from dataclasses import replace
from itertools import pairwise

import polars as pl

from assess.readers.sheets.numbers import MISSING
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables.grid.columns import NUMBER, Header
from assess.readers.tables.grid.header import first_readings, readings_of
from assess.readers.tables.grid.margins import right_edge, without_margin
from assess.readers.tables.grid.title_rows import shared_titles, title_texts, top_of_titles
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.wording import is_other_subject
from assess.readers.tables.year_labels import year_label

_MOST_HEADERS = 5000
_AMOUNT = r"^[-+]?[\d.,]*\d(e[-+]?\d+)?\W?$"
_YEAR = r"^X?(19|20)\d\d\b"


def blocks_of(sheet: Sheet, options: ReadOptions) -> list[Sheet]:
    if not (readings := first_readings(sheet, options)):
        return [sheet]
    first = max(readings, key=lambda header: len(header.columns) + len(header.wide))
    sheet, first = without_margin(sheet, first, options)
    starts, last = {}, first.index
    own = [letter for letter in sheet.letters if position_of(letter) <= right_edge(first)]
    span = replace(sheet, cells=sheet.cells.select("line", *own))
    for index in _header_like_rows(sheet, first):
        top = top_of_titles(span, index, last + 1)
        if index > last + 1 and _begins_a_table(sheet, first, top, index, options):
            starts[top] = index
        last = index if top in starts or index == last + 1 else last
    top = top_of_titles(span, first.index, 0)
    # Products or prices may lie above the first table that is recognised.
    is_preceded = top > 2 and any(is_other_subject(title) for title in title_texts(sheet, 0, top - 2))
    opening = top if is_preceded else 0
    bounds = [*([0] if opening else []), opening, *starts, sheet.cells.height]
    blocks = []
    for top, end in pairwise(bounds):
        shared = shared_titles(sheet, range(opening, first.index), range(top, starts[top])) if top in starts else []
        cells = pl.concat([sheet.cells[shared], sheet.cells[top:end]])
        blocks.append(replace(sheet, cells=cells, title_rows=len(shared), notes=() if top != opening else sheet.notes))
    return blocks


def _header_like_rows(sheet: Sheet, first: Header) -> list[int]:
    """Those with several cells, and no amount where the first table has them."""
    cells = sheet.cells.with_row_index()
    for letter in first.measures:
        cell, heading = pl.col(letter), sheet.cells[letter][first.index]
        is_amount = cell.str.contains(f"{_AMOUNT}|{MISSING}") & ~cell.str.contains(_YEAR) & cell.ne_missing(heading)
        cells = cells.filter(~is_amount.fill_null(False))
    if not first.wide:
        cells = cells.filter(
            ~pl.col(letter).str.contains(r"^\d{1,3}$").fill_null(False)
            for letter in first.label_letters or first.measures
        )
    has_words = pl.any_horizontal(pl.col(sheet.letters).str.contains(r"\p{L}"))
    is_wide = pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) > 1
    is_headed = pl.any_horizontal(pl.col(first.measures).is_not_null())
    found = cells.filter(
        pl.col("index") > first.index, is_wide, has_words | bool(first.wide), is_headed | (sheet.name is not None)
    )
    return found["index"].head(_MOST_HEADERS).to_list()


def _begins_a_table(sheet: Sheet, first: Header, top: int, index: int, options: ReadOptions) -> bool:
    row, titles = sheet.row(index), title_texts(sheet, top, index)
    if row == sheet.row(first.index):
        # Joined files repeat the header, and are one table.
        return bool(titles) or any(cell.lower().startswith("total") for cell in sheet.row(index - 1).values())
    numbers = [cell for cell in row.values() if NUMBER.fullmatch(cell)]
    years = [label.year for cell in dict.fromkeys(numbers) if re.match(_YEAR, cell) and (label := year_label(cell))]
    is_a_run = len(years) == len(set(numbers)) and {abs(b - a) for a, b in pairwise(years)} <= {1}
    if not (is_a_run or set(numbers) <= set(first.names.values())):
        return False
    is_recognised = not options.columns and any(
        (header.names.keys() & header.label_letters and not header.notes) or (len(header.wide) > 1 and titles)
        for header in readings_of(sheet, index, options)
    )
    return is_recognised or any(map(is_other_subject, titles))
