"""Columns that add up others. Read with their parts, they would count the catch twice."""

import re

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import DecimalMark
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables import labels
from assess.readers.tables.grid.columns import DERIVED, TOTAL_WORDS, Header
from assess.readers.tables.grid.subtotals.amounts import (
    TELLING_CELLS,
    Amounts,
    add_up_to,
    amounts,
    any_run_adds_up,
    run_that_adds_up,
)

NAMED_FREELY = ("species", "fleet", "zone", "port", "area", "fishery")


def without_subtotal_columns(
    sheet: Sheet, header: Header, rows: pl.DataFrame, mark: DecimalMark | None, were_chosen: bool
) -> list[str]:
    """Takes them out of a wide header, and returns their letters. Unknown names that the total vouches for join it."""
    taken = {*header.columns.values(), *header.cvs.values(), header.total}
    letters = [letter for letter in sheet.letters if letter not in taken and letter in rows.columns]
    values = dict(zip(letters, amounts(rows, letters, mark).T, strict=True))
    total = amounts(rows, [header.total], mark)[:, 0] if header.total else None
    numeric = [letter for letter in letters if not np.isnan(values[letter]).all() and not were_chosen]
    unknown = [letter for letter in numeric if letter not in header.wide and not _is_aside(header, letter, values)]
    parts = sorted([*header.wide, *unknown], key=position_of)
    is_complete = total is not None and add_up_to(total, [values[letter] for letter in parts])
    subtotals = [letter for letter in parts if _says_total(header, letter)]
    plain = np.array([values[letter] for letter in parts if letter not in subtotals])
    subtotals = [letter for letter in subtotals if _is_bare(header, letter) or any_run_adds_up(values[letter], plain)]
    if is_complete and (not subtotals or len(subtotals) == len(parts)):
        subtotals = []
    else:
        subtotals += _unlabelled(header, [letter for letter in parts if letter not in subtotals], values, total)
    kept = [letter for letter in parts if letter not in subtotals]
    is_vouched = total is not None and add_up_to(total, [values[letter] for letter in kept])
    for letter in (letter for letter in unknown if letter not in subtotals):
        if not (is_vouched and header.across in NAMED_FREELY and letter in header.names and not header.above):
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][header.index], letter)}: '{header.names.get(letter, '')}' heads "
                f"numbers, but is not a {header.across} that assess knows. Correct it, or name the columns to read, as "
                f"in --columns {header.across}={header.wide[0]}:{header.wide[-1]}"
            )
    header.wide = kept or header.wide
    return [letter for letter in subtotals if kept]


def _says_total(header: Header, letter: str) -> bool:
    return labels.mentions(header.names.get(letter, ""), TOTAL_WORDS)


def _is_bare(header: Header, letter: str) -> bool:
    """Unlike `Total artesanal`, which may be all that is given of that fleet."""
    name = labels.split_unit(header.names[letter])[0]
    is_of_periods = header.across not in NAMED_FREELY and letter not in header.wide
    return is_of_periods or name.startswith("sub") or name in (*TOTAL_WORDS.split(", "), "total general")


def _is_aside(header: Header, letter: str, values: dict[str, Amounts]) -> bool:
    """A mean or a share; or the row numbers that R writes."""
    is_left = position_of(letter) < position_of(header.wide[0])
    counts_rows = is_left and np.array_equal(values[letter], np.arange(1, len(values[letter]) + 1))
    return counts_rows or bool(re.search(f"{DERIVED}|%", header.names.get(letter, "")))


def _is_a_sum(letter: str, parts: list[str], values: dict[str, Amounts]) -> bool:
    place = parts.index(letter)
    sides = (parts[:place][::-1], parts[place + 1 :])
    return any(run_that_adds_up(values[letter], np.array([values[one] for one in side]), 2) for side in sides)


def _unlabelled(header: Header, parts: list[str], values: dict[str, Amounts], total: Amounts | None) -> list[str]:
    """The total settles it. Without one, many rows must add up."""
    if total is not None and add_up_to(total, [values[letter] for letter in parts]):
        return []
    found: list[str] = []
    for letter in sorted(parts, key=lambda letter: np.nansum(values[letter])):
        may_be_a_group = letter not in header.wide or header.across in (*NAMED_FREELY, "region")
        if may_be_a_group and _is_a_sum(letter, [one for one in parts if one not in found], values):
            found.append(letter)
    if total is not None and add_up_to(total, [values[letter] for letter in parts if letter not in found]):
        return found
    return [letter for letter in found if np.count_nonzero(np.nan_to_num(values[letter])) >= TELLING_CELLS]
