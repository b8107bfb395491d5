"""What defines an age-structured production model. docs/reference/production-settings.md explains each setting."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.assessment.fitting.settings import Estimated, Parameter, start_of
from assess.strict import Positive, Strict, YearFraction

Weights = Annotated[list[Positive], Field(min_length=2, max_length=200)]
Shares = list[Annotated[float, Field(ge=0, le=1)]]
Steepness = Annotated[float, Field(gt=0.2, le=1)]


class AtAge(Strict):
    january_weight_g: Weights
    catch_weight_g: Weights
    spawning_weight_g: Weights
    maturity: Shares
    selectivity: Shares


class ProductionIndex(Strict):
    timing: YearFraction
    ages: Annotated[list[int], Field(min_length=2, max_length=2)]
    weight_g: Weights
    catchability: Positive | None = None  # by default, the one that fits best


class ProductionRecruitment(Strict):
    virgin_biomass_t: Parameter
    steepness: Parameter
    deviation_sd: Annotated[float, Field(ge=0)] = 0.2
    deviation_limits: Annotated[list[Positive], Field(min_length=2, max_length=2)] = Field(
        default_factory=lambda: [0.5, 3.0]
    )

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        bounds = self.steepness.bounds if isinstance(self.steepness, Estimated) else None
        if not all(0.2 < value <= 1 for value in (start_of(self.steepness), *(bounds or []))):
            raise ValueError("steepness and its bounds must be above 0.2, and at most 1")
        if not self.deviation_limits[0] < 1 < self.deviation_limits[1]:
            raise ValueError("deviation_limits are multiples of the expected recruits: one below 1, and one above")
        return self

    @property
    def assumed(self) -> list[str]:
        return [name for name in ("virgin_biomass_t", "steepness") if not isinstance(getattr(self, name), Estimated)]


class Growth(Strict):
    """For Beverton and Holt's yield per recruit. The weight at the asymptote is fitted to the last two lists."""

    asymptotic_length_mm: Positive
    growth_rate: Positive
    age_at_zero_length: float
    recruit_length_mm: Positive
    first_capture_length_mm: Positive
    mean_length_mm: Weights
    mean_weight_g: Weights

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.recruit_length_mm <= self.first_capture_length_mm < self.asymptotic_length_mm:
            raise ValueError("recruit_length_mm, first_capture_length_mm and asymptotic_length_mm must increase")
        if len(self.mean_length_mm) != len(self.mean_weight_g):
            raise ValueError("mean_length_mm and mean_weight_g must be equally long")
        return self


class ProductionSettings(Strict):
    kind: Literal["age_production"]
    natural_mortality: Positive
    spawning_timing: YearFraction
    plus_group: bool = True
    at_age: AtAge
    recruitment: ProductionRecruitment
    indices: dict[str, ProductionIndex] = Field(default_factory=dict)
    growth: Growth | None = None

    @property
    def ages(self) -> int:
        return len(self.at_age.january_weight_g)

    @model_validator(mode="after")
    def _one_value_for_each_age(self) -> Self:
        lists = {f"at_age.{name}": values for name, values in self.at_age}
        for name, values in (
            lists | {f"indices.{key}.weight_g": one.weight_g for key, one in self.indices.items()}
        ).items():
            if len(values) != self.ages or not any(values):
                raise ValueError(f"{name} needs {self.ages} values, as january_weight_g has, and not all zero")
        for name, index in self.indices.items():
            if not 1 <= index.ages[0] <= index.ages[1] <= self.ages:
                raise ValueError(f"indices.{name}.ages must be [first, last], from 1 to {self.ages}")
        return self


class Assumptions(Strict):
    """The other values that are tried for K and h, where they are assumed."""

    virgin_biomass_multiples: list[Positive] = Field(default_factory=lambda: [0.75, 1.5], max_length=30)
    steepness: list[Steepness] = Field(default_factory=lambda: [0.45, 0.75], max_length=30)
