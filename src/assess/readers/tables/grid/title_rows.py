"""The rows above a header that are its titles."""

import re
from dataclasses import replace

import polars as pl

from assess.readers.sheets.numbers import MISSING
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables.grid.columns import NUMBER, REMARK
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.wording import fields_in, is_other_subject
from assess.readers.tables.year_labels import year_label
from assess.vocabulary import words_of

_MOST_TITLES = 12
_FOOTNOTE = re.compile(rf"{REMARK}|^(fuente|nota)|^(\(?\d\)|\d/|\(?\*|[¹²³])")


def stated_block(sheet: Sheet, options: ReadOptions) -> Sheet:
    """A range keeps the titles just above it, which may hold its unit."""
    block = sheet.within(options.cell_range) if options.cell_range else sheet
    if options.header:
        return block.headed(options.header)
    index = int(sheet.cells["line"].search_sorted(block.cells["line"][0]))
    reach = [letter for letter in sheet.letters if position_of(letter) <= position_of(block.letters[-1])]
    # Those of a table to its left are not its own.
    is_alone = set(sheet.row(index)) & set(reach) <= set(block.letters)
    above = replace(sheet, cells=sheet.cells[: index + 1].select("line", *(reach if is_alone else block.letters)))
    indices = [one for one in range(top_of_titles(above, index, 0), index) if above.row(one)]
    titles = [
        {"line": above.cells["line"][one], block.letters[0]: title_texts(above, one, one + 1)[0]} for one in indices
    ]
    cells = pl.concat([pl.DataFrame(titles, schema=block.cells.schema), block.cells])
    return replace(block, cells=cells, title_rows=len(titles))


def title_texts(sheet: Sheet, top: int, end: int) -> list[str]:
    return [" ".join(sheet.row(index).values()) for index in range(top, end)]


def top_of_titles(sheet: Sheet, header: int, floor: int) -> int:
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


def shared_titles(sheet: Sheet, first: range, own: range) -> list[int]:
    """The first table's titles hold for a later one, but for those that its own take the place of."""
    shared = {
        index: title_texts(sheet, index, index + 1)[0]
        for index in first
        if not is_other_subject(title_texts(sheet, index, index + 1)[0])
    }
    unmatched = 0
    for title in title_texts(sheet, own.start, own.stop):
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
