"""What a fit's residuals say, without refitting."""

import numpy as np
import polars as pl
from scipy.special import chdtri

from assess.assessment.diagnostics import statistics

# With fewer residuals, no order of their signs could fail the runs test.
FEWEST_FOR_RUNS = 5
_RUNS_COLUMNS = {
    "series": pl.String,
    "count": pl.Int64,
    "z": pl.Float64,
    "p_value": pl.Float64,
    "three_sigma": pl.Float64,
    "outliers": pl.Int64,
    "trend_cv": pl.Float64,
}


def log_residuals(series_fits: pl.DataFrame, mean_lengths: pl.DataFrame | None) -> pl.DataFrame:
    """Of every series but the landings, which the model is made to match, and of each sample's mean length."""
    frames = [
        series_fits.filter(pl.col("series") != "landings").select("series", "year", "observed", "predicted", "cv")
    ]
    if mean_lengths is not None:
        frames.append(
            mean_lengths.filter(pl.col("sample_size") > 0).select(
                series=pl.format("lengths/{}/{}", "source", "sex"),
                year="year",
                observed="observed_mm",
                predicted="predicted_mm",
            )
        )
    rows = pl.concat(frames, how="diagonal_relaxed").drop_nulls("observed")
    return rows.with_columns(residual=(pl.col("observed") / pl.col("predicted")).log())


def runs_tests(residuals: pl.DataFrame) -> pl.DataFrame:
    found = []
    for (name,), rows in residuals.group_by("series", maintain_order=True):
        values, count = rows["residual"].to_numpy(), rows.height
        z, chance = statistics.runs_test(values) if count >= FEWEST_FOR_RUNS else (None, None)
        limit = statistics.three_sigma(values) if count > 2 else None
        outliers = None if limit is None else int((np.abs(values) > limit).sum())
        is_index = count > 2 and rows["cv"].count()
        trend = statistics.trend_cv(rows["year"].to_numpy(), rows["observed"].to_numpy()) if is_index else None
        found.append((name, count, z, chance, limit, outliers, trend))
    return pl.DataFrame(found, schema=_RUNS_COLUMNS, orient="row")


def length_residuals(length_fits: pl.DataFrame, seed: int) -> pl.DataFrame:
    random, frames = np.random.default_rng(seed), []
    for rows in length_fits.filter(pl.col("sample_size") > 0).partition_by("source", "sex", maintain_order=True):
        years = rows["year"].n_unique()
        observed, expected, sizes = (
            rows[name].to_numpy().reshape(years, -1).T for name in ("observed", "predicted", "sample_size")
        )
        one_step = statistics.one_step_residuals(observed, expected, sizes[0], random)
        # The bins inside a wide one hold nothing, on either side.
        is_own_bin = (expected != 0).T.ravel()
        frames.append(
            rows.select("source", "sex", "year", "length_mm")
            .with_columns(
                pearson=statistics.pearson_residuals(observed, expected, sizes[0]).T.ravel(),
                one_step=pl.Series(np.vstack([one_step, np.full(years, np.nan)]).T.ravel(), nan_to_null=True),
            )
            .filter(is_own_bin)
        )
    return pl.concat(frames)


def length_residual_spread(residuals: pl.DataFrame) -> pl.DataFrame:
    """The one-step residuals' sd is too high if it passes the 95 % point for standard normal ones (Francis 2011)."""
    spread = residuals.group_by("source", "sex", maintain_order=True).agg(
        count=pl.count("one_step").cast(pl.Int64),
        pearson_spread=pl.std("pearson"),
        one_step_mean=pl.mean("one_step"),
        one_step_spread=pl.std("one_step"),
    )
    freedom = np.fmax(spread["count"].to_numpy() - 1, 1)
    return spread.with_columns(highest_spread=np.sqrt(chdtri(freedom, 0.05) / freedom))
