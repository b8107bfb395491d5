"""The design of a management strategy evaluation. docs/reference/strategy-evaluation.md explains each setting."""

import hashlib
import json
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from assess.strict import REMOVABLE, Positive, Proportion, Strict, YearFraction

T = TypeVar("T")
NotNegative = Annotated[float, Field(ge=0)]
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")]
Pairs = list[Annotated[list[str], Field(min_length=2, max_length=2)]]
WHOLE_PROJECTION = "all"


def _without_removed(entries: Any) -> Any:
    return {name: one for name, one in entries.items() if one != "none"} if isinstance(entries, dict) else entries


# "none" removes an inherited entry.
Named = Annotated[dict[Name, T], BeforeValidator(_without_removed)]


class Labelled(Strict):
    label: str


class OperatingModel(Labelled):
    """The edition's model with a few things changed, and fitted again."""

    model: dict[str, Any] = Field(default_factory=dict)
    unreported_t: NotNegative = 0.0
    omit_indices: list[str] = Field(default_factory=list)
    recruitment_sd: NotNegative | None = None  # by default, the model's
    recruitment_autocorrelation: Annotated[float, Field(ge=0, lt=1)] = 0.0
    parameter_uncertainty: bool = True
    observation_error: bool = True


class Ramp(Labelled):
    """F/F_RMS against BD/BD_RMS: straight between the points, and flat beyond them."""

    kind: Literal["ramp"]
    points: Annotated[list[Annotated[list[NotNegative | str], Field(min_length=2, max_length=2)]], Field(min_length=1)]
    assumed: Named[NotNegative] = Field(default_factory=dict)  # values that the points name

    @property
    def corners(self) -> list[tuple[float, float]]:
        values = [[self.assumed[one] if isinstance(one, str) else one for one in point] for point in self.points]
        return [(biomass, fishing) for biomass, fishing in values]

    @model_validator(mode="after")
    def _points_are_in_order(self) -> Self:
        named = {one for point in self.points for one in point if isinstance(one, str)}
        if unknown := named - set(self.assumed):
            raise ValueError(f"points names '{min(unknown)}', which assumed does not give")
        if unused := set(self.assumed) - named:
            raise ValueError(f'no point uses assumed.{min(unused)}; check its spelling, or set it to "none"')
        biomass = [corner[0] for corner in self.corners]
        if biomass != sorted(biomass):
            raise ValueError("points must be [BD/BD_RMS, F/F_RMS] pairs, in rising order of the first")
        return self


class SurveyRule(Labelled):
    """A straight line on a survey. Without coefficients, it is fitted to an edition's quotas and surveys."""

    kind: Literal["survey_rise", "survey_level"]
    series: str
    intercept: float | None = None
    slope: float | None = None
    fitted_to_edition: int | None = None
    ramp_below: NotNegative = 0.0

    @model_validator(mode="after")
    def _whole_line(self) -> Self:
        if (self.intercept is None) != (self.slope is None):
            raise ValueError("give both intercept and slope, or neither")
        if self.ramp_below and self.kind != "survey_level":
            raise ValueError("only a survey_level rule has ramp_below")
        return self


class Procedure(Labelled):
    """The rule of each milestone. A ramp runs the assessment."""

    kind: Literal["managed", "perfect_knowledge", "no_fishing"] = "managed"
    initial: Annotated[str | None, REMOVABLE] = None
    revised: Annotated[str | None, REMOVABLE] = None
    # The share of the initial CBA that a revision cannot go below.
    revision_floor: Annotated[float, Field(ge=0, le=1)] = 0.0

    @model_validator(mode="after")
    def _has_its_rules(self) -> Self:
        if self.kind == "managed" and not self.initial:
            raise ValueError("give the rule of its initial milestone")
        if (self.kind != "managed" and self.revised) or (self.kind == "no_fishing" and self.initial):
            raise ValueError(f"a {self.kind} procedure has no such milestone")
        if self.revision_floor and not self.revised:
            raise ValueError("revision_floor needs a revised rule")
        return self


class Metric(Labelled):
    kind: Literal["probability", "always", "mean", "variability"]
    of: Literal["cba_t", "catch_t", "biomass_ratio", "fishing_ratio"] = "cba_t"
    biomass_ratio_above: float | None = None
    fishing_ratio_below: float | None = None
    cba_above_t: float | None = None
    periods: Annotated[list[str], Field(min_length=1)] = Field(default_factory=lambda: [WHOLE_PROJECTION])

    @model_validator(mode="after")
    def _conditions_suit_the_kind(self) -> Self:
        limits = self.biomass_ratio_above, self.fishing_ratio_below, self.cba_above_t
        if any(limit is not None for limit in limits) != (self.kind in ("probability", "always")):
            raise ValueError(
                "the kinds probability and always, and only they, need biomass_ratio_above, fishing_ratio_below "
                "or cba_above_t"
            )
        if self.of != "cba_t" and self.kind not in ("mean", "variability"):
            raise ValueError("only the kinds mean and variability have the setting of")
        return self


