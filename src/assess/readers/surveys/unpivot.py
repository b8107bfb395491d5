"""A sheet whose columns are parameters, years or species, rewritten with one value a row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet, letter_of, position_of
from assess.readers.surveys.units import plain

SEARCHED_ROWS = 60
NUMBER = r"[-\d.,eE+ ]*\d ?%?"


@dataclass(frozen=True)
class _Unpivoted(Sheet):
    added: tuple[str, ...] = ()

    def place(self, line: int | None = None, letter: str | None = None) -> str:
        """The added columns are not in the user's file."""
        return super().place(line, None if letter in self.added else letter)


def unpivoted(sheet: Sheet, index: int, parts: Mapping[str, Mapping[str, pl.Expr]], skipped: int = 0) -> Sheet:
    """Each of `parts` is a column's letter, and the new columns that stand for it. Rows keep their lines.

    `index` is the header's, and `skipped` counts the rows below it that belong to it.
    """
    names = list(next(iter(parts.values())))
    new = {name: letter_of(position_of(sheet.letters[-1]) + place) for place, name in enumerate(names, 1)}
    header, body = sheet.cells.slice(index, 1), sheet.cells.slice(index + 1 + skipped)
    _check_even(sheet, index, body)
    body = body.filter(~pl.all_horizontal(pl.col(letter).eq_missing(header[letter][0]) for letter in parts))
    # A footnote has no values, and stays one line.
    is_remark = pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) == 1
    emptied = {letter: pl.lit(None, pl.String) for letter in parts}
    rows = [
        body.filter(~is_remark).with_columns(**emptied, **{new[name]: cell for name, cell in part.items()})
        for part in parts.values()
    ]
    header = header.with_columns(**emptied, **{letter: pl.lit(name) for name, letter in new.items()})
    cells = pl.concat([sheet.cells.head(index), header, *rows, body.filter(is_remark)], how="diagonal_relaxed")
    cells = cells.sort("line", maintain_order=True)
    return replace(_Unpivoted(**vars(sheet)), cells=cells, field_counts=None, added=tuple(new.values()))


def units_below(sheet: Sheet, index: int) -> dict[str, str] | None:
    """The row under the header, if it has no numbers. A dash there is no unit."""
    below = sheet.row(index + 1) if index + 1 < sheet.cells.height else {}
    if not below or any(re.fullmatch(NUMBER, cell) for cell in below.values()):
        return None
    return {letter: cell for letter, cell in below.items() if plain(cell)}


def _check_even(sheet: Sheet, index: int, body: pl.DataFrame) -> None:
    """A line with a field too many or too few has its values under the wrong headers."""
    if sheet.field_counts is None:
        return
    named = max(map(position_of, sheet.row(index))) + 1
    beyond = (pl.col(letter).is_not_null() for letter in sheet.letters if position_of(letter) >= named)
    lines = body.filter(pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) > 1).join(sheet.field_counts, on="line")
    if lines.is_empty():
        return
    widest = max(named, *lines["fields"].mode())
    uneven = lines.filter(pl.any_horizontal(~pl.col("fields").is_between(named, widest), *beyond))
    for line, fields in uneven.select("line", "fields").sort("line").head(1).rows():
        raise Refusal(
            f"{sheet.place(line)}: {fields} fields where the table has {named}. Give the line one for each header, "
            "and quote a value that holds the separator."
        )
