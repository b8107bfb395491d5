"""What IFOP's ADMB control values mean as an edition's settings."""

from assess.errors import Refusal
from assess.readers.admb.inputs import AdmbInputs
from assess.readers.admb.length_controls import LengthControls
from assess.readers.admb.one_sex_controls import OneSexControls
from assess.workflow.loading.controls import length_structured, one_sex, two_sex
from assess.workflow.loading.controls.shared import Settings
from assess.workflow.loading.controls.starts import fill_starts

_SPR_PENALTY_WEIGHT = 1000


def settings_from_controls(inputs: AdmbInputs) -> Settings:
    """The `model` and `advice` tables that make assess compute what IFOP's program does."""
    controls = inputs.controls
    if not (controls and controls.estimates and controls.is_estimated["fishing mortality"]):
        raise Refusal(
            "The controls turn estimation off, so they define no assessment. "
            "Set their estimate switch to 1 and the phase of F above zero."
        )
    advice: Settings = {}
    if isinstance(controls, LengthControls):
        model = length_structured.model_settings(controls, inputs.years, inputs.ages)
    else:
        advice["spr_targets"] = sorted(set(controls.spr_targets))
        if isinstance(controls, OneSexControls):
            model = one_sex.model_settings(controls, inputs.years)
        else:
            model = two_sex.model_settings(controls, inputs.years)
        spr_variance = 1 / (2 * _SPR_PENALTY_WEIGHT) if controls.is_estimated["reference F"] else 0.0
        model["conventions"] |= {"spr_target_variance": spr_variance}
        model = {"kind": "age_structured", "ages": inputs.ages, **model}
    fill_starts(model, inputs.datasets)
    return {"model": model, "advice": advice}
