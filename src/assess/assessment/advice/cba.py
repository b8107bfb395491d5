"""The acceptable biological catch (CBA) at each risk, and what discards take from it."""

from statistics import NormalDist

import polars as pl

BASE = "base"
LESS_DISCARDS = "less_discards"


def risk_table(strategies: pl.DataFrame, risks: list[float]) -> pl.DataFrame:
    """The catch that exceeds each strategy's F with probability `risk`: a normal quantile, floored at zero."""
    quantiles = pl.DataFrame({"risk": risks, "z": [NormalDist().inv_cdf(risk) for risk in risks]})
    return strategies.join(quantiles, how="cross", maintain_order="left_right").select(
        "strategy",
        scenario=pl.lit(BASE),
        risk="risk",
        cba_t=(pl.col("cba_mean_t") + pl.col("z") * pl.col("cba_sd_t")).clip(lower_bound=0),
    )


def with_discard_deduction(base: pl.DataFrame, rate: float) -> pl.DataFrame:
    if not rate:
        return base
    return pl.concat([base, base.with_columns(scenario=pl.lit(LESS_DISCARDS), cba_t=pl.col("cba_t") * (1 - rate))])


def discard_percentages(discards: pl.DataFrame) -> pl.DataFrame:
    """Discards are expressed over the retained catch, as IFOP does."""
    retained = pl.when(pl.col("retained_t") > 0).then("retained_t")
    return discards.with_columns(discard_percent=100 * pl.col("discarded_t") / retained)
