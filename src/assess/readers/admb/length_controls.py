"""The controls that follow the data of IFOP's length-structured program."""

from dataclasses import dataclass

from assess.readers.admb.control_blocks import BLOCKS, block_years
from assess.readers.admb.stream import (
    COUNT,
    FRACTION,
    LOG_RECRUITS,
    NOT_NEGATIVE,
    POSITIVE,
    SWITCH,
    WHOLE,
    NumberStream,
)

_MM_PER_CM = 10
_LIFE_HISTORY = (
    "asymptotic_length_mm",
    "growth_rate",
    "recruit_length_mm",
    "recruit_length_sd_mm",
    "growth_cv",
    "natural_mortality",
    "steepness",
)
_CURVE = ("mode_mm", "left_width_mm", "right_width_mm")
_INDICES = ("cpue", "survey", "egg survey")
_PHASES = (
    *(f"{name} catchability" for name in _INDICES),
    "fleet selectivity",
    "survey selectivity",
    "recruit_length_mm",
    "recruit_length_sd_mm",
    "growth_cv",
    "asymptotic_length_mm",
    "growth_rate",
    "unfished_millions",
)
_LATER_PHASES = ("fishing mortality", "recruitment deviations", "initial deviations", "cpue exponent")


@dataclass(frozen=True)
class LengthControls:
    recruitment_sd: float
    timing: dict[str, float]  # spawning, cpue, survey
    life_history: dict[str, float]
    life_history_sd: dict[str, float]
    recruitment_age: int
    cpue_exponent: float
    curve: dict[str, float]  # where every gear starts
    blocks: dict[str, list[int]]
    catchability_priors: dict[str, tuple[float, float]]
    is_estimated: dict[str, bool]
    fixed_log_recruits: float
    estimates: bool

    @property
    def initial_sd(self) -> float:
        return self.recruitment_sd


def read_controls(stream: NumberStream) -> LengthControls:
    def in_mm(values: dict[str, float]) -> dict[str, float]:
        return {name: round(value * _MM_PER_CM ** name.endswith("_mm"), 9) for name, value in values.items()}

    recruitment_sd = stream.number("the controls' deviation sd", POSITIVE)
    timing = stream.named("the controls' timings", ("spawning", "cpue", "survey"), FRACTION)
    life_history = in_mm(stream.named("growth, M and steepness", _LIFE_HISTORY))
    life_history_sd = stream.named("the prior sds of growth and M", _LIFE_HISTORY, NOT_NEGATIVE)
    recruitment_age = int(stream.number("the age of recruitment", COUNT))
    exponent = stream.number("the CPUE exponent", POSITIVE)
    curve = in_mm(stream.named("the selectivity starts", _CURVE))
    phases = stream.named("the phases of the domes", ("fleet dome", "survey dome"), WHOLE)
    blocks = {name: block_years(stream, name) for name in (*BLOCKS, "egg survey catchability")}
    medians, sds = (stream.named(f"the {what} of each q's prior", _INDICES) for what in ("median", "sd"))
    phases |= stream.named("the phases", _PHASES, WHOLE)
    fixed_log_recruits = stream.number("the fixed ln R0", LOG_RECRUITS)
    phases |= stream.named("the phases", _LATER_PHASES, WHOLE)
    stream.numbers("the projection's F", int(stream.number("the count of the projection's F", COUNT)), NOT_NEGATIVE)
    stream.number("the projection years", COUNT)
    switch = stream.number("the estimate switch", SWITCH)
    stream.number("the projection's recruitment", WHOLE)
    stream.check_ended("the controls")
    return LengthControls(
        recruitment_sd,
        timing,
        life_history,
        life_history_sd,
        recruitment_age,
        exponent,
        curve,
        blocks,
        {name: (medians[name], sds[name]) for name in _INDICES},
        {name: phase > 0 for name, phase in phases.items()},
        fixed_log_recruits,
        bool(switch),
    )
