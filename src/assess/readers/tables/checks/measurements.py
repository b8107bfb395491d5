"""Numbers that can be read, but cannot have been measured."""

import math
from collections.abc import Iterator

import polars as pl

from assess.missing_codes import DEEPEST_FISHING_M, is_missing_code, is_nines
from assess.readers.tables.cells import Problems
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import BIOLOGY, CATCH_RATES, LOGBOOKS
from assess.readers.tables.titles.layouts import Layout

# Values are compared within these, as each may have a scale of its own.
_SCALES = ("species", "species_code", "ifop_species_code", "series", "source", "unit", "length_unit")


def check_measurements(problems: Problems, header: Header, layout: Layout, rows: pl.DataFrame) -> None:
    """`rows` are as written, before any change of unit."""
    # Official statistics use no codes, and among so many rows a true 999 may stand alone.
    is_official = layout.lists_all_species and header.kind != LOGBOOKS
    for one in () if is_official else header.kind.fields:
        is_wide = bool(header.wide) and one.name == header.kind.measures[0]
        if one.parser == "number" and (is_wide or one.name in header.columns):
            letter = pl.col("letter") if is_wide else pl.lit(header.columns[one.name])
            for bad, problem in _impossible(header, rows, one.name):
                where = bad.select("line", letter=letter, value=one.name).unique()
                problems.add(where, lambda row, words=f"{one.name} {problem}": _worded(words, row["value"]))  # type: ignore[misc]
    problems.refuse_if_any()


def _worded(words: str, value: float) -> str:
    return words.format(value=f"{value:.15g}", rounded=math.floor(value) + 1)


def _impossible(header: Header, rows: pl.DataFrame, name: str) -> Iterator[tuple[pl.DataFrame, str]]:
    value, code = pl.col(name), "{value} looks like a code for a missing value. Empty the cell"
    if name == "depth_m" and header.kind in (LOGBOOKS, CATCH_RATES):
        too_deep = rows.filter(value > DEEPEST_FISHING_M)
        yield too_deep.filter(is_nines(value)), code
        yield (
            too_deep.filter(~is_nines(value)),
            f"{{value}} is beyond the {DEEPEST_FISHING_M:,} m that any gear reaches. "
            "Correct it, empty the cell, or ignore the column with --columns depth_m=",
        )
        rows = rows.filter(value <= DEEPEST_FISHING_M)
    if name == "weight_g" and header.kind == BIOLOGY:
        yield (
            rows.filter(value == 0),
            "is 0, which no fish weighs. Give the class its mean weight, from the length-weight curve if need be",
        )
    scales = [column for column in _SCALES if column in rows.columns]
    yield rows.filter(is_missing_code(rows, name, scales)), code + " or, if it was measured, round it to {rounded}"
