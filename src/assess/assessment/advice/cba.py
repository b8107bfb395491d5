"""The acceptable biological catch (CBA) at each risk, and what discards and carry-over take from it."""

from collections.abc import Mapping
from statistics import NormalDist

import polars as pl

from assess.assessment.advice.settings import MEAN_RECRUITMENT, AdviceSettings

NO_DEDUCTION = "none"
DISCARDS = "discards"
_AMOUNTS = pl.col("cba_t", "median_t")


def risk_table(moments: pl.DataFrame, risks: list[float]) -> pl.DataFrame:
    """The catch that exceeds each strategy's F with probability `risk`: a normal quantile, floored at zero."""
    quantiles = pl.DataFrame({"risk": risks, "z": [NormalDist().inv_cdf(risk) for risk in risks]})
    return moments.join(quantiles, how="cross", maintain_order="left_right").select(
        "strategy",
        "risk",
        recruitment="recruitment" if "recruitment" in moments.columns else pl.lit(MEAN_RECRUITMENT),
        cba_t=(pl.col("cba_mean_t") + pl.col("z") * pl.col("cba_sd_t")).clip(lower_bound=0),
        median_t="cba_mean_t",
    )


def moments_from_quantiles(quantiles: pl.DataFrame) -> pl.DataFrame:
    """The normal distribution through a printed median and the lowest printed quantile."""
    lowest = min(quantiles["risk"])
    median, low = (pl.col("cba_t").filter(risk=risk).first() for risk in (0.5, lowest))
    return quantiles.group_by("strategy", "recruitment", maintain_order=True).agg(
        cba_mean_t=median, cba_sd_t=(low - median) / NormalDist().inv_cdf(lowest)
    )


def decision_table(gross: pl.DataFrame, settings: AdviceSettings, carry_overs: Mapping[str, float]) -> pl.DataFrame:
    """A risk table before any deduction, less discards, and less discards and each carry-over.

    The safeguard (resguardo) is how far a catch is below its scenario's median, as a share of it.
    """
    rate = settings.discard_rate
    net = gross.with_columns(_AMOUNTS - rate * (pl.col("median_t") if settings.discards_from_median else _AMOUNTS))
    steps = {NO_DEDUCTION: gross} | ({DISCARDS: net} if rate else {})
    steps |= {name: net.with_columns(_AMOUNTS - tonnes) for name, tonnes in carry_overs.items()}
    rows = pl.concat(
        step.with_columns(_AMOUNTS.clip(lower_bound=0), deduction=pl.lit(name)) for name, step in steps.items()
    )
    level = pl.when(pl.col("recruitment") != MEAN_RECRUITMENT).then(pl.col("recruitment") + "_recruitment")
    less = pl.when(pl.col("deduction") != NO_DEDUCTION).then("less_" + pl.col("deduction"))
    floor = settings.legal_range_floor
    return rows.select(
        "strategy",
        pl.concat_str(level, less, separator="_", ignore_nulls=True).replace("", "base").alias("scenario"),
        "risk",
        "cba_t",
        "recruitment",
        "deduction",
        safeguard=pl.when(pl.col("median_t") > 0).then(1 - pl.col("cba_t") / pl.col("median_t")),
        **({"legal_minimum_t": floor * pl.col("cba_t")} if floor else {}),
    )


def discard_percentages(discards: pl.DataFrame) -> pl.DataFrame:
    """Over the retained catch and, where it is given, over the total: IFOP's reports use both."""
    bases = {"discard_percent": "retained_t", "percent_of_total": "total_t"}
    return discards.with_columns(
        (100 * pl.col("discarded_t") / pl.when(pl.col(base) > 0).then(base)).alias(name)
        for name, base in bases.items()
        if base in discards.columns
    )
