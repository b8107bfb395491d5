"""Harvest control rules."""

from bisect import bisect_left

import numpy as np
import polars as pl

from assess.assessment.mse.settings import Ramp, SurveyRule
from assess.errors import Refusal

_LEAST_YEARS = 3


def fishing_ratio(rule: Ramp, biomass_ratio: float) -> float:
    """On a step itself, the value to its left."""
    corners = rule.corners
    after = bisect_left([corner[0] for corner in corners], biomass_ratio)
    if after in (0, len(corners)):
        return corners[max(after - 1, 0)][1]
    (left, low), (right, high) = corners[after - 1 : after + 1]
    return low + (high - low) * (biomass_ratio - left) / (right - left)


def raised_catch(rule: SurveyRule, initial: float, survey: float, previous_survey: float) -> float:
    """Never below the initial CBA."""
    return initial * max(1.0, _line(rule, survey / previous_survey)) if survey > previous_survey else initial


def catch_from_survey(rule: SurveyRule, survey: float) -> float:
    if survey < rule.ramp_below:
        return catch_from_survey(rule, rule.ramp_below) * survey / rule.ramp_below
    return max(0.0, _line(rule, survey))


def _line(rule: SurveyRule, value: float) -> float:
    assert rule.intercept is not None and rule.slope is not None, "fitted_line gives them"
    return rule.intercept + rule.slope * value


def history_of(rule: SurveyRule, quotas: pl.DataFrame, surveys: pl.DataFrame) -> pl.DataFrame:
    """Each `year`, `x` and `y`. By year, `quotas` has initial_quota_t and quota_t, and `surveys` has value."""
    before = surveys.select(pl.col("year") + 1, previous="value")
    rows = quotas.join(before, on="year").join(surveys, on="year", how="left").sort("year")
    if rule.kind == "survey_rise":
        points = rows.select(
            "year", x=pl.col("value") / pl.col("previous"), y=pl.col("quota_t") / pl.col("initial_quota_t")
        )
    else:
        points = rows.select("year", x="previous", y="quota_t").filter(pl.col("x") >= rule.ramp_below)
    return points.filter(pl.col("x").is_finite(), pl.col("y").is_finite())


def fitted_line(name: str, rule: SurveyRule, points: pl.DataFrame) -> SurveyRule:
    """By least squares."""
    if points["x"].n_unique() < _LEAST_YEARS:
        raise Refusal(
            f"rules.{name} needs {_LEAST_YEARS} years with both their quotas and the '{rule.series}' surveys, and has "
            f"{points['x'].n_unique()}. Give it an intercept and a slope, or name an edition that has them in "
            "fitted_to_edition."
        )
    slope, intercept = np.polyfit(points["x"], points["y"], 1)
    return rule.model_copy(update={"intercept": float(intercept), "slope": float(slope)})
