"""The control block of IFOP's two-sex ADMB models, in its logistic and double-normal layouts."""

from dataclasses import dataclass

from assess.errors import Refusal
from assess.readers.admb.blocks import BLOCKS, block_years
from assess.readers.admb.stream import (
    COUNT,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    WHOLE,
    NumberStream,
)

_LIFE_HISTORY = (
    "asymptotic_length_mm",
    "growth_rate",
    "first_age_length_mm",
    "length_cv",
    "natural_mortality",
)
# The files label the survey rows male, female, but the program reads them the other way round.
_CURVES = (("fleet", "male"), ("fleet", "female"), ("survey", "female"), ("survey", "male"))
_PHASES = (
    "cpue catchability",
    "survey catchability",
    "fleet selectivity",
    "survey selectivity",
    "first_age_length_mm",
    "length_cv",
    "natural_mortality",
    "fishing mortality",
    "recruitment deviations",
    "initial deviations",
    "male share",
    "reference F",
)


@dataclass(frozen=True)
class Controls:
    recruitment_sd: float
    initial_sd: float
    male_share_sd: float
    timing: dict[str, float]  # spawning, cpue, survey
    life_history: dict[str, dict[str, float]]  # by sex
    life_history_sd: dict[str, float]
    steepness: float
    survey_catchability_prior: tuple[float, float]
    curves: dict[tuple[str, str], list[float]]  # by gear and sex
    right_width_weight: float | None  # only in the double-normal layout
    blocks: dict[str, list[int]]
    is_estimated: dict[str, bool]
    spr_targets: list[float]
    projection_years: int
    recruitment_multiplier: float
    estimates: bool


def read_controls(stream: NumberStream) -> Controls:
    """The layouts differ only in their counts, so the one that accounts for every number is the file's."""
    start = stream.position
    failures = []
    for is_double_normal in (False, True):
        stream.position = start
        try:
            return _read_layout(stream, is_double_normal)
        except Refusal as failure:
            failures.append((stream.position, failure))
    raise max(failures, key=lambda failed: failed[0])[1]


def _read_layout(stream: NumberStream, is_double_normal: bool) -> Controls:
    named = stream.named
    recruitment_sd, initial_sd, male_share_sd = stream.numbers("the controls' deviation sds", 3, POSITIVE)
    controls = Controls(
        recruitment_sd,
        initial_sd,
        male_share_sd,
        timing=named("the controls' timings", ("spawning", "cpue", "survey"), FRACTION),
        life_history={sex: named(f"the {sex} growth and M", _LIFE_HISTORY) for sex in ("male", "female")},
        life_history_sd=named("the prior sds of growth and M", _LIFE_HISTORY, NOT_NEGATIVE),
        steepness=stream.number("the steepness", FRACTION),
        survey_catchability_prior=(
            stream.number("the survey q's prior", POSITIVE),
            stream.number("the survey q's prior sd", POSITIVE),
        ),
        curves={
            curve: stream.numbers("the selectivity starts", 3 if is_double_normal else 2, POSITIVE) for curve in _CURVES
        },
        right_width_weight=stream.number("the dome penalty", NOT_NEGATIVE) if is_double_normal else None,
        blocks={name: block_years(stream, name) for name in BLOCKS},
        is_estimated={name: phase > 0 for name, phase in named("the phases", _PHASES, WHOLE).items()},
        spr_targets=stream.numbers("the SPR targets", int(stream.number("the count of SPR targets", COUNT)), FRACTION),
        projection_years=int(stream.number("the projection years", COUNT)),
        recruitment_multiplier=stream.number("the recruitment multiplier", NOT_NEGATIVE),
        estimates=bool(stream.number("the estimate switch", FRACTION)),
    )
    if stream.remaining:
        raise stream.refusal(stream.position, f"{stream.remaining} numbers follow the end of the controls")
    return controls
