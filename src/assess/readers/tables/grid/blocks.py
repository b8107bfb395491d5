"""A sheet as the tables that are stacked in it, each under its titles, and without the scratch work beside them."""

import re
from dataclasses import replace
from itertools import pairwise

import polars as pl

from assess.readers.sheets.numbers import MISSING
from assess.readers.sheets.sheet import Sheet, letter_of, position_of
from assess.readers.tables.grid.columns import NUMBER, REMARK, Header
from assess.readers.tables.grid.header import first_readings, readings_of
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.wording import fields_in, is_other_subject
from assess.readers.tables.year_labels import year_label
from assess.vocabulary import words_of

_MOST_BLOCKS = 500
_MOST_TITLES = 12
_FOOTNOTE = re.compile(rf"{REMARK}|^(fuente|nota)|^(\(?\d\)|\d/|\(?\*|[¹²³])")
_AMOUNT = r"^[-+]?[\d.,]*\d(e[-+]?\d+)?\W?$"
_YEAR = r"^X?(19|20)\d\d\b"


def blocks_of(sheet: Sheet, options: ReadOptions) -> list[Sheet]:
    if options.cell_range or options.header:
        return [_stated_block(sheet, options)]
    if not (readings := first_readings(sheet, options)):
        return [sheet]
    first = max(readings, key=lambda header: len(header.columns) + len(header.wide))
    sheet, first = _without_margin(sheet, first, options)
    starts, last = {}, first.index
    span = replace(
        sheet, cells=sheet.cells.select("line", *(one for one in sheet.letters if position_of(one) <= _edge(first)))
    )
    for index in _header_like_rows(sheet, first):
        top = _top_of_titles(span, index, last + 1)
        if index > last + 1 and _begins_a_table(sheet, first, top, index, options):
            starts[top] = index
        last = index if top in starts or index == last + 1 else last
    top = _top_of_titles(span, first.index, 0)
    # Products or prices may lie above the first table that is recognised.
    is_preceded = top > 2 and any(is_other_subject(title) for title in _titles(sheet, 0, top - 2))
    opening = top if is_preceded else 0
    bounds = [*([0] if opening else []), opening, *starts, sheet.cells.height]
    blocks = []
    for top, end in pairwise(bounds):
        shared = _shared_titles(sheet, range(opening, first.index), range(top, starts[top])) if top in starts else []
        cells = pl.concat([sheet.cells[shared], sheet.cells[top:end]])
        blocks.append(replace(sheet, cells=cells, title_rows=len(shared), notes=() if top != opening else sheet.notes))
    return blocks


def _stated_block(sheet: Sheet, options: ReadOptions) -> Sheet:
    """A range keeps the titles just above it, which may hold its unit."""
    block = sheet.within(options.cell_range) if options.cell_range else sheet
    if options.header:
        return block.headed(options.header)
    index = int(sheet.cells["line"].search_sorted(block.cells["line"][0]))
    reach = [letter for letter in sheet.letters if position_of(letter) <= position_of(block.letters[-1])]
    # Those of a table to its left are not its own.
    is_alone = set(sheet.row(index)) & set(reach) <= set(block.letters)
    above = replace(sheet, cells=sheet.cells[: index + 1].select("line", *(reach if is_alone else block.letters)))
    indices = [one for one in range(_top_of_titles(above, index, 0), index) if above.row(one)]
    titles = [{"line": above.cells["line"][one], block.letters[0]: _titles(above, one, one + 1)[0]} for one in indices]
    cells = pl.concat([pl.DataFrame(titles, schema=block.cells.schema), block.cells])
    return replace(block, cells=cells, title_rows=len(titles))


def _edge(header: Header) -> int:
    return max(map(position_of, [*header.columns.values(), *header.wide, *filter(None, [header.total])]))


def _without_margin(sheet: Sheet, header: Header, options: ReadOptions) -> tuple[Sheet, Header]:
    """What lies beyond an empty column right of the table, unless it is another table."""
    below = sheet.cells[header.index :]
    filled = {position_of(letter) for letter in sheet.letters if below[letter].count()}
    gap = next(position for position in range(_edge(header), max(filled) + 2) if position not in filled)
    margin = [letter for letter in sheet.letters if position_of(letter) > gap]
    is_in_use = max(filled) < gap or header.rivals or (sheet.name is None and _may_have_shifted(below, header, margin))
    beside = (
        [] if is_in_use else first_readings(Sheet.of(sheet.file, sheet.name, below.select("line", *margin)), options)
    )
    if is_in_use or any(one.names.keys() & one.label_letters for one in beside):
        return sheet, header
    line = sheet.cells["line"][header.index]
    # Words above the header may be a title that was pushed right.
    is_above = pl.col("line") < line
    kept = [pl.when(is_above, pl.col(one).str.contains(r"\p{L}{3}")).then(one).alias(one) for one in margin]
    cells = Sheet.of(sheet.file, sheet.name, sheet.cells.with_columns(kept)).cells
    first, last = (letter_of(pick(one for one in filled if one > gap)) for pick in (min, max))
    columns = f"column {first}" if first == last else f"columns {first} to {last}"
    note = f"Left out as scratch work beside the table: {columns}."
    counts = (
        sheet.field_counts.with_columns(pl.col("fields").clip(upper_bound=gap))
        if sheet.field_counts is not None
        else None
    )
    cropped, index = (
        replace(sheet, cells=cells, field_counts=counts, notes=(*sheet.notes, note)),
        int(cells["line"].search_sorted(line)),
    )
    return cropped, replace(header, index=index, names=cropped.row(index))


