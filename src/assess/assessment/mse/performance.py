"""From simulated years to metrics, each with its Monte Carlo error."""

from collections.abc import Iterable

import polars as pl
from scipy.special import stdtrit

from assess.assessment.advice.settings import Zones
from assess.assessment.advice.status import classify
from assess.assessment.mse.settings import Metric, MseSettings

_CASE = ["operating_model", "procedure"]
_MEASURE = ["metric", "period", "first_year", "last_year"]
_QUANTILES = {"p05": 0.05, "median": 0.5, "p95": 0.95}


def of_one_simulation(metric: Metric) -> pl.Expr:
    """Over its rows, in the order of their years."""
    if metric.kind == "mean":
        return pl.col(metric.of).mean()
    if metric.kind == "variability":
        # A ratio of sums, which stays finite when a fishery closes and opens again.
        change, level = pl.col(metric.of).diff().abs().mean(), pl.col(metric.of).mean()
        return pl.when(level > 0).then(change / level).otherwise(0.0)
    conditions = [
        pl.col(column) > limit if is_floor else pl.col(column) < limit
        for column, limit, is_floor in (
            ("biomass_ratio", metric.biomass_ratio_above, True),
            ("fishing_ratio", metric.fishing_ratio_below, False),
            ("cba_t", metric.cba_above_t, True),
        )
        if limit is not None
    ]
    is_met = pl.all_horizontal(conditions)
    return is_met.mean() if metric.kind == "probability" else is_met.all().cast(pl.Float64)


def scores(years: pl.DataFrame, settings: MseSettings) -> pl.DataFrame:
    """Each simulation's value of each metric. `years` begins with the last real one, which no metric counts."""
    start, found = min(years["year"]), []
    for name, metric in settings.metrics.items():
        for period in dict.fromkeys(metric.periods):
            first, last = (start + step for step in settings.spans[period])
            labels = (
                pl.lit(label).alias(column) for column, label in zip(_MEASURE, (name, period, first, last), strict=True)
            )
            found.append(
                years.filter(pl.col("year").is_between(first, last))
                .group_by(*_CASE, "simulation", maintain_order=True)
                .agg(value=of_one_simulation(metric))
                .with_columns(labels)
            )
    return pl.concat(found).cast({"first_year": pl.Int64, "last_year": pl.Int64})


def _mean_with_error(rows: pl.DataFrame, keys: list[str], column: str) -> pl.DataFrame:
    # Summed in a fixed order: Polars' grouped sums may depend on how its threads share the rows.
    groups = rows.group_by(keys, maintain_order=True).agg(column)
    values = [found.to_numpy() for found in groups[column]]
    return groups.with_columns(
        pl.Series(column, [one.mean() for one in values]),
        standard_error=pl.Series([one.std(ddof=1) / len(one) ** 0.5 for one in values]),
    )


def _comparisons(scored: pl.DataFrame, pairs: list[list[str]]) -> pl.DataFrame:
    """Simulation by simulation, which cancels most of the chance that the two procedures share."""
    same = ["operating_model", "simulation", *_MEASURE]
    differences = pl.concat(
        scored.filter(procedure=one)
        .join(scored.filter(procedure=other), on=same, maintain_order="left")
        .with_columns(versus=pl.lit(other), difference=pl.col("value") - pl.col("value_right"))
        for one, other in pairs
    )
    quantile = stdtrit(scored["simulation"].n_unique() - 1, 0.975)
    return _mean_with_error(differences, [*_CASE, "versus", *_MEASURE], "difference").with_columns(
        is_clear=pl.col("difference").abs() > quantile * pl.col("standard_error")
    )


def _trajectories(years: pl.DataFrame, zones: Zones) -> pl.DataFrame:
    zone, is_healthy = pl.col("zone"), ~pl.col("zone").is_in(["depleted", "overexploited"])
    shares = {
        "depleted": zone == "depleted",
        "overexploited": zone == "overexploited",
        "overfishing": is_healthy & pl.col("overfishing"),
        "green": is_healthy & ~pl.col("overfishing"),
    }
    return (
        classify(years, zones)
        .group_by(*_CASE, "year", maintain_order=True)
        .agg(
            *(
                pl.col(column).quantile(share, "linear").alias(f"{column}_{name}")
                for column in ("spawning_biomass_t", "biomass_ratio", "fishing_ratio", "cba_t", "catch_t")
                for name, share in _QUANTILES.items()
            ),
            *(is_in.mean().alias(f"{name}_share") for name, is_in in shares.items()),
        )
    )


def _incidents(years: pl.DataFrame) -> pl.DataFrame:
    counts = {
        "years": pl.len(),
        "fits": pl.sum("fits"),
        "failed_fits": pl.sum("failed_fits"),
        "short_years": (pl.col("shortfall_t") > 0).sum(),
        "closed_years": (pl.col("cba_t") == 0).sum(),
    }
    return (
        years.filter(pl.col("year") > pl.min("year"))
        .group_by(_CASE, maintain_order=True)
        .agg(
            *(count.cast(pl.Int64).alias(name) for name, count in counts.items()),
            largest_shortfall_t=pl.max("shortfall_t"),
            median_status_error=(pl.col("estimated_biomass_ratio") / pl.col("biomass_ratio") - 1).median(),
        )
    )


def performance_tables(
    by_operating_model: Iterable[pl.DataFrame], settings: MseSettings, zones: Zones
) -> dict[str, pl.DataFrame]:
    """Only one operating model's simulations are held at a time."""
    parts = []
    for years in by_operating_model:
        scored = scores(years, settings)
        parts.append(
            {
                "mse_performance": _mean_with_error(scored, [*_CASE, *_MEASURE], "value"),
                "mse_trajectories": _trajectories(years, zones),
                "mse_incidents": _incidents(years),
            }
            | ({"mse_comparisons": _comparisons(scored, settings.comparisons)} if settings.comparisons else {})
        )
    return {name: pl.concat(part[name] for part in parts) for name in parts[0]}
