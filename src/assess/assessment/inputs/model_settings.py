"""What defines a model, and the age-structured one. docs/reference/settings.md explains each setting."""

from collections.abc import Mapping
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from assess.assessment.fitting.settings import Estimated, Parameter, start_of
from assess.strict import REMOVABLE, Strict, YearFraction

FLEET = "fleet"
MATURE = "mature"  # in place of a gear, for an index of the spawners of both sexes
T = TypeVar("T")


def _increasing(years: list[int]) -> list[int]:
    if years != sorted(set(years)):
        raise ValueError("the years must increase")
    return years


# The years in which a new block begins. The first block begins with the data.
Changes = Annotated[list[int], AfterValidator(_increasing)]


class BySex(Strict, Generic[T]):
    male: T | None = None
    female: T | None = None
    combined: T | None = None

    def by_sex(self) -> dict[str, T]:
        given = {"male": self.male, "female": self.female, "combined": self.combined}
        return {sex: value for sex, value in given.items() if value is not None}


class LifeHistory(Strict):
    asymptotic_length_mm: Parameter
    growth_rate: Parameter
    first_age_length_mm: Parameter
    # The sd of length at age is length_sd_mm plus length_cv times the mean.
    length_cv: Annotated[Parameter | None, REMOVABLE] = None
    length_sd_mm: Annotated[Parameter | None, REMOVABLE] = None
    natural_mortality: Parameter

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if start_of(self.first_age_length_mm) >= start_of(self.asymptotic_length_mm):
            raise ValueError("first_age_length_mm must be below asymptotic_length_mm")
        if not (self.length_cv or self.length_sd_mm):
            raise ValueError("give length_cv, length_sd_mm, or both")
        return self


class LogisticCurve(Strict):
    age_50: Parameter
    width: Parameter


class DoubleNormalCurve(Strict):
    mode_mm: Parameter
    left_width_mm: Parameter
    right_width_mm: Parameter


class Logistic(BySex[LogisticCurve]):
    form: Literal["logistic"]
    changes: Changes = Field(default_factory=list)


class DoubleNormal(BySex[DoubleNormalCurve]):
    form: Literal["double_normal"]
    changes: Changes = Field(default_factory=list)


class Flat(Strict):
    form: Literal["flat"]


Selectivity = Annotated[Logistic | DoubleNormal | Flat, Field(discriminator="form")]


class Index(Strict):
    selectivity: str
    timing: YearFraction
    catchability: Parameter
    catchability_changes: Changes = Field(default_factory=list)
    exponent: Parameter = 1.0


class Recruitment(Strict):
    unfished_millions: Parameter
    steepness: Annotated[float, Field(gt=0.2, le=1)] = 1.0
    # Zero turns the deviations off.
    deviation_sd: Annotated[float, Field(ge=0)] = 0.6
    initial_deviation_sd: Annotated[float, Field(ge=0)] = 0.6
    male_share: Parameter = 0.5

    @model_validator(mode="after")
    def _share_below_one(self) -> Self:
        share = self.male_share
        bounds = share.bounds if isinstance(share, Estimated) else None
        if max([start_of(share), *(bounds or [])]) >= 1:
            raise ValueError("male_share and its bounds must be below 1")
        return self


class SharedConventions(Strict):
    """Departures from the textbook that exist to reproduce published numbers. All are off by default."""

    fishing_mortality_cap: Annotated[Annotated[float, Field(ge=0.01)] | None, REMOVABLE] = None
    early_fishing_penalty: Annotated[float, Field(ge=0)] = 0.0
    recruitment_deviations_sum_to_zero: bool = False
    spr_target_variance: Annotated[float, Field(ge=0)] = 0.0
    per_recruit_spawning_timing: Annotated[YearFraction | None, REMOVABLE] = None
    survey_proportions_offset: Annotated[float, Field(ge=0)] = 0.0


class Conventions(SharedConventions):
    equilibrium_plus_group: Literal["textbook", "survivors_only"] = "textbook"
    projected_plus_group: Literal["textbook", "entrants_only"] = "textbook"
    scenarios_scale_females_only: bool = False


class SharedSettings(Strict):
    """What the age-structured and the length-structured model have in common."""

    spawning_timing: YearFraction
    life_history: BySex[Any]
    recruitment: Recruitment
    selectivity: Mapping[str, Any]
    indices: dict[str, Index] = Field(default_factory=dict)
    conventions: SharedConventions

    @property
    def sexes(self) -> list[str]:
        """The spawning sex comes last."""
        return list(self.life_history.by_sex())

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.sexes not in (["male", "female"], ["combined"]):
            raise ValueError("life_history needs either male and female, or combined")
        if FLEET not in self.selectivity:
            raise ValueError(f"selectivity.{FLEET} is missing")
        if FLEET in self.indices:
            raise ValueError(f"an index cannot be named {FLEET}, which stands for the catch")
        for gear, selectivity in self.selectivity.items():
            if not isinstance(selectivity, Flat) and list(selectivity.by_sex()) != self.sexes:
                raise ValueError(f"selectivity.{gear} needs a curve for each of: {', '.join(self.sexes)}")
        for name, index in self.indices.items():
            if index.selectivity not in (*self.selectivity, MATURE):
                known = ", ".join([*self.selectivity, MATURE])
                raise ValueError(f"indices.{name}.selectivity is '{index.selectivity}'; use one of: {known}")
        if unused := set(self.selectivity) - {FLEET, *(index.selectivity for index in self.indices.values())}:
            raise ValueError(f"selectivity.{min(unused)} is not used by any index; check its spelling")
        return self


def _without_removed(gears: Any) -> Any:
    return {gear: one for gear, one in gears.items() if one != "none"} if isinstance(gears, dict) else gears


class ModelSettings(SharedSettings):
    kind: Literal["age_structured"] = "age_structured"
    ages: Annotated[int, Field(ge=2, le=200)]
    life_history: BySex[LifeHistory]
    selectivity: Annotated[dict[str, Selectivity], BeforeValidator(_without_removed)]
    conventions: Conventions = Conventions()
