"""How a parameter is estimated, and how hard the optimiser looks."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from assess.strict import REMOVABLE, Positive, Seed, Strict


class Prior(Strict):
    """A lognormal prior."""

    median: Positive
    log_sd: Positive


class NormalPrior(Strict):
    """A normal prior on the natural scale."""

    mean: Positive
    sd: Positive


def _lognormal_or_normal(value: Any) -> str:
    is_normal = isinstance(value, NormalPrior) or (isinstance(value, dict) and bool({"mean", "sd"} & set(value)))
    return "(normal)" if is_normal else "(lognormal)"


AnyPrior = Annotated[
    Annotated[Prior, Tag("(lognormal)")] | Annotated[NormalPrior, Tag("(normal)")], Discriminator(_lognormal_or_normal)
]


class Estimated(Strict):
    """A positive parameter, estimated on the log scale. All values are on the natural scale."""

    start: Positive
    bounds: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None
    prior: Annotated[AnyPrior | None, REMOVABLE] = None

    @model_validator(mode="after")
    def _starts_inside_bounds(self) -> Self:
        if self.bounds and not self.bounds[0] < self.bounds[1]:
            raise ValueError("bounds must be [lower, upper]; to fix the parameter, give a plain number")
        if self.bounds and not self.bounds[0] <= self.start <= self.bounds[1]:
            raise ValueError(f"start {self.start:g} is outside the bounds {self.bounds}")
        return self


def _fixed_or_estimated(value: Any) -> str:
    return "(estimated)" if isinstance(value, dict | Estimated) else "(fixed)"


# A plain number is fixed; a table is estimated.
Parameter = Annotated[
    Annotated[Positive, Tag("(fixed)")] | Annotated[Estimated, Tag("(estimated)")],
    Discriminator(_fixed_or_estimated),
]


def start_of(parameter: Parameter) -> float:
    return parameter.start if isinstance(parameter, Estimated) else parameter


class FitSettings(Strict):
    starts: Annotated[int, Field(ge=1, le=1000)] = 4
    seed: Seed = 1
    jitter: Annotated[float, Field(ge=0)] = 0.3
    max_iterations: Annotated[int, Field(ge=1, le=1_000_000)] = 5000
