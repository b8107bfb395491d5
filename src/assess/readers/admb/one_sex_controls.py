"""The controls that follow the data of IFOP's one-sex program."""

from dataclasses import dataclass

from assess.readers.admb.control_blocks import BLOCKS, block_years, blocks_text, phases_text
from assess.readers.admb.stream import (
    ANY,
    COUNT,
    FRACTION,
    LOG_RECRUITS,
    NOT_NEGATIVE,
    POSITIVE,
    SWITCH,
    WHOLE,
    NumberStream,
    Rule,
)
from assess.readers.admb.writing import commented

MM_PER_CM = 10
_LIFE_HISTORY = (
    "asymptotic_length_mm",
    "growth_rate",
    "first_age_length_mm",
    "length_sd_mm",
    "length_cv",
    "natural_mortality",
    "steepness",
)
_INDICES = ("cpue", "survey", "egg survey")
_PHASES = (
    *(f"{name} catchability" for name in _INDICES),
    "fleet selectivity",
    "survey selectivity",
    "fishing mortality",
    "recruitment deviations",
    "initial deviations",
)
_RECRUITMENT_FORMS = {1: "beverton_holt", 2: "ricker", 3: "constant"}
_END_MARK = -999


@dataclass(frozen=True)
class OneSexControls:
    recruitment_sd: float
    initial_sd: float
    spawning_timing: float
    survey_timing: float
    life_history: dict[str, float]
    life_history_sd: dict[str, float]
    catchability_priors: dict[str, tuple[float, float]]
    curves: dict[str, list[float]]  # by gear
    blocks: dict[str, list[int]]
    is_estimated: dict[str, bool]
    recruitment_form: str
    fixed_log_recruits: float
    spr_targets: list[float]
    cpue_exponent: float
    estimates: bool


def read_controls(stream: NumberStream) -> OneSexControls:
    recruitment_sd, initial_sd = stream.numbers("the controls' deviation sds", 2, POSITIVE)
    spawning_timing, _, survey_timing = stream.numbers("the controls' timings", 3, FRACTION)
    life_history = stream.named("growth, M and steepness", _LIFE_HISTORY)
    life_history = {name: round(value * MM_PER_CM ** name.endswith("_mm"), 9) for name, value in life_history.items()}
    life_history_sd = stream.named("the prior sds of growth and M", _LIFE_HISTORY, NOT_NEGATIVE)
    phases = stream.named("the phases of growth and M", _LIFE_HISTORY, WHOLE)
    medians, sds = (stream.named(f"the {what} of each q's prior", _INDICES) for what in ("median", "sd"))
    curves = {gear: stream.numbers("the selectivity starts", 2, POSITIVE) for gear in ("fleet", "survey")}
    blocks = {name: block_years(stream, name) for name in BLOCKS}
    phases |= stream.named("the phases", _PHASES, WHOLE)
    form = stream.number("the form of recruitment", Rule("1, 2 or 3", _RECRUITMENT_FORMS.__contains__))
    phases["unfished_millions"] = stream.number("the phase of R0", WHOLE)
    fixed_log_recruits = stream.number("the fixed ln R0", LOG_RECRUITS)
    phases["reference F"] = stream.number("the phase of the reference F", WHOLE)
    spr_targets = stream.numbers("the SPR targets", int(stream.number("the count of SPR targets", COUNT)), FRACTION)
    stream.numbers("the projection's years, multiplier and recruitment", 3, NOT_NEGATIVE)
    switch = stream.number("the estimate switch", SWITCH)
    exponent = stream.number("the CPUE exponent", POSITIVE)
    phases["cpue exponent"] = stream.number("the phase of the CPUE exponent", WHOLE)
    if stream.number("the end mark", ANY) != _END_MARK or stream.remaining:
        raise stream.refusal(stream.position - 1, f"the file should end here, with {_END_MARK}")
    return OneSexControls(
        recruitment_sd,
        initial_sd,
        spawning_timing,
        survey_timing,
        life_history,
        life_history_sd,
        {name: (medians[name], sds[name]) for name in _INDICES},
        curves,
        blocks,
        {name: phase > 0 for name, phase in phases.items()},
        _RECRUITMENT_FORMS[int(form)],
        fixed_log_recruits,
        spr_targets,
        exponent,
        bool(switch),
    )


def controls_text(controls: OneSexControls) -> str:
    life, estimated, priors = controls.life_history, controls.is_estimated, controls.catchability_priors
    form = next(number for number, name in _RECRUITMENT_FORMS.items() if name == controls.recruitment_form)
    return "".join(
        [
            commented("sds: recruitment, first year", [[controls.recruitment_sd, controls.initial_sd]]),
            commented(
                "timings: spawning, cpue (not used), survey", [[controls.spawning_timing, 0.5, controls.survey_timing]]
            ),
            commented(
                f"{', '.join(_LIFE_HISTORY).replace('_mm', '_cm')}; and the priors' sds",
                [
                    [life[name] / MM_PER_CM ** name.endswith("_mm") for name in _LIFE_HISTORY],
                    [controls.life_history_sd[name] for name in _LIFE_HISTORY],
                ],
            ),
            phases_text(_LIFE_HISTORY, estimated),
            commented(
                f"the catchability priors' medians, and sds: {', '.join(_INDICES)}",
                zip(*map(priors.__getitem__, _INDICES), strict=True),
            ),
            *(commented(f"selectivity: {gear}", [controls.curves[gear]]) for gear in ("fleet", "survey")),
            blocks_text(controls.blocks),
            phases_text(_PHASES, estimated),
            commented("recruitment: 1 Beverton and Holt, 2 Ricker, 3 constant", [[form]]),
            phases_text(["unfished_millions"], estimated),
            commented("ln R0, if it is fixed", [[controls.fixed_log_recruits]]),
            phases_text(["reference F"], estimated),
            commented("the count of SPR targets, and each", [[len(controls.spr_targets)], controls.spr_targets]),
            commented("the projection: years, recruitment multiplier, mean recruitment", [[1, 1, 1]]),
            commented("1 to estimate, 0 to simulate", [[controls.estimates]]),
            commented("the CPUE exponent", [[controls.cpue_exponent]]),
            phases_text(["cpue exponent"], estimated),
            commented("the end mark", [[_END_MARK]]),
        ]
    )
