"""A stock's zone in the phase diagram, and the probability of each."""

from itertools import pairwise
from statistics import NormalDist

import polars as pl

from assess.assessment.advice.settings import Zones

ZONES = ("depleted", "overexploited", "fully_exploited", "underexploited")


def classify(ratios: pl.DataFrame, zones: Zones) -> pl.DataFrame:
    """Adds `zone` and `overfishing` to rows of `biomass_ratio` (BD/BD_RMS) and `fishing_ratio` (F/F_RMS)."""
    return with_zone(ratios, zones).with_columns(overfishing=pl.col("fishing_ratio") > zones.overfishing_above)


def with_zone(ratios: pl.DataFrame, zones: Zones) -> pl.DataFrame:
    biomass = pl.col("biomass_ratio")
    limits_passed = (
        (biomass >= zones.depleted_below).cast(int)
        + (biomass >= zones.overexploited_below).cast(int)
        + (biomass > zones.underexploited_above).cast(int)
    )
    return ratios.with_columns(zone=limits_passed.replace_strict(dict(enumerate(ZONES)), return_dtype=pl.String))


def probabilities(status: pl.DataFrame, zones: Zones) -> pl.DataFrame:
    """For the last year, from normal distributions of the two ratios. A ratio without an error gets none."""
    last = status.row(-1, named=True)
    found: dict[str, float] = {}
    if last["biomass_ratio_sd"]:
        biomass = NormalDist(last["biomass_ratio"], last["biomass_ratio_sd"])
        limits = zones.depleted_below, zones.overexploited_below, zones.underexploited_above
        cumulative = [0, *map(biomass.cdf, limits), 1]
        found |= dict(zip(ZONES, (upper - lower for lower, upper in pairwise(cumulative)), strict=True))
        found["below_b_msy"] = biomass.cdf(1)
    if last["fishing_ratio_sd"]:
        fishing = NormalDist(last["fishing_ratio"], last["fishing_ratio_sd"])
        found["overfishing"] = 1 - fishing.cdf(zones.overfishing_above)
    return pl.DataFrame(list(found.items()), schema={"name": pl.String, "value": pl.Float64}, orient="row")
