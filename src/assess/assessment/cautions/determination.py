"""Do the data determine the advice? Flat directions, bounds and equal optima, each tested on the CBA and the status."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assess.assessment.arrays import Array, Matrix
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.effects import severity_of
from assess.assessment.fitting.fit import Fit, check_flat_directions, refuse_undetermined
from assess.assessment.fitting.optimiser import FLAT_CURVATURE, SAME_OPTIMUM
from assess.assessment.fitting.parameters import Free
from assess.assessment.fitting.uncertainty import Estimates

# Starts that end equally well, with advice further apart than this, are on a plateau.
_SAME_ADVICE = 0.1
# How far a parameter is let past its bound, on the log scale. Further, slopes would say little.
_LONGEST_RELEASE = 0.5


@dataclass(frozen=True)
class Advised:
    """The mean CBA, and then the last year's ratios, as a column of expressions of the fit's parameters."""

    column: Matrix
    limits: list[list[float]]  # at which each ratio changes the status


def check_determined(fit: Fit, advised: Advised) -> None:
    check_flat_directions(fit.parameters, fit.estimates, fit.flat, advised.column)
    best = fit.optimum
    equals = [one.point for one in best.starts if one.converged and abs(one.value - best.value) < SAME_OPTIMUM]
    for point in (one for one in equals if np.abs(one - best.point).max() > _SAME_ADVICE):
        here, there = (_values(fit, advised, one) for one in (best.point, point))
        if (np.abs(there - here) > _SAME_ADVICE * np.abs(here)).any():
            refuse_undetermined(fit.parameters, point - best.point)


def _values(fit: Fit, advised: Advised, point: Array) -> Array:
    return Estimates.exact(fit.parameters.vector, point).values({"advised": advised.column})["advised"].ravel()


def bound_cautions(fit: Fit, advised: Advised) -> Iterator[Caution]:
    """The effect is a first-order one, of a Newton step past the bound while the free parameters follow."""
    groups: dict[tuple[str, bool], list[int]] = {}
    for place in np.flatnonzero(fit.optimum.at_bound):
        free = fit.parameters.free[place]
        is_upper = free.upper - fit.optimum.point[place] < fit.optimum.point[place] - free.lower
        groups.setdefault((free.label.setting, bool(is_upper)), []).append(int(place))
    if not groups:
        return
    values = _values(fit, advised, fit.optimum.point)
    steps = np.column_stack([_release(fit, places, is_upper) for (_, is_upper), places in groups.items()])
    moved = fit.estimates.slopes(advised.column, steps).T / np.where(values, values, 1)
    for ((setting, is_upper), places), change in zip(groups.items(), moved, strict=True):
        frees, factors = [fit.parameters.free[place] for place in places], np.exp(np.clip(change, -5, 5))
        crosses = any(
            (ratio - limit) * (ratio * factor - limit) < 0
            for ratio, factor, limits in zip(values[1:], factors[1:], advised.limits, strict=True)
            for limit in limits
        )
        # Half the effect on a ratio, since it matters only near a limit.
        largest = max(abs(factors[0] - 1), *np.abs(factors[1:] - 1) / 2)
        severity = severity_of(largest, crosses and largest > 0.02)
        is_cap = frees[0].label.name == "fishing_mortality" and is_upper
        yield Caution(
            "capped_f" if is_cap else "at_bound",
            "warning" if severity == "note" else severity,
            setting,
            frees[0].natural(fit.optimum.point[places[0]]),
            years={free.position for free in frees if free.position and free.position > 1000},
            detail=_named(frees),
            cba_effect=float(factors[0] - 1),
            changes_status=crosses,
        )


def _release(fit: Fit, places: list[int], is_upper: bool) -> Array:
    hessian, estimates = fit.optimum.hessian, fit.estimates
    together = np.zeros(len(hessian))
    together[places] = 1 if is_upper else -1
    spread = estimates.directions * estimates.sds
    direction = together - spread @ (spread.T @ (hessian @ together))
    curvature = max(float(direction @ hessian @ direction), FLAT_CURVATURE)
    return np.asarray(direction * np.clip(-(fit.optimum.gradient @ together) / curvature, 0, _LONGEST_RELEASE))


def _named(frees: list[Free]) -> str:
    return "; ".join(map(str, frees[:3])) + f"; and {len(frees) - 3} more" * (len(frees) > 3)
