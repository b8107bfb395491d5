"""The length-structured program's controls as a model's settings."""

import math

from assess.errors import Refusal
from assess.readers.admb.length_controls import LengthControls
from assess.workflow.loading.controls.shared import FROM_DATA, Settings, changes, deviation_sds, with_prior

# These are written into IFOP's program, not its controls.
_CONVENTIONS = {
    "fishing_mortality_cap": round(math.exp(0.7), 6),
    "growth_at_midpoints": True,
    "first_year": "recent_cohorts_only",
    "recruitment_deviations_sum_to_zero": True,
}
_FLEET_CURVE_SD = 0.4
NOTE = (
    "The model is near the length-structured program, and not the same: it has no bias correction of the recruits, "
    "and centres the first year's deviations. Its results will differ from ADMB's."
)


def model_settings(controls: LengthControls, years: list[int], cohorts: int | None) -> Settings:
    estimated, life = controls.is_estimated, dict(controls.life_history)
    steepness = life.pop("steepness")
    if controls.recruitment_age != 1 and steepness != 1:
        raise Refusal("The controls recruit after more than a year, which assess lacks. Set that age, or h, to 1.")
    if estimated["egg survey catchability"]:
        raise Refusal("The controls fit the egg survey, which is not read. Set the phase of its q below zero.")
    sds = {
        name: controls.life_history_sd[name] for name in ("asymptotic_length_mm", "growth_rate", "recruit_length_mm")
    }
    free = {
        name: with_prior(value, sds[name]) if name in sds else {"start": value}
        for name, value in life.items()
        if estimated.get(name)
    }

    def selectivity(gear: str) -> Settings:
        curve: Settings = dict(controls.curve)
        if estimated[f"{gear} selectivity"]:
            for name in ("mode_mm", "left_width_mm"):
                curve[name] = with_prior(curve[name], _FLEET_CURVE_SD) if gear == "fleet" else {"start": curve[name]}
        if estimated[f"{gear} dome"]:
            width = curve["right_width_mm"]
            curve["right_width_mm"] = {
                "start": width,
                "bounds": [min(width, controls.curve["left_width_mm"]) / 10, 10 * width],
            }
        return {"form": "double_normal", "changes": changes(controls, f"{gear} selectivity", years), "combined": curve}

    def index(name: str, gear: str) -> Settings:
        median, sd = controls.catchability_priors[name]
        free = with_prior(median, sd) | (FROM_DATA if name == "cpue" else {})
        return {
            "selectivity": gear,
            "timing": controls.timing[name],
            "catchability": free if estimated[f"{name} catchability"] else median,
            "catchability_changes": changes(controls, f"{name} catchability", years),
        }

    exponent = {"start": controls.cpue_exponent} if estimated["cpue exponent"] else controls.cpue_exponent
    fixed_recruits = round(math.exp(controls.fixed_log_recruits), 6)
    return {
        "kind": "length_structured",
        "growth": "normal",
        "spawning_timing": controls.timing["spawning"],
        "conventions": dict(_CONVENTIONS),
        "life_history": {"combined": life | free},
        "recruitment": {
            "unfished_millions": dict(FROM_DATA) if estimated["unfished_millions"] else fixed_recruits,
            "steepness": steepness,
            **deviation_sds(controls),
            "initial_cohorts": cohorts,
        },
        "selectivity": {gear: selectivity(gear) for gear in ("fleet", "survey")},
        "indices": {"cpue": index("cpue", "fleet") | {"exponent": exponent}, "survey": index("survey", "survey")},
    }
