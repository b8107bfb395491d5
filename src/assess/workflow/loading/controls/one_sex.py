"""The one-sex program's controls as a model's settings."""

import math

from assess.errors import Refusal
from assess.readers.admb.one_sex_controls import OneSexControls
from assess.workflow.loading.controls.shared import (
    FROM_DATA,
    MORTALITY_PRIOR_WEIGHT,
    Settings,
    changes,
    deviation_sds,
    penalty_sd,
    with_prior,
)

# These are written into IFOP's program, not its controls.
_CONVENTIONS = {
    "fishing_mortality_cap": round(math.exp(0.7), 6),
    "early_fishing_penalty": 1000.0,
    "projected_plus_group": "entrants_only",
    "recruitment_deviations_sum_to_zero": True,
}
# ADMB leaves the files' own starts by phases. Without phases, those can end with a flat selectivity.
_CURVE_START = {"age_50": {"start": 1.0}, "width": {"start": 0.37}}


def model_settings(controls: OneSexControls, years: list[int]) -> Settings:
    estimated, life = controls.is_estimated, dict(controls.life_history)
    if controls.recruitment_form == "ricker":
        raise Refusal("The controls ask for Ricker recruitment, which assess lacks. Set that option to 1 or 3.")
    steepness = life.pop("steepness")
    # The program ignores the phases of L∞ and k, and gives the two spreads no prior.
    when_estimated = {
        "first_age_length_mm": with_prior(life["first_age_length_mm"], controls.life_history_sd["first_age_length_mm"]),
        "natural_mortality": with_prior(life["natural_mortality"], penalty_sd(MORTALITY_PRIOR_WEIGHT)),
    } | {name: {"start": life[name], "prior": "none"} for name in ("length_sd_mm", "length_cv")}

    def selectivity(gear: str) -> Settings:
        is_estimated = estimated[f"{gear} selectivity"]
        if gear == "survey" and not is_estimated:
            return {"form": "flat"}
        fixed = dict(zip(_CURVE_START, controls.curves[gear], strict=True))
        blocks = changes(controls, f"{gear} selectivity", years)
        return {"form": "logistic", "changes": blocks, "combined": _CURVE_START if is_estimated else fixed}

    def index(name: str, gear: str, timing: float) -> Settings:
        median, sd = controls.catchability_priors[name]
        free = with_prior(median, sd) | (FROM_DATA if name == "cpue" else {})
        return {
            "selectivity": gear,
            "timing": timing,
            "catchability": free if estimated[f"{name} catchability"] else median,
            "catchability_changes": changes(controls, f"{name} catchability", years),
        }

    exponent = {"start": controls.cpue_exponent} if estimated["cpue exponent"] else controls.cpue_exponent
    fixed_recruits = round(math.exp(controls.fixed_log_recruits), 6)
    return {
        "spawning_timing": controls.spawning_timing,
        "conventions": dict(_CONVENTIONS),
        "life_history": {"combined": life | {name: one for name, one in when_estimated.items() if estimated[name]}},
        "recruitment": {
            "unfished_millions": dict(FROM_DATA) if estimated["unfished_millions"] else fixed_recruits,
            "steepness": steepness if controls.recruitment_form == "beverton_holt" else 1.0,
            **deviation_sds(controls),
        },
        "selectivity": {gear: selectivity(gear) for gear in ("fleet", "survey")},
        "indices": {
            # The program takes the CPUE at the end of the year, whatever the controls say.
            "cpue": index("cpue", "fleet", 1.0) | {"exponent": exponent},
            "survey": index("survey", "survey", controls.survey_timing),
        },
    }
