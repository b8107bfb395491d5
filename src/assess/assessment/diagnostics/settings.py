"""Which diagnostics a report has, and its scenarios. docs/reference/diagnostics.md explains each setting."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from assess.assessment.inputs.weights import Omitted, Weighting, Weights
from assess.strict import Positive, Strict, YearKey

# Half the 95 % point of a chi-square with one degree of freedom.
SIGNIFICANT_RISE = 1.92
_MOST_DRAWS = 400_000
Correction = Literal["observed_catch", "observed_shares", "ramp", "constant"]


def _usual_weightings() -> list[Weighting]:
    return ["mcallister_ianelli", "francis"]


class DiagnosticSettings(Strict):
    peels: Annotated[int, Field(ge=0, le=30)] = 5
    # For long-lived species, from Hurtado-Ferro et al. (2015).
    rho_limits: Annotated[list[float], Field(min_length=2, max_length=2)] = Field(default_factory=lambda: [-0.15, 0.2])
    profile_steps: Annotated[int, Field(ge=0, le=50)] = 4
    jitters: Annotated[int, Field(ge=0, le=1000)] = 10
    weightings: list[Weighting] = Field(default_factory=_usual_weightings)
    conventions: bool = True
    chains: Annotated[int, Field(ge=2, le=64)] = 4
    warmup: Annotated[int, Field(ge=50, le=100_000)] = 400
    draws: Annotated[int, Field(ge=50, le=100_000)] = 1500
    target_acceptance: Annotated[float, Field(ge=0.6, lt=1)] | None = None

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        if (total := self.chains * self.draws) > _MOST_DRAWS:
            raise ValueError(f"chains times draws is {total:,}, and the limit is {_MOST_DRAWS:,}; lower one of them")
        return self


class Scenario(Weights):
    """The edition with a few things changed."""

    label: Annotated[str, Field(exclude=True)]  # only words, so it is no part of a run
    model: dict[str, Any] = Field(default_factory=dict)
    advice: dict[str, Any] = Field(default_factory=dict)
    landings: dict[YearKey, Positive] = Field(default_factory=dict)
    index_cv: dict[str, dict[YearKey, Positive]] = Field(default_factory=dict)
    omit: dict[str, Omitted] = Field(default_factory=dict)
    omit_lengths: dict[str, Omitted] | None = None
    discards: Correction | None = None
