"""The free parameters of a model, collected as its equations ask for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.settings import Estimated, NormalPrior, Parameter
from assess.errors import Refusal

_CENTRING_WEIGHT = 1e4
Key = tuple[str, str | None, str | None, int | None]  # the same in every model that has the parameter


@dataclass(frozen=True)
class Label:
    """What a parameter is, and which setting governs it."""

    name: str
    setting: str
    series: str | None = None
    sex: str | None = None

    @property
    def section(self) -> str:
        return self.setting.split(".")[1]


@dataclass(frozen=True)
class Free:
    """One element of the vector that is optimised. Its numbers are on the optimiser's scale."""

    label: Label
    position: int | None  # a year, a block's first year, or an age
    start: float
    lower: float
    upper: float
    is_log: bool
    has_own_bounds: bool = False  # or else wide ones, for safety

    @property
    def key(self) -> Key:
        return self.label.name, self.label.series, self.label.sex, self.position

    def natural(self, value: float) -> float:
        return math.exp(value) if self.is_log else value

    def __str__(self) -> str:
        parts = [str(part) for part in (self.label.series, self.label.sex, self.position) if part]
        return f"{self.label.name} ({', '.join(parts)})" if parts else self.label.name


class Parameters:
    """Hands out symbols, and remembers their starts, bounds and priors."""

    def __init__(self) -> None:
        self.free: list[Free] = []
        self.prior_penalty: Matrix = ca.MX(0)
        self._symbols: list[Matrix] = []

    def positive(
        self,
        label: Label,
        parameter: Parameter,
        safety_bounds: tuple[float, float],
        positions: Sequence[int | None] = (None,),
    ) -> Matrix:
        """A column with one value for each position. The safety bounds apply where the setting has none."""
        if not isinstance(parameter, Estimated):
            return ca.MX(ca.DM.ones(len(positions)) * parameter)
        lower, upper = parameter.bounds or safety_bounds
        if not lower <= parameter.start <= upper:
            raise Refusal(
                f"{label.setting} starts at {parameter.start:g}, outside its default bounds "
                f"[{lower:.3g}, {upper:.3g}]. Change its start, or give it bounds."
            )
        limits = math.log(parameter.start), math.log(lower), math.log(upper)
        logs = self._add([Free(label, position, *limits, True, bool(parameter.bounds)) for position in positions])
        if isinstance(prior := parameter.prior, NormalPrior):
            self.prior_penalty += 0.5 * ca.sumsqr((ca.exp(logs) - prior.mean) / prior.sd)
        elif prior:
            self.prior_penalty += 0.5 * ca.sumsqr((logs - math.log(prior.median)) / prior.log_sd)
        return ca.exp(logs)

    def deviations(self, label: Label, positions: Sequence[int], bounds: tuple[float, float] = (-10.0, 10.0)) -> Matrix:
        return self._add([Free(label, position, 0.0, *bounds, is_log=False) for position in positions])

    def centred_deviations(self, label: Label, positions: Sequence[int]) -> Matrix:
        """They sum to zero. Their mean changes nothing, so a penalty, which is zero at the optimum, holds it."""
        deviations = self.deviations(label, positions)
        mean = ca.sum1(deviations) / len(positions)
        self.prior_penalty += _CENTRING_WEIGHT * mean**2
        return deviations - mean

    def places(self, name: str, position: int) -> list[int]:
        """In the vector: one for each sex that has the parameter."""
        return [place for place, free in enumerate(self.free) if (free.label.name, free.position) == (name, position)]

    @property
    def vector(self) -> Matrix:
        return ca.vertcat(*self._symbols) if self._symbols else ca.MX.sym("none", 0)

    @property
    def start(self) -> Array:
        return np.array([element.start for element in self.free])

    @property
    def lower(self) -> Array:
        return np.array([element.lower for element in self.free])

    @property
    def upper(self) -> Array:
        return np.array([element.upper for element in self.free])

    def _add(self, elements: list[Free]) -> Matrix:
        self.free += elements
        self._symbols.append(ca.MX.sym(elements[0].label.name, len(elements)))
        return self._symbols[-1]
