"""The control block of IFOP's two-sex ADMB models, in its logistic, double-normal and shorter layouts."""

from dataclasses import dataclass

from assess.readers.admb.control_blocks import BLOCKS, block_years, blocks_text, phases_text
from assess.readers.admb.stream import (
    COUNT,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    WHOLE,
    Mismatch,
    NumberStream,
)
from assess.readers.admb.writing import commented

_LIFE_HISTORY = (
    "asymptotic_length_mm",
    "growth_rate",
    "first_age_length_mm",
    "length_cv",
    "natural_mortality",
)
_TIMINGS = ("spawning", "cpue", "survey")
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

    @property
    def is_shorter(self) -> bool:
        """As camarón nailon's, whose survey has the fleet's selectivity."""
        return ("survey", "male") not in self.curves


def read_controls(stream: NumberStream) -> Controls:
    """The layouts differ only in their counts, so the one that accounts for every number is the file's."""
    start = stream.position
    failures = []
    for is_double_normal, is_shorter in ((False, False), (True, False), (True, True)):
        stream.position = start
        try:
            return _read_layout(stream, is_double_normal, is_shorter)
        except Mismatch as failure:
            failures.append(failure)
    raise max(failures, key=lambda failure: failure.position)


def _read_layout(stream: NumberStream, is_double_normal: bool, is_shorter: bool) -> Controls:
    named = stream.named
    curves = _CURVES[:2] if is_shorter else _CURVES
    phases = tuple(name for name in _PHASES if not (is_shorter and name == "survey selectivity"))
    recruitment_sd, initial_sd, male_share_sd = stream.numbers("the controls' deviation sds", 3, POSITIVE)
    controls = Controls(
        recruitment_sd,
        initial_sd,
        male_share_sd,
        timing=named("the controls' timings", _TIMINGS, FRACTION),
        life_history={sex: named(f"the {sex} growth and M", _LIFE_HISTORY) for sex in ("male", "female")},
        life_history_sd=named("the prior sds of growth and M", _LIFE_HISTORY, NOT_NEGATIVE),
        steepness=stream.number("the steepness", FRACTION),
        survey_catchability_prior=(
            stream.number("the survey q's prior", POSITIVE),
            stream.number("the survey q's prior sd", POSITIVE),
        ),
        curves={
            curve: stream.numbers("the selectivity starts", 3 if is_double_normal else 2, POSITIVE) for curve in curves
        },
        right_width_weight=stream.number("the dome penalty", NOT_NEGATIVE) if is_double_normal else None,
        blocks={name: block_years(stream, name) for name in BLOCKS},
        is_estimated={name: phase > 0 for name, phase in named("the phases", phases, WHOLE).items()},
        spr_targets=stream.numbers("the SPR targets", int(stream.number("the count of SPR targets", COUNT)), FRACTION),
        projection_years=int(stream.number("the projection years", COUNT)),
        recruitment_multiplier=1.0 if is_shorter else stream.number("the recruitment multiplier", NOT_NEGATIVE),
        estimates=bool(stream.number("the estimate switch", FRACTION)),
    )
    stream.check_ended("the controls")
    return controls


def controls_text(controls: Controls) -> str:
    weight, lives = controls.right_width_weight, controls.life_history
    phases = [name for name in _PHASES if not (controls.is_shorter and name == "survey selectivity")]
    sds = controls.recruitment_sd, controls.initial_sd, controls.male_share_sd
    return "".join(
        [
            commented("sds: recruitment, first year, male share", [sds]),
            commented("timings: spawning, cpue, survey", [map(controls.timing.__getitem__, _TIMINGS)]),
            commented(
                f"{', '.join(_LIFE_HISTORY)}: males, females, and the priors' sds",
                [
                    map(one.__getitem__, _LIFE_HISTORY)
                    for one in (lives["male"], lives["female"], controls.life_history_sd)
                ],
            ),
            commented("steepness", [[controls.steepness]]),
            commented("the survey catchability's prior: median, sd", [controls.survey_catchability_prior]),
            *(
                commented(f"selectivity: {' '.join(one)}", [controls.curves[one]])
                for one in _CURVES
                if one in controls.curves
            ),
            "" if weight is None else commented("the weight of the dome's penalty", [[weight]]),
            blocks_text(controls.blocks),
            phases_text(phases, controls.is_estimated),
            commented("the count of SPR targets, and each", [[len(controls.spr_targets)], controls.spr_targets]),
            commented("years projected", [[controls.projection_years]]),
            "" if controls.is_shorter else commented("recruitment multiplier", [[controls.recruitment_multiplier]]),
            commented("1 to estimate, 0 to simulate", [[controls.estimates]]),
        ]
    )
