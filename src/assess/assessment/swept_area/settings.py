"""How a trawl survey's hauls are stratified. docs/reference/trawl-surveys.md explains each setting."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.strict import REMOVABLE, Positive, Strict

Latitudes = Annotated[list[Annotated[float, Field(ge=-90, le=90)]], Field(min_length=2, max_length=2)]
Depths = Annotated[list[Annotated[float, Field(ge=0)]], Field(min_length=2, max_length=2)]


class Stratum(Strict):
    """With no limits and no zone, it takes the hauls that bear its name."""

    latitudes: Latitudes | None = None
    depths_m: Depths | None = None
    zone: str | None = None
    area_km2: Positive | None = None


class SurveySettings(Strict):
    latitudes: Annotated[Latitudes | None, REMOVABLE] = None  # by default, report.latitudes
    depths_m: Annotated[Depths | None, REMOVABLE] = None
    latitude_step: Annotated[Annotated[float, Field(ge=0.1)] | None, REMOVABLE] = 2.0
    depth_step_m: Annotated[Annotated[float, Field(ge=5)] | None, REMOVABLE] = 100.0
    strata: dict[str, Stratum] = Field(default_factory=dict, max_length=500)
    omit: list[str] = Field(default_factory=list)  # surveys, by name
    blank_catches: Literal["zero", "missing"] | None = None
    least_coverage: Annotated[float, Field(gt=0, le=1)] = 0.8

    @property
    def has_areas(self) -> bool:
        return any(stratum.area_km2 for stratum in self.strata.values())

    @model_validator(mode="after")
    def _every_area_or_none(self) -> Self:
        if self.has_areas and (bare := [name for name, one in self.strata.items() if not one.area_km2]):
            raise ValueError(f"strata.{bare[0]} has no area_km2. Give every stratum its area, or none")
        return self
