"""What IFOP's ADMB control values mean as an edition's settings."""

import math
from typing import Any

from assess.errors import Refusal
from assess.warehouse.readers.admb_two_sex_controls import Controls

Settings = dict[str, Any]

# These are written into IFOP's program, not its control file.
_CONVENTIONS = {
    "fishing_mortality_cap": round(math.exp(-0.2), 6),
    "equilibrium_plus_group": "survivors_only",
    "recruitment_deviations_sum_to_zero": True,
    "scenarios_scale_females_only": True,
}
_AGE_50_BOUNDS = [round(math.exp(limit), 6) for limit in (0.67, 1.94)]
_MALE_SHARE = round(math.exp(-0.69314), 7)
_MORTALITY_PRIOR_WEIGHT = 100
_SPR_PENALTY_WEIGHT = 1000
# The program gives these no start.
_UNFISHED_RECRUITS_START = 150.0
_CPUE_CATCHABILITY_START = 0.0001


def settings_from_controls(controls: Controls, ages: int, years: list[int]) -> Settings:
    """The `model` and `advice` tables that make assess compute what IFOP's program does."""
    estimated = controls.is_estimated
    if not (controls.estimates and estimated["fishing mortality"]):
        raise Refusal(
            "The controls turn estimation off, so they define no assessment. "
            "Set their last switch to 1 and the phase of F above zero."
        )
    spr_variance = 1 / (2 * _SPR_PENALTY_WEIGHT) if estimated["reference F"] else 0.0
    model = {
        "ages": ages,
        "spawning_timing": controls.timing["spawning"],
        "conventions": _CONVENTIONS | {"spr_target_variance": spr_variance},
        "life_history": {sex: _life_history(controls, sex) for sex in controls.life_history},
        "recruitment": {
            "unfished_millions": {"start": _UNFISHED_RECRUITS_START},
            "steepness": controls.steepness,
            "deviation_sd": controls.recruitment_sd if estimated["recruitment deviations"] else 0.0,
            "initial_deviation_sd": controls.initial_sd if estimated["initial deviations"] else 0.0,
            "male_share": _with_prior(0.5, controls.male_share_sd) if estimated["male share"] else _MALE_SHARE,
        },
        "selectivity": {gear: _selectivity(controls, gear, years) for gear in ("fleet", "survey")},
        "indices": {
            "cpue": _index(controls, "cpue", "fleet", {"start": _CPUE_CATCHABILITY_START}, years),
            "survey": _index(controls, "survey", "survey", _with_prior(*controls.survey_catchability_prior), years),
        },
    }
    return {"model": model, "advice": {"spr_targets": sorted(set(controls.spr_targets))}}


def _with_prior(median: float, log_sd: float) -> Settings:
    return {"start": median, "prior": {"median": median, "log_sd": log_sd}}


def _penalty_sd(weight: float) -> float:
    """A penalty of weight times a squared log deviation is a lognormal prior with this sd."""
    return round(1 / math.sqrt(2 * weight), 7)


def _life_history(controls: Controls, sex: str) -> Settings:
    prior_sd = controls.life_history_sd | {"natural_mortality": _penalty_sd(_MORTALITY_PRIOR_WEIGHT)}
    return {
        name: _with_prior(value, prior_sd[name]) if controls.is_estimated.get(name) else value
        for name, value in controls.life_history[sex].items()
    }


def _selectivity(controls: Controls, gear: str, years: list[int]) -> Settings:
    is_estimated = controls.is_estimated[f"{gear} selectivity"]
    if gear == "survey" and not is_estimated:
        return {"form": "flat"}
    weight = controls.right_width_weight
    curves = {}
    for sex in ("male", "female"):
        starts = controls.curves[gear, sex]
        if weight is None:
            curve = {"age_50": {"start": starts[0], "bounds": _AGE_50_BOUNDS}, "width": {"start": starts[1]}}
        else:
            right = _with_prior(starts[2], _penalty_sd(weight)) if weight else {"start": starts[2], "prior": "none"}
            curve = {
                "mode_mm": {"start": starts[0]},
                "left_width_mm": {"start": starts[1]},
                "right_width_mm": right,
            }
        curves[sex] = curve if is_estimated else dict(zip(curve, starts, strict=True))
    form = "logistic" if weight is None else "double_normal"
    return {"form": form, "changes": _changes(controls, f"{gear} selectivity", years), **curves}


def _index(controls: Controls, name: str, gear: str, catchability: Settings, years: list[int]) -> Settings:
    return {
        "selectivity": gear,
        "timing": controls.timing[name],
        # A catchability that the program does not estimate stays at 1, whatever its prior.
        "catchability": catchability if controls.is_estimated[f"{name} catchability"] else 1.0,
        "catchability_changes": _changes(controls, f"{name} catchability", years),
    }


def _changes(controls: Controls, name: str, years: list[int]) -> list[int]:
    starts = controls.blocks[name]
    if starts[0] > years[0]:
        raise Refusal(
            f"The controls begin the first {name} block in {starts[0]}, but the data begin in {years[0]}. "
            f"Begin it in {years[0]}, or check that the two files belong together."
        )
    return [year for year in starts if years[0] < year <= years[-1]]
