"""A row's year, month and semester, from its date or from what its year was written with."""

from collections.abc import Callable

import polars as pl

from assess.readers.tables.fields import Kind
from assess.readers.tables.kinds import DISCARDS, LANDINGS
from assess.readers.tables.rows.columns import filled, label_columns
from assess.readers.tables.year_labels import HALF, MONTHS_COVERED


class Periods:
    def __init__(self, kind: Kind, flag: Callable[[pl.DataFrame, str, str], None], notes: list[str]) -> None:
        """`flag` takes bad rows, their field and the problem."""
        self._kind, self._flag, self._notes = kind, flag, notes

    def of(self, rows: pl.DataFrame) -> pl.DataFrame:
        return self._with_parts_of_years(self._with_periods(rows))

    def _with_periods(self, rows: pl.DataFrame) -> pl.DataFrame:
        if "landed_at" in rows.columns:
            landed = pl.col("landed_at").dt
            return filled(rows, year=landed.year(), month=landed.month().cast(pl.Int32))
        if "date" not in rows.columns:
            return rows
        date = pl.col("date").struct
        for name in {"year", "month"} & set(rows.columns):
            self._flag(rows.filter(pl.col(name) != date[name]), name, f"the {name} disagrees with the date")
        if self._kind == DISCARDS:
            rows = filled(rows, semester=date["semester"])
        elif rows["date"].struct["semester"].count():
            rows = filled(rows, **{HALF: date["semester"]})
        rows = filled(rows, year=date["year"])
        return (filled(rows, month=date["month"]) if self._kind.field("month") else rows).drop("date")

    def _with_parts_of_years(self, rows: pl.DataFrame) -> pl.DataFrame:
        if HALF in rows.columns and self._kind == DISCARDS:
            rows = filled(rows, semester=pl.col(HALF)).drop(HALF)
        elif HALF in rows.columns and self._kind == LANDINGS:
            rows = self._with_semesters_added(rows)
        elif HALF in rows.columns:
            problem = f"{self._kind.name} cannot be given by semester. Give years or months"
            self._flag(rows.drop_nulls(HALF), "year", problem)
        if MONTHS_COVERED not in rows.columns:
            return rows
        parts = rows.drop_nulls(MONTHS_COVERED).group_by("year").agg(pl.min(MONTHS_COVERED)).sort("year")
        is_marked = self._kind == LANDINGS and not ("month" in rows.columns and rows["month"].count())
        self._notes += [
            f"{year} is {'marked as ' * is_marked}a part year: {months} of its months." for year, months in parts.rows()
        ]
        return rows if is_marked else rows.drop(MONTHS_COVERED)

    def _with_semesters_added(self, rows: pl.DataFrame) -> pl.DataFrame:
        keys = [name for name in label_columns(self._kind, rows) if name != HALF]
        self._flag(
            rows.filter(pl.len().over(*keys, HALF) > 1, pl.col(HALF).is_not_null()), "year", "the semester repeats"
        )
        is_half = (pl.col(HALF).n_unique() == 1) & pl.col(HALF).is_not_null().all()
        rows = filled(rows, **{MONTHS_COVERED: pl.when(is_half.over("year")).then(pl.lit(6, pl.Int32))}).drop(HALF)
        self._notes.append("Each year's semesters were added up.")
        tonnes = pl.when(pl.col("tonnes").is_not_null().all()).then(pl.sum("tonnes"))
        added = rows.group_by(keys, maintain_order=True).agg(pl.exclude("tonnes").first(), tonnes=tonnes)
        return added if added[MONTHS_COVERED].count() else added.drop(MONTHS_COVERED)
