"""Rows that add up others under the name of a group, such as `Peces` or `Zona norte`, and not as a total."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from assess.readers.sheets.numbers import DecimalMark
from assess.readers.sheets.sheet import visible
from assess.readers.tables import labels
from assess.readers.tables.grid.body import Body
from assess.readers.tables.grid.columns import GROUP, TOTAL_WORDS, Header, is_region_name
from assess.readers.tables.grid.subtotals.amounts import TELLING_CELLS, Amounts, add_up_to, amounts, run_that_adds_up
from assess.readers.tables.grid.subtotals.columns import NAMED_FREELY
from assess.species.mentions import is_species
from assess.vocabulary import known_fleet

_MOST_ROWS = 3000
_LONGEST_RUN = 500
_WIDER = "global, general, nacional, pais, zona, macrozona, regional"


def without_subtotal_rows(header: Header, body: Body, mark: DecimalMark | None) -> Body:
    if body.rows.height > _MOST_ROWS or not header.kind.across:
        return body
    unread = [letter for letter in header.spare if body.rows[letter].str.contains(r"^\p{L}").all()]
    letters = list(dict.fromkeys([*(header.columns[name] for name in NAMED_FREELY if name in header.columns), *unread]))
    values, totals = (amounts(rows, header.measures, mark) for rows in (body.rows, body.totals))

    def has_its_total(rows: Amounts) -> bool:
        return any(add_up_to(total, list(rows)) for total in (*totals[:1], *totals[-1:]))

    if not letters or has_its_total(values):
        return body
    is_kept, is_sure = np.ones(len(values), bool), np.zeros(len(values), bool)
    for letter in letters:
        is_sure |= _wholes_of_units(header, body.rows, letter, values)
    is_kept &= ~is_sure
    suspicion = np.max([_suspicion(header, body.rows, letter) for letter in letters], axis=0)
    is_telling = np.count_nonzero(values >= 10, axis=1) >= TELLING_CELLS
    is_tried = is_kept & (suspicion > np.where(is_telling | bool(len(totals)), 0, 1))
    for index in (one for one in np.argsort(np.nansum(values, axis=1), kind="stable") if is_tried[one]):
        sides = (values[:index][is_kept[:index]][::-1], values[index + 1 :][is_kept[index + 1 :]])
        if any(run_that_adds_up(values[index], side[:_LONGEST_RUN], 2 - (suspicion[index] == 3)) for side in sides):
            is_kept[index], is_sure[index] = False, suspicion[index] > 1 or is_telling[index]
    # The table's own total vouches for the doubtful ones.
    is_subtotal = pl.Series(~is_kept if has_its_total(values[is_kept]) else is_sure)
    found = pl.concat([body.totals, body.rows.filter(is_subtotal)], how="diagonal").sort("line")
    return replace(body, rows=body.rows.filter(~is_subtotal), totals=found)


def _suspicion(header: Header, rows: pl.DataFrame, letter: str) -> list[int]:
    """By row: 0 for a known name, 1 for an unknown one, 2 for a wider place than the others, 3 for a group."""
    names = {cell: visible(cell) for cell in rows[letter].drop_nulls().unique()}
    is_wider = {name: labels.mentions(name, _WIDER) or is_region_name(name) for name in names.values()}

    def level(name: str) -> int:
        if re.search(GROUP, name) or labels.mentions(name, f"{TOTAL_WORDS}, global"):
            return 3
        is_an_area = letter == header.columns.get("area") and is_region_name(name)
        if is_species(name) or known_fleet(name) or is_an_area:
            return 0
        return 2 if is_wider[name] and not all(is_wider.values()) else 1

    levels = {cell: level(name) for cell, name in names.items()}
    return [levels.get(cell, 0) for cell in rows[letter]]


def _wholes_of_units(header: Header, rows: pl.DataFrame, letter: str, values: Amounts) -> np.ndarray:
    """`Merluza hubbsi`, where it is the sum of `Merluza hubbsi S41` and `Merluza hubbsi N41`."""
    found, names = np.zeros(len(values), bool), rows[letter].str.to_lowercase()
    prefixes = {name[: gap.start()] for name in names.drop_nulls().unique() for gap in re.finditer(" ", name[:100])}
    others = [one for one in header.label_letters if one != letter]
    group = rows.with_row_index().select(pl.min("index").over(others) if others else pl.col("index") * 0).to_series()
    for index in names.is_in(list(prefixes)).arg_true():
        parts = values[
            ((group == group[index]) & names.str.starts_with(f"{names[index]} ")).fill_null(False).to_numpy()
        ]
        found[index] = run_that_adds_up(values[index], parts, 2) == len(parts)
    return found
