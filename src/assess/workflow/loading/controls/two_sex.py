"""The two-sex program's controls as a model's settings."""

import math

from assess.readers.admb.two_sex_controls import Controls
from assess.workflow.loading.controls.shared import (
    FROM_DATA,
    MORTALITY_PRIOR_WEIGHT,
    Settings,
    changes,
    deviation_sds,
    penalty_sd,
    with_prior,
)

# These are written into IFOP's program, not its control file.
_CONVENTIONS = {
    "fishing_mortality_cap": round(math.exp(-0.2), 6),
    "equilibrium_plus_group": "survivors_only",
    "recruitment_deviations_sum_to_zero": True,
    "scenarios_scale_females_only": True,
}
_AGE_50_BOUNDS = [round(math.exp(limit), 6) for limit in (0.67, 1.94)]
_MALE_SHARE = round(math.exp(-0.69314), 7)
# The shorter program bounds the logarithm of each left width by these multiples of that of its start.
_LEFT_WIDTH_POWERS = (0.5, 1.2)


def model_settings(controls: Controls, years: list[int]) -> Settings:
    estimated = controls.is_estimated
    gears = ("fleet",) if controls.is_shorter else ("fleet", "survey")
    return {
        "spawning_timing": controls.timing["spawning"],
        "conventions": dict(_CONVENTIONS),
        "life_history": {sex: _life_history(controls, sex) for sex in controls.life_history},
        "recruitment": {
            "unfished_millions": dict(FROM_DATA),
            "steepness": controls.steepness,
            **deviation_sds(controls),
            "male_share": with_prior(0.5, controls.male_share_sd) if estimated["male share"] else _MALE_SHARE,
        },
        "selectivity": {gear: _selectivity(controls, gear, years) for gear in gears},
        "indices": {
            "cpue": _index(controls, "cpue", "fleet", dict(FROM_DATA), years),
            "survey": _index(controls, "survey", gears[-1], with_prior(*controls.survey_catchability_prior), years),
        },
    }


def _life_history(controls: Controls, sex: str) -> Settings:
    prior_sd = controls.life_history_sd | {"natural_mortality": penalty_sd(MORTALITY_PRIOR_WEIGHT)}
    return {
        name: with_prior(value, prior_sd[name]) if controls.is_estimated.get(name) else value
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
        curve: Settings
        if weight is None:
            curve = {"age_50": {"start": starts[0], "bounds": _AGE_50_BOUNDS}, "width": {"start": starts[1]}}
        else:
            right = with_prior(starts[2], penalty_sd(weight)) if weight else {"start": starts[2], "prior": "none"}
            curve = {
                "mode_mm": {"start": starts[0]},
                "left_width_mm": _bounded_width(starts[1]) if controls.is_shorter else {"start": starts[1]},
                "right_width_mm": right,
            }
        curves[sex] = curve if is_estimated else dict(zip(curve, starts, strict=True))
    form = "logistic" if weight is None else "double_normal"
    return {"form": form, "changes": changes(controls, f"{gear} selectivity", years), **curves}


def _bounded_width(start: float) -> Settings | float:
    bounds = sorted(round(min(start, 1e6) ** power, 6) for power in _LEFT_WIDTH_POWERS)
    return {"start": start, "bounds": bounds} if bounds[0] < bounds[1] else start


def _index(controls: Controls, name: str, gear: str, catchability: Settings, years: list[int]) -> Settings:
    return {
        "selectivity": gear,
        "timing": controls.timing[name],
        # A catchability that the program does not estimate stays at 1, whatever its prior.
        "catchability": catchability if controls.is_estimated[f"{name} catchability"] else 1.0,
        "catchability_changes": changes(controls, f"{name} catchability", years),
    }