class Period(Labelled):
    first: Annotated[int, Field(ge=1)]
    last: Annotated[int, Field(ge=1)]


class Cycle(Strict):
    """What every procedure shares."""

    initial_timing: YearFraction = 0.7
    revised_timing: YearFraction = 0.45
    risk: Proportion = 0.5
    recruitment_years: Annotated[int, Field(ge=0)] = 5
    highest_fishing_mortality: Positive = 3.0
    arrivals: dict[str, YearFraction] = Field(default_factory=dict)  # when an index's new value is at hand
    discontinued: list[str] = Field(default_factory=list)  # indices, with their lengths

    @model_validator(mode="after")
    def _revision_comes_first(self) -> Self:
        if self.revised_timing >= self.initial_timing:
            raise ValueError("revised_timing must come before initial_timing, when the next year is advised")
        return self


class Quick(Strict):
    """What --quick changes."""

    edition: int | None = None
    lengths_from_edition: Annotated[int | None, REMOVABLE] = None
    simulations: Annotated[int, Field(ge=2, le=100_000)] = 10
    operating_models: list[str] | None = None


class MseSettings(Strict):
    edition: int | None = None  # by default, the latest
    simulations: Annotated[int, Field(ge=2, le=100_000)] = 100
    years: Annotated[int, Field(ge=2, le=100)] = 20
    seed: Annotated[int, Field(ge=0)] = 1
    cycle: Cycle = Cycle()
    quick: Quick = Quick()
    operating_models: Named[OperatingModel]
    rules: Named[Annotated[Ramp | SurveyRule, Field(discriminator="kind")]] = Field(default_factory=dict)
    procedures: Named[Procedure]
    periods: Named[Period] = Field(default_factory=dict)
    metrics: Named[Metric]
    comparisons: Pairs = Field(default_factory=list)  # of procedures
    trade_offs: Pairs = Field(default_factory=list)  # of metrics

    @property
    def spans(self) -> dict[str, tuple[int, int]]:
        """The first and last projected year of each period, counted from 1."""
        return {name: (one.first, one.last) for name, one in self.periods.items()} | {WHOLE_PROJECTION: (1, self.years)}

    def procedure_key(self, name: str) -> str:
        """The same for two procedures only if they act alike."""
        one = self.procedures[name]
        rules = [
            self.rules[rule].model_dump(exclude={"label"}) if rule else None for rule in (one.initial, one.revised)
        ]
        return hashlib.sha256(json.dumps([one.kind, one.revision_floor, rules]).encode()).hexdigest()[:12]

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        for table in ("operating_models", "procedures", "metrics"):
            if not getattr(self, table):
                raise ValueError(f"{table} needs at least one entry")
        if WHOLE_PROJECTION in self.periods:
            raise ValueError(f"periods.{WHOLE_PROJECTION} is always the whole projection; choose another name")
        for name, (first, last) in self.spans.items():
            if not first <= last <= self.years:
                raise ValueError(f"periods.{name} must run forwards, within the {self.years} years projected")
        for name, metric in self.metrics.items():
            _check_among(f"metrics.{name}.periods", metric.periods, self.spans)
            if metric.kind == "variability" and any(len(set(self.spans[one])) == 1 for one in metric.periods):
                raise ValueError(f"metrics.{name} is a variability, which needs periods of two years or more")
        for name, procedure in self.procedures.items():
            first_kinds = ("ramp", "survey_level") if procedure.kind == "managed" else ("ramp",)
            for milestone, kinds in (("initial", first_kinds), ("revised", ("ramp", "survey_rise"))):
                if rule := getattr(procedure, milestone):
                    suitable = {key: one for key, one in self.rules.items() if one.kind in kinds}
                    _check_among(f"procedures.{name}.{milestone}", [rule], suitable)
        if len(set(map(tuple, self.comparisons))) < len(self.comparisons):
            raise ValueError("comparisons has the same pair twice")
        _check_among("comparisons", [name for pair in self.comparisons for name in pair], self.procedures)
        _check_among("trade_offs", [name for pair in self.trade_offs for name in pair], self.metrics)
        return self


def _check_among(setting: str, names: list[str], known: Mapping[str, object]) -> None:
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"{setting} names '{unknown[0]}'; use one of: {', '.join(known) or '(there are none)'}")
