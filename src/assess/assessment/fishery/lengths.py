"""The catch's lengths by month, a survey's by zone, and the share of each under the size at maturity."""

import numpy as np
import polars as pl

from assess.proportions import PROPORTION, on_one_scale

_MONTH = ("year", "month")
# A month's frequencies that add up to less are proportions.
_FEWEST_COUNTED = 1.5
_FREQUENCY = pl.col("frequency")


def maturity_length(biology: pl.DataFrame) -> float | None:
    """The length class nearest to where half are mature: of the females, if the sexes are apart."""
    rows = biology.filter(sex="female" if "female" in biology["sex"] else "combined")
    lengths, mature = rows.drop_nulls("maturity").sort("length_mm").select("length_mm", "maturity").to_numpy().T
    if not (reached := np.flatnonzero(mature >= 0.5)).size or not (above := reached[0]):
        return None
    return float(lengths[above - 1 if 0.5 - mature[above - 1] < mature[above] - 0.5 else above])


def monthly_lengths(rows: pl.DataFrame) -> pl.DataFrame:
    """Each month's proportions. Counts are never added to proportions, and win where a month has both."""
    is_counted = _FREQUENCY.sum().over(*_MONTH, "load_id", "region", "zone", "fleet") > _FEWEST_COUNTED
    rows = rows.drop_nulls("frequency").with_columns(is_counted=is_counted & (pl.col("unit") != PROPORTION))
    rows = rows.filter(pl.col("is_counted") | ~pl.col("is_counted").any().over(_MONTH))
    totals = _each_animal_once(on_one_scale(rows, *_MONTH), _MONTH).group_by(*_MONTH, "length_mm").agg(_FREQUENCY.sum())
    return (
        totals.sort(*_MONTH, "length_mm")
        .filter(_FREQUENCY.sum().over(_MONTH) > 0)
        .select(*_MONTH, "length_mm", proportion=(_FREQUENCY / _FREQUENCY.sum().over(_MONTH)).round(9))
    )


def immature_shares(lengths: pl.DataFrame, maturity_mm: float) -> pl.DataFrame:
    """Of each month; then, with no month, each year's mean; and with no year, each calendar month's."""
    under = pl.col("proportion").filter(pl.col("length_mm") < maturity_mm).sum()
    months = lengths.group_by(_MONTH).agg(share=under).sort(_MONTH)
    means = [months.group_by(by).agg(pl.mean("share"), months=pl.len()).sort(by) for by in _MONTH]
    return pl.concat([months.with_columns(months=pl.lit(1, pl.UInt32)), *means], how="diagonal").with_columns(
        pl.col("share").round(6), maturity_mm=pl.lit(maturity_mm)
    )


def last_survey(rows: pl.DataFrame, maturity_mm: float | None) -> pl.DataFrame:
    """The latest one's total, its zones and its lengths, in tonnes if it has them. Two cruises never add up."""
    # Proportions within each zone say nothing of how much each zone holds.
    in_zone = _FREQUENCY.sum().over("year", "month", "unit", "source", "zone", "sex")
    is_scaled = (pl.col("unit") != "t") & ((in_zone <= _FEWEST_COUNTED) | in_zone.is_between(99, 101))
    rows = rows.filter(_FREQUENCY > 0).with_columns(is_scaled=is_scaled | (pl.col("unit") == PROPORTION))
    rows = rows.remove(pl.col("is_scaled").all().over("year", "month", "unit", "source"))
    if rows.is_empty():
        return pl.DataFrame()
    cruise = ("year", "month", "unit", "source")
    last = rows.select(cruise).sort(cruise).tail(1)
    rows = _each_animal_once(rows.join(last, on=cruise, how="semi", nulls_equal=True), ("zone",))
    amount = _FREQUENCY.sum().round(6).alias("amount")
    parts = {
        "total": rows.select(amount),
        "zone": rows.group_by("zone").agg(amount).sort("amount", "zone", descending=[True, False]),
        "length": rows.group_by("length_mm").agg(amount).sort("length_mm"),
    }
    if maturity_mm:
        parts["immature"] = rows.filter(pl.col("length_mm") < maturity_mm).select(amount, length_mm=maturity_mm)
    found = pl.concat([part.with_columns(by=pl.lit(by)) for by, part in parts.items()], how="diagonal")
    return last.join(found, how="cross", maintain_order="right").select(
        *cruise, "by", "zone", "length_mm", "amount", share=pl.col("amount") / pl.first("amount")
    )


def _each_animal_once(rows: pl.DataFrame, sample: tuple[str, ...]) -> pl.DataFrame:
    """Beside males and females, `combined` is either their total or the unsexed animals."""
    is_combined = pl.col("sex") == "combined"
    combined, sexed = ((_FREQUENCY * one).sum().over(*sample, "length_mm") for one in (is_combined, ~is_combined))
    rows = rows.with_columns(holds_both=combined >= sexed - 1e-9)
    return rows.filter(is_combined | ~pl.col("holds_both").all().over(sample))
