"""Fitted curves and distributions, as points to draw."""

from statistics import NormalDist

import numpy as np
import polars as pl


def cba_risk(strategies: pl.DataFrame) -> pl.DataFrame:
    """The catch at each risk, for each strategy."""
    deviates = np.linspace(-2.6, 2.6, 27)
    grid = pl.DataFrame({"z": deviates, "risk": [NormalDist().cdf(one) for one in deviates]})
    catch = pl.col("cba_mean_t") + pl.col("z") * pl.col("cba_sd_t")
    return strategies.join(grid, how="cross", maintain_order="left_right").select(
        "strategy", "risk", cba_t=catch.clip(lower_bound=0)
    )


def cba_density(strategy: pl.DataFrame) -> pl.DataFrame:
    """The normal approximation, to set beside a posterior. An exact CBA has none."""
    mean, sd = strategy.select("cba_mean_t", "cba_sd_t").row(0)
    catches = np.linspace(max(0, mean - 3.5 * sd), mean + 3.5 * sd, 60) if sd else np.array([])
    return pl.DataFrame({"cba_t": catches, "density": [NormalDist(mean, sd).pdf(catch) for catch in catches]})


def stock_recruit(trajectory: pl.DataFrame, reference_points: pl.DataFrame) -> pl.DataFrame:
    """Beverton and Holt's curve."""
    points = dict(reference_points.select("name", "value").rows())
    spawners = np.linspace(1e-9, 1.1 * max(points["b0_t"], *trajectory["spawning_biomass_t"]), 100)
    recruits = spawners / (points["alpha"] + points["beta"] * spawners)
    return pl.DataFrame({"spawning_biomass_t": spawners, "recruits_millions": recruits})


def egg_mortality(fits: pl.DataFrame, ages: pl.DataFrame) -> pl.DataFrame:
    """Each fit's density of eggs, to a little past the oldest."""
    keys = ["year", "survey", "stratum"]
    oldest = ages.group_by(keys).agg(oldest=pl.last("age_d"))
    steps = pl.DataFrame({"step": np.linspace(0, 1)})
    age = pl.col("step") * (pl.col("oldest") + 0.25)
    return (
        fits.join(oldest, on=keys, nulls_equal=True, maintain_order="left")
        .join(steps, how="cross", maintain_order="left_right")
        .select(*keys, "ageing", "fit", age_d=age, density=pl.col("p0") * (-pl.col("z") * age).exp())
    )


def with_normal_quantiles(rows: pl.DataFrame, column: str, *samples: str) -> pl.DataFrame:
    """Where each value would fall, by its rank in its sample, if they were standard normal."""
    share = ((pl.col(column).rank("ordinal") - 0.5) / pl.col(column).count()).over(samples)
    return rows.with_columns(normal_quantile=share).with_columns(
        pl.col("normal_quantile").map_elements(NormalDist().inv_cdf, return_dtype=pl.Float64)
    )


def spawning_per_recruit(yield_curves: pl.DataFrame) -> pl.DataFrame:
    """As a share of the unfished, up to the F at which the stock no longer replaces itself."""
    rows = yield_curves.filter(pl.col("recruits_millions") > 0, pl.col("spawning_biomass_t") > 0)
    each = pl.col("spawning_biomass_t") / pl.col("recruits_millions")
    return rows.filter(pl.col("method") == pl.first("method")).select("fishing_mortality", spr=each / each.first())
