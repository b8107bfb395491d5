"""The one interval that every table and figure shows."""

import polars as pl

Z = 1.96


def with_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds NAME_lower, floored at zero, and NAME_upper for each column that has a NAME_sd."""
    names = [column.removesuffix("_sd") for column in rows.columns if column.endswith("_sd")]
    return rows.with_columns(
        (pl.col(name) + side * Z * pl.col(f"{name}_sd")).clip(lower_bound=0).alias(f"{name}_{end}")
        for name in names
        if name in rows.columns
        for end, side in (("lower", -1), ("upper", 1))
    )


def point_intervals(points: pl.DataFrame) -> pl.DataFrame:
    """Of rows of `name, value, sd`."""
    return with_intervals(points.with_columns(value_sd=pl.col("sd").cast(pl.Float64)))


def observation_intervals(series_fits: pl.DataFrame) -> pl.DataFrame:
    """Lognormal, as the likelihood is."""
    spread = (Z * pl.col("cv").cast(pl.Float64)).exp()
    return series_fits.with_columns(
        observed_lower=pl.col("observed") / spread, observed_upper=pl.col("observed") * spread
    )