def _may_have_shifted(rows: pl.DataFrame, header: Header, margin: list[str]) -> bool:
    """In a text file, values beyond the table may be those that a line lacks."""
    spills = rows.filter(pl.any_horizontal(pl.col(margin).is_not_null()))
    is_cut = pl.any_horizontal(pl.col(header.measures).is_null()) & pl.all_horizontal(
        True, *(pl.col(one).is_not_null() for one in header.label_letters)
    )
    return bool(spills.filter(is_cut).height) and not header.wide


def _header_like_rows(sheet: Sheet, first: Header) -> list[int]:
    """Those with several cells, and no amount where the first table has them."""
    cells = sheet.cells.with_row_index()
    for letter in first.measures:
        cell, heading = pl.col(letter), sheet.cells[letter][first.index]
        is_amount = cell.str.contains(f"{_AMOUNT}|{MISSING}") & ~cell.str.contains(_YEAR) & cell.ne_missing(heading)
        cells = cells.filter(~is_amount.fill_null(False))
    has_words = pl.any_horizontal(pl.col(sheet.letters).str.contains(r"\p{L}"))
    is_wide = pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) > 1
    is_headed = pl.any_horizontal(pl.col(first.measures).is_not_null())
    found = cells.filter(
        pl.col("index") > first.index, is_wide, has_words | bool(first.wide), is_headed | (sheet.name is not None)
    )
    return found["index"].head(10 * _MOST_BLOCKS).to_list()


def _begins_a_table(sheet: Sheet, first: Header, top: int, index: int, options: ReadOptions) -> bool:
    row, titles = sheet.row(index), _titles(sheet, top, index)
    if row == sheet.row(first.index):
        # Joined files repeat the header, and are one table.
        return bool(titles) or any(cell.lower().startswith("total") for cell in sheet.row(index - 1).values())
    numbers = [cell for cell in row.values() if NUMBER.fullmatch(cell)]
    years = [label.year for cell in dict.fromkeys(numbers) if (label := year_label(cell))]
    is_a_run = len(years) == len(set(numbers)) and {abs(b - a) for a, b in pairwise(years)} <= {1}
    if not (is_a_run or set(numbers) <= set(first.names.values())):
        return False
    is_recognised = not options.columns and any(
        header.names.keys() & header.label_letters or (len(header.wide) > 1 and titles)
        for header in readings_of(sheet, index, options)
    )
    return is_recognised or any(map(is_other_subject, titles))


def _titles(sheet: Sheet, top: int, end: int) -> list[str]:
    return [" ".join(sheet.row(index).values()) for index in range(top, end)]


def _top_of_titles(sheet: Sheet, header: int, floor: int) -> int:
    """The first of the rows of words above a header. Footnotes belong to the table before."""
    top, lines = header, sheet.cells["line"]
    while top > max(floor, header - _MOST_TITLES):
        cells = list(sheet.row(top - 1).values())
        numbers = [cell for cell in cells if NUMBER.fullmatch(cell) or re.match(MISSING, cell)]
        # The upper row of a header may be long, and a title may be `Año, 2024`.
        is_upper = (
            top == header
            and lines[top - 1] == lines[top] - 1
            and not any(sheet.row(top - 1).keys() & sheet.letters[:1])
        )
        is_detail = (
            len(cells) <= 2
            and re.match(r"(?i)(a.o|year|per.odo|$)", "".join(cells[:-1]))
            and all(map(year_label, numbers))
        )
        is_title = (len(cells) <= 3 and not numbers) or is_detail or (is_upper and all(map(year_label, numbers)))
        is_closing = cells and (
            _FOOTNOTE.search(cells[0])
            or (re.match("(?i)(sub)?total$", cells[0]) and lines[top - 2] == lines[top - 1] - 1)
        )
        if not is_title or (is_closing and top - 1 > 0):
            break
        top -= 1
    return top


def _shared_titles(sheet: Sheet, first: range, own: range) -> list[int]:
    """The first table's titles hold for a later one, but for those that its own take the place of."""
    shared = {
        index: _titles(sheet, index, index + 1)[0]
        for index in first
        if not is_other_subject(_titles(sheet, index, index + 1)[0])
    }
    unmatched = 0
    for title in _titles(sheet, own.start, own.stop):
        likeness = {index: _likeness(title, other) for index, other in shared.items()}
        best = max(reversed(likeness), key=likeness.__getitem__, default=None)
        if best is not None and likeness[best] > 0.25:
            del shared[best]
        else:
            unmatched += 1
    return list(shared)[: max(0, len(shared) - unmatched)]


def _likeness(one: str, other: str) -> float:
    words, others = set(words_of(one)), set(words_of(other))
    return len(words & others) / max(1, len(words | others)) + bool(fields_in(one).keys() & fields_in(other).keys())
