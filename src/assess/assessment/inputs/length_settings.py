"""What defines a length-structured model. docs/reference/settings.md explains each setting."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from assess.assessment.fitting.settings import Parameter
from assess.assessment.inputs.model_settings import (
    BySex,
    Changes,
    DoubleNormal,
    Flat,
    ModelSettings,
    Recruitment,
    SharedConventions,
    SharedSettings,
)
from assess.strict import REMOVABLE, Strict

GROWTH_SPREAD = {"normal": "growth_cv", "gamma": "growth_scale_mm"}


class LengthLifeHistory(Strict):
    asymptotic_length_mm: Parameter
    growth_rate: Parameter
    growth_cv: Annotated[Parameter | None, REMOVABLE] = None
    growth_scale_mm: Annotated[Parameter | None, REMOVABLE] = None
    recruit_length_mm: Parameter
    recruit_length_sd_mm: Parameter
    natural_mortality: Parameter


class LengthLogisticCurve(Strict):
    length_50_mm: Parameter
    width_mm: Parameter


class LengthLogistic(BySex[LengthLogisticCurve]):
    form: Literal["logistic"]
    changes: Changes = Field(default_factory=list)


class LengthRecruitment(Recruitment):
    initial_cohorts: Annotated[int, Field(ge=1, le=50)] = 4


class LengthConventions(SharedConventions):
    growth_at_midpoints: bool = False
    first_year: Literal["equilibrium", "recent_cohorts_only"] = "equilibrium"


class LengthModelSettings(SharedSettings):
    kind: Literal["length_structured"]
    growth: Literal["normal", "gamma"]
    life_history: BySex[LengthLifeHistory]
    recruitment: LengthRecruitment
    selectivity: dict[str, Annotated[LengthLogistic | DoubleNormal | Flat, Field(discriminator="form")]]
    conventions: LengthConventions = LengthConventions()

    @model_validator(mode="after")
    def _growth_is_defined(self) -> Self:
        if self.sexes != ["combined"]:
            raise ValueError("the length-structured model has one sex: give life_history.combined alone")
        for form, name in GROWTH_SPREAD.items():
            is_given = getattr(self.life_history.combined, name) is not None
            if is_given != (form == self.growth):
                remedy = f'does not use {name}; set it to "none"' if is_given else f"needs {name}"
                raise ValueError(f"{self.growth} growth {remedy} in life_history.combined")
        if self.conventions.growth_at_midpoints and self.growth != "normal":
            raise ValueError("conventions.growth_at_midpoints is for normal growth only; set it to false")
        return self


def _kind(value: Any) -> str:
    kind = value.get("kind", "age_structured") if isinstance(value, dict) else getattr(value, "kind", None)
    return f"({kind})"


AnyModel = Annotated[
    Annotated[ModelSettings, Tag("(age_structured)")] | Annotated[LengthModelSettings, Tag("(length_structured)")],
    Discriminator(
        _kind,
        custom_error_type="kind",
        custom_error_message="kind must be age_structured, length_structured or age_production",
    ),
]
