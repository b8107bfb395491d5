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
    """For the last row, from normal distributions of the two ratios. A ratio without an error gets none."""
    last = status.row(-1, named=True)
    found: dict[str, float] = {}
    if last["biomass_ratio_sd"]:
        biomass = NormalDist(last["biomass_ratio"], last["biomass_ratio_sd"])
        limits = zones.depleted_below, zones.overexploited_below, zones.underexploited_above
        cumulative = [0, *map(biomass.cdf, limits), 1]
        found |= dict(zip(ZONES, (upper - lower for lower, upper in pairwise(cumulative)), strict=True))
        found["below_b_msy"] = biomass.cdf(1)
    if last.get("fishing_ratio_sd"):
        fishing = NormalDist(last["fishing_ratio"], last["fishing_ratio_sd"])
        if zones.overfishing_above != 1:
            found["above_f_msy"] = 1 - fishing.cdf(1)
        found["overfishing"] = 1 - fishing.cdf(zones.overfishing_above)
    return pl.DataFrame(list(found.items()), schema={"name": pl.String, "value": pl.Float64}, orient="row")


def outlook(projected: pl.DataFrame, zones: Zones) -> pl.DataFrame:
    """The risks to the stock in the year advised, a row for each level of recruitment."""
    rows = []
    for level in projected.iter_slices(1):
        chance = dict(probabilities(level, zones).rows())
        risks = {
            "below_b_msy": chance["below_b_msy"],
            "below_fully_exploited": chance["depleted"] + chance["overexploited"],
            "depleted": chance["depleted"],
        }
        rows.append(level.select("recruitment", "spawning_biomass_t", "biomass_ratio").row(0, named=True) | risks)
    return pl.DataFrame(rows)
