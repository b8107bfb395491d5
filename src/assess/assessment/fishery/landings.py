"""Landings by year, month, port and fleet, and beside the catch that the model takes."""

from collections.abc import Mapping

import polars as pl

_KEYS = ("year", "month", "region", "port", "fleet")
_RECENT_YEARS = 5
_TONNES = pl.sum("tonnes").round(6)


def landings_table(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.drop_nulls("tonnes").group_by(_KEYS).agg(_TONNES).sort(_KEYS)


def yearly_catches(
    rows: pl.DataFrame, part_years: Mapping[int, int], model: pl.DataFrame, assumed_year: int | None
) -> pl.DataFrame:
    """`model` has `year, catch_t`. A part of a year, or an assumed catch, is compared with nothing."""
    year = pl.col("year").cast(pl.Int32)
    landed = rows.group_by(year).agg(
        landed_t=pl.when(pl.col("tonnes").count() > 0).then(_TONNES), has_gap=pl.col("tonnes").is_null().any()
    )
    both = landed.join(model.select(year, model_catch_t="catch_t"), on="year", how="full", coalesce=True)
    both = both.filter(pl.col("landed_t").is_not_null() | pl.col("model_catch_t").is_not_null()).select(
        "year",
        "landed_t",
        "model_catch_t",
        is_partial=pl.col("landed_t").is_not_null() & (pl.col("has_gap") | year.is_in(list(part_years))),
        is_assumed=pl.col("model_catch_t").is_not_null() & year.eq_missing(assumed_year),
    )
    is_comparable = ~pl.col("is_partial") & ~pl.col("is_assumed") & (pl.col("landed_t") > 0)
    difference = pl.col("model_catch_t") / pl.col("landed_t") - 1
    return both.with_columns(relative_difference=pl.when(is_comparable).then(difference)).sort("year")


def recent_shares(landings: pl.DataFrame, catches: pl.DataFrame) -> pl.DataFrame:
    """Each month's, region's, port's and fleet's share of the last whole years that are broken down by it."""
    whole = landings.filter(pl.col("year").is_in(catches.filter(~pl.col("is_partial"))["year"].to_list()))
    parts = []
    for by in _KEYS[1:]:
        told = whole.filter(pl.col(by).is_not_null().any().over("year"), pl.col("tonnes") > 0)
        told = told.filter(pl.col("year") > pl.max("year") - _RECENT_YEARS)
        span = {"first_year": told["year"].min(), "last_year": told["year"].max()}
        totals = told.group_by(name=pl.col(by).cast(pl.String)).agg(_TONNES)
        parts.append(
            totals.sort("tonnes", "name", descending=[True, False]).select(
                pl.lit(by).alias("by"),
                "name",
                "tonnes",
                share=pl.col("tonnes") / pl.sum("tonnes"),
                **{name: pl.lit(value, pl.Int32) for name, value in span.items()},
            )
        )
    return pl.concat(parts)
