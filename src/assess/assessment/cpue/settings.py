"""How a stock's catch rates are standardised. docs/reference/cpue.md explains each setting."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from assess.strict import REMOVABLE, Strict

Family = Literal["gamma", "lognormal", "mixed", "delta_gamma", "delta_lognormal", "tweedie"]
Source = Literal["catch_rates", "logbooks"]
Number = Literal[
    "year", "month", "quarter", "hold_capacity_m3", "depth_m", "duration_min", "catch_kg", "latitude", "longitude"
]
# A vessel's name is not among them, so that it can reach no result.
Label = Literal["month", "quarter", "vessel", "vessel_type", "hold_class", "fleet", "region", "zone", "area"]
YEAR, VESSEL = "year", "vessel"
WITH_ZEROS = ("delta_gamma", "delta_lognormal", "tweedie")


class Range(Strict):
    above: float | None = None
    below: float | None = None


class Filters(Strict):
    ranges: dict[Number, Annotated[Range | None, REMOVABLE]] = Field(default_factory=dict)
    exclude: dict[Literal["year"] | Label, list[str | int]] = Field(default_factory=dict)
    least_per_vessel: Annotated[int, Field(ge=1)] = 1
    least_per_year: Annotated[int, Field(ge=1)] = 1


class Classes(Strict):
    """A factor that is made from a column: a number cut at `breaks`, or labels gathered in `groups`."""

    label: str
    column: Number | Label
    breaks: list[float] | None = None  # each is the top of its class
    groups: dict[str, list[str | int]] | None = None
    recorded: Label | None = None  # a column that already holds the class, where the records have it

    @model_validator(mode="after")
    def _one_way_to_class(self) -> Self:
        if bool(self.breaks) == bool(self.groups):
            raise ValueError("give either breaks or groups")
        if self.breaks and (self.breaks != sorted(set(self.breaks)) or self.column not in get_args(Number)):
            raise ValueError("breaks must increase, and need a column of numbers")
        members = [str(member).lower() for group in (self.groups or {}).values() for member in group]
        if len(members) != len(set(members)):
            raise ValueError("a label is in two groups. Yours add to the bundled ones: empty those with NAME = []")
        return self


class CpueSettings(Strict):
    family: Family = "gamma"
    factors: list[str] = Field(default_factory=lambda: ["month", VESSEL])  # after the year, in order
    stepwise: bool = False
    records: Annotated[list[Source], Field(min_length=1)] = Field(default_factory=lambda: list(get_args(Source)))
    effort: Literal["trip", "record", "hour"] = "trip"
    catch_unit: Literal["t", "kg"] = "t"
    classes: dict[str, Classes] = Field(default_factory=dict)
    filters: Filters = Filters()

    @property
    def fixed_factors(self) -> list[str]:
        return [YEAR, *(name for name in self.factors if (name, self.family) != (VESSEL, "mixed"))]

    @property
    def uses_vessels(self) -> bool:
        return self.family == "mixed" or VESSEL in self.factors or self.filters.least_per_vessel > 1

    @model_validator(mode="after")
    def _factors_exist(self) -> Self:
        known = [*get_args(Label), *self.classes]
        for name in self.factors:
            if name not in known or self.factors.count(name) > 1:
                raise ValueError(f"factors has '{name}'. After the year, each may be once: {', '.join(known)}")
        if taken := {YEAR, VESSEL, "rate"} & set(self.classes):
            raise ValueError(f"classes.{min(taken)} needs another name")
        return self
