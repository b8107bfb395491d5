"""What a committee asks of an assessment. docs/reference/settings.md explains each setting."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from assess.strict import REMOVABLE, Positive, Proportion, Strict

STATUS_QUO = "Fsq"
MEAN_RECRUITMENT, RECENT_RECRUITMENT = "mean", "recent"
# Projected beside the strategies. They give no CBA.
NO_FISHING, CURRENT_F = "no_fishing", "current_f"


def strategy_name(spr: float) -> str:
    return f"F{100 * spr:g}"


class Zones(Strict):
    """Limits of BD/BD_RMS and of F/F_RMS."""

    depleted_below: Positive
    overexploited_below: Positive
    underexploited_above: Positive
    overfishing_above: Positive = 1.0
    fully_exploited_f_band: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.depleted_below < self.overexploited_below < self.underexploited_above:
            raise ValueError("depleted_below, overexploited_below and underexploited_above must increase")
        if (band := self.fully_exploited_f_band) and band[0] >= band[1]:
            raise ValueError("fully_exploited_f_band must be [lower, upper]")
        return self


class RecruitsOf(Strict):
    """The recruitment that the model estimates for one year."""

    year: int


_SPAN = re.compile(r"(?P<first>\d{4})(?P<to>\s*-\s*(?P<last>\d{4})?)?|last\s*(?P<count>[1-9]\d{0,2})", re.ASCII)


def _as_span(text: Any) -> str:
    if not isinstance(text, str) or not (found := _SPAN.fullmatch(text.strip().replace("\N{EN DASH}", "-"))):
        raise ValueError('write the years as "2017-2021", as "2017-" to run to the last one, or as "last 5"')
    if found["last"] and found["last"] < found["first"]:
        raise ValueError(f'the earlier year comes first: "{found["last"]}-{found["first"]}"')
    return found[0]


class RecruitsOver(Strict):
    """The mean of the recruitments that the model estimates for a span of years."""

    # One key, so that a later file's span replaces an earlier one's whole.
    years: Annotated[str, BeforeValidator(_as_span)]
    average: Literal["arithmetic", "geometric"] = "arithmetic"

    def limits(self, last_fitted: int) -> tuple[int, int]:
        found = _SPAN.fullmatch(self.years)
        assert found
        if found["count"]:
            return last_fitted - int(found["count"]) + 1, last_fitted
        return int(found["first"]), int(found["last"] or (last_fitted if found["to"] else found["first"]))


def _multiple_or_year(value: Any) -> str:
    if isinstance(value, RecruitsOver) or (isinstance(value, dict) and "years" in value):
        return "(years)"
    return "(year)" if isinstance(value, dict | RecruitsOf) else "(multiple)"


_OfYear = Annotated[RecruitsOf, Tag("(year)")]
_OfYears = Annotated[RecruitsOver, Tag("(years)")]
Low = Annotated[
    Annotated[float, Field(ge=0, lt=1), Tag("(multiple)")] | _OfYear | _OfYears, Discriminator(_multiple_or_year)
]
High = Annotated[
    Annotated[float, Field(gt=1), Tag("(multiple)")] | _OfYear | _OfYears, Discriminator(_multiple_or_year)
]


class CarryOver(Strict):
    """The most of last year's quota that may be caught this year. A depleted stock is allowed none."""

    share: Proportion
    overexploited_share: Proportion
    from_year: int = 0
    previous_quota_t: Positive | None = None  # in place of the quota that was loaded


class AdviceSettings(Strict):
    msy_spr: Proportion
    msy_depletion: Proportion
    unfished_biomass: Literal["equilibrium", "dynamic"] = "equilibrium"
    # By default, each year is judged by the F_RMS of its own selectivity.
    history_under_last_selectivity: bool | None = None
    zones: Zones
    last_year_is_preliminary: bool = False
    fixed_mortalities: dict[str, Positive] = Field(default_factory=dict)
    spr_targets: list[Proportion] = Field(default_factory=list, max_length=100)
    status_quo_spr: Annotated[Proportion | None, REMOVABLE] = None
    risks: list[Proportion] = Field(default_factory=lambda: [0.1, 0.2, 0.3, 0.4, 0.5], max_length=100)
    advised_risks: Annotated[list[Proportion], Field(min_length=2, max_length=2)] = Field(
        default_factory=lambda: [0.1, 0.2]
    )
    discard_rate: Annotated[float, Field(ge=0, lt=1)] = 0.0
    discards_from_median: bool = False
    carry_over: Annotated[CarryOver | None, REMOVABLE] = None
    legal_range_floor: Annotated[Proportion | None, REMOVABLE] = None
    projection_years: Annotated[int, Field(ge=1, le=100)] = 10
    base_recruitment: Annotated[RecruitsOver | None, REMOVABLE] = None  # by default, the stock-recruit curve's
    low_recruitment: Low = 0.5
    high_recruitment: High = 1.5
    cba_by_recruitment: bool = False

    @property
    def msy_strategy(self) -> str:
        return strategy_name(self.msy_spr)

    @property
    def strategies(self) -> dict[str, float]:
        """The share of unfished spawning per recruit that each constant F leaves."""
        named = {strategy_name(spr): spr for spr in sorted({*self.spr_targets, self.msy_spr})}
        return named | ({STATUS_QUO: self.status_quo_spr} if self.status_quo_spr else {})

    @property
    def recruitment_levels(self) -> dict[str, float | RecruitsOf | RecruitsOver]:
        """A number is a multiple of the base."""
        return {
            "low": self.low_recruitment,
            MEAN_RECRUITMENT: self.base_recruitment or 1.0,
            "high": self.high_recruitment,
        }

    @model_validator(mode="after")
    def _advised_range_is_tabled(self) -> Self:
        if self.risks != sorted(set(self.risks)):
            raise ValueError("risks must increase")
        if not set(self.advised_risks) <= set(self.risks) or self.advised_risks != sorted(self.advised_risks):
            raise ValueError(f"advised_risks must be [lower, upper], both taken from risks {self.risks}")
        if unknown := set(self.fixed_mortalities) - set(self.strategies):
            raise ValueError(f"fixed_mortalities.{min(unknown)} is none of the strategies {', '.join(self.strategies)}")
        return self
