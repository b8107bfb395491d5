"""What the controls of both programs express in the same way."""

import math
from typing import Any

from assess.errors import Refusal
from assess.readers.admb.inputs import AnyControls

Settings = dict[str, Any]
MORTALITY_PRIOR_WEIGHT = 100
# The programs give these no start, or one of another stock's scale.
FROM_DATA: Settings = {"start": "from the data"}


def with_prior(median: float, log_sd: float) -> Settings:
    return {"start": median, "prior": {"median": median, "log_sd": log_sd}}


def penalty_sd(weight: float) -> float:
    """A penalty of weight times a squared log deviation is a lognormal prior with this sd."""
    return round(1 / math.sqrt(2 * weight), 7)


def deviation_sds(controls: AnyControls) -> Settings:
    estimated = controls.is_estimated
    return {
        "deviation_sd": controls.recruitment_sd if estimated["recruitment deviations"] else 0.0,
        "initial_deviation_sd": controls.initial_sd if estimated["initial deviations"] else 0.0,
    }


def changes(controls: AnyControls, name: str, years: list[int]) -> list[int]:
    starts = controls.blocks[name]
    if starts[0] > years[0]:
        raise Refusal(
            f"The controls begin the first {name} block in {starts[0]}, but the data begin in {years[0]}. "
            f"Begin it in {years[0]}, or check that the two files belong together."
        )
    return [year for year in starts if years[0] < year <= years[-1]]
