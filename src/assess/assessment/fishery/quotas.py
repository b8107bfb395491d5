"""Advice, quota, carry-over and landings, year by year."""

from collections.abc import Mapping

import polars as pl


def quota_history(
    uptake: pl.DataFrame, landed: pl.DataFrame, authorised: pl.DataFrame, caught: Mapping[int, float]
) -> pl.DataFrame:
    """`uptake`, with its gaps filled from `landed`, and set against the quota plus the carry-over.

    Where the `authorised` carry-over is unknown, what was `caught` of it is the least that it can have been.
    """
    year = pl.col("year").cast(pl.Int32)
    carried = authorised.drop_nulls("carry_over_t").group_by(year).agg(pl.sum("carry_over_t").round(6))
    rows = (
        uptake.with_columns(year)
        .join(landed.select(year, "tonnes"), on="year", how="left")
        .join(carried, on="year", how="full", coalesce=True)
        .with_columns(pl.coalesce("landed_t", "tonnes"))
    )
    known = year.replace_strict(dict(caught), default=None, return_dtype=pl.Float64) if caught else pl.lit(None)
    least = pl.when(pl.col("landed_t").is_not_null()).then(known).cast(pl.Float64)
    allowed = pl.col("quota_t") + pl.col("carry_over_t").fill_null(0)
    return (
        rows.select(
            "year",
            "advised_t",
            "initial_quota_t",
            "quota_t",
            pl.coalesce("carry_over_t", least),
            "landed_t",
            carry_over_is_minimum=pl.col("carry_over_t").is_null() & least.is_not_null(),
        )
        .with_columns(allowed_t=allowed, landed_share=pl.col("landed_t") / pl.when(allowed > 0).then(allowed))
        .sort("year")
    )
