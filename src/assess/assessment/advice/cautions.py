"""Settings of the advice that this fit contradicts. A report and the terminal both state them."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.advice.settings import MEAN_RECRUITMENT, AdviceSettings

# A fixed F further than this share from the fit's own no longer stands for its target.
_STALE_F = 0.1
_SCHEMA = {"caution": pl.String, "subject": pl.String, "used": pl.Float64, "fitted": pl.Float64}


def cautions(strategies: pl.DataFrame, settings: AdviceSettings, recruits: Mapping[str, float]) -> pl.DataFrame:
    """`recruits` are each level's millions."""
    advised = strategies.filter(strategy=settings.msy_strategy)
    rows = [
        ("stale_fixed_f", name, used, fitted)
        for name, used, fitted in advised.select("strategy", "fishing_mortality", "spr_fishing_mortality").rows()
        if abs(used / fitted - 1) > _STALE_F
    ]
    mean = recruits[MEAN_RECRUITMENT]
    rows += [
        ("misnamed_recruitment", level, recruits[level], mean)
        for level, sign in (("low", -1), ("high", 1))
        if sign * (recruits[level] - mean) <= 0
    ]
    return pl.DataFrame(rows, _SCHEMA, orient="row")
