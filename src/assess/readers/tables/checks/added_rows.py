"""Rows of landings that have the same labels. They add up, so one that was pasted twice would pass unseen."""

import polars as pl

from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.cells import Problems
from assess.readers.tables.grid.columns import Header
from assess.years import spans

_NAMED_COPIES = 5
_OF_A_YEARLY_SERIES = {"year", "date", "tonnes", "cv", "unit"}


def check_added_rows(
    sheet: Sheet, header: Header, cells: pl.DataFrame, rows: pl.DataFrame, labels: list[str]
) -> list[str]:
    """`cells` are the rows as written, with the columns that were not read."""
    added = rows.drop_nulls("tonnes").filter(pl.len().over(labels) > 1)
    if added.is_empty():
        return []
    word = "row" if sheet.name else "line"
    plain = {letter for name, letter in header.columns.items() if name in _OF_A_YEARLY_SERIES}
    has_months = "date" in header.columns and rows["month"].count() > 0
    if not has_months and not any(cells[letter].count() for letter in sheet.letters if letter not in plain):
        problems = Problems(sheet, [])
        problems.add(
            _after_the_first(added, labels),
            lambda row: (
                f"the year {row['year']} is also in {word} {row['first']}. "
                "Keep one row with the year's total or, if these are parts of it, add a column of fleet, port or month"
            ),
        )
        problems.refuse_if_any()
    notes = [f"{added.height:,} rows share their labels with another, and add up: in {spans(added['year'])}."]
    copies = _after_the_first(cells.join(added.filter(pl.col("tonnes") > 0), on="line", how="semi"), sheet.letters)
    if copies.height > _NAMED_COPIES:
        return [f"{notes[0]} {copies.height:,} are exact copies, from {word} {copies['line'][0]}."]
    return notes + [
        f"{word.capitalize()} {line} is an exact copy of {word} {first}, and both count. "
        "If that is a slip, remove it and load the file again."
        for line, first in copies.select("line", "first").rows()
    ]


def _after_the_first(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    return rows.with_columns(first=pl.min("line").over(keys)).filter(pl.col("line") > pl.col("first")).sort("line")
