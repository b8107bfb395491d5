"""Settings of yield curves and risk. docs/reference/production-settings.md explains each setting."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from assess.strict import REMOVABLE, Positive, Proportion, Seed, Strict

BASE_RECRUITMENT = "stock_recruit"
HYPOTHESES = (BASE_RECRUITMENT, "deterministic", "historical_mean")
_MOST_SIMULATED_YEARS = 50_000_000
_Spread = Annotated[Annotated[float, Field(ge=0, le=3)] | None, REMOVABLE]


class YieldSettings(Strict):
    recruits_millions: Annotated[Positive | None, REMOVABLE] = None  # by default, the fitted mean


class RiskSettings(Strict):
    limits: Annotated[list[Proportion], Field(min_length=1, max_length=100)] = Field(
        default_factory=lambda: [0.25, 0.3, 0.35]
    )
    main_limit: Proportion = 0.3
    level: Proportion = 0.1
    years: Annotated[int, Field(ge=2, le=200)] = 25
    replicates: Annotated[int, Field(ge=20, le=100_000)] = 600
    f_values: Annotated[int, Field(ge=5, le=200)] = 17
    highest_f: Positive = 0.8
    # By default, those of the fit.
    biomass_cv: _Spread = None
    recruitment_sd: _Spread = None
    seed: Seed = 1

    @model_validator(mode="after")
    def _main_limit_is_tabled(self) -> Self:
        if self.main_limit not in self.limits or self.limits != sorted(set(self.limits)):
            raise ValueError(f"limits must increase, and include main_limit ({self.main_limit:g})")
        if (total := self.replicates * self.years * self.f_values) > _MOST_SIMULATED_YEARS:
            raise ValueError(
                f"replicates times years times f_values is {total:,}, and the limit is {_MOST_SIMULATED_YEARS:,}; "
                "lower one of them"
            )
        return self
