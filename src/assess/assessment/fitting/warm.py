"""Refitting from a neighbouring fit, whose Hessian cuts the gradients needed from hundreds to tens.

SciPy's bounded methods cannot be given a starting Hessian, so this is projected BFGS (Bertsekas 1982).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError
from scipy.linalg.lapack import dposv

from assess.assessment.arrays import Array
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.parameters import Key, Parameters

TIGHT_GRADIENT = 1e-5
_LEAST_CURVATURE = 0.1
_LONGEST_STEP = 1.0
_HALVINGS = 25


@dataclass(frozen=True)
class WarmStart:
    keys: list[Key]
    point: Array
    hessian: Array
    holds: bool = False  # the fit stays at its optimum, and the usual starts only look for rivals

    def suited_to(self, parameters: Parameters) -> "WarmStart":
        """For a model with other parameters. Those that are new keep their own starts."""
        keys, known = [free.key for free in parameters.free], {key: place for place, key in enumerate(self.keys)}
        ours = [place for place, key in enumerate(keys) if key in known]
        theirs = [known[keys[place]] for place in ours]
        point, hessian = parameters.start, np.eye(len(keys))
        point[ours] = self.point[theirs]
        hessian[np.ix_(ours, ours)] = self.hessian[np.ix_(theirs, theirs)]
        return WarmStart(keys, point, hessian)


def quasi_newton(objective: Objective, point: Array, hessian: Array, iterations: int) -> Array:
    """The last point reached. The caller judges whether it has converged."""
    curvature, directions = np.linalg.eigh(hessian)
    hessian = (directions * np.fmax(np.abs(curvature), _LEAST_CURVATURE)) @ directions.T
    value, gradient = objective(point)
    for _ in range(iterations if np.isfinite(value) and np.isfinite(gradient).all() else 0):
        if np.abs(gradient[~objective.held(point, gradient)]).max(initial=0) < TIGHT_GRADIENT:
            break
        try:
            reached = _line_search(objective, point, value, gradient, _step(objective, point, gradient, hessian))
        except LinAlgError:
            break
        if reached is None:
            break
        moved, change = reached[0] - point, reached[2] - gradient
        if moved @ change > 1e-10 * np.linalg.norm(moved) * np.linalg.norm(change):
            expected = hessian @ moved
            sides = np.array([change, expected])
            hessian += (sides.T / [moved @ change, -(moved @ expected)]) @ sides
        point, value, gradient = reached
    return point


def _step(objective: Objective, point: Array, gradient: Array, hessian: Array) -> Array:
    held = objective.held(point, gradient)
    while True:
        step, free = np.zeros(len(point)), ~held
        # LAPACK directly: SciPy's Cholesky wrappers cost more than the factorisation.
        _, step[free], failure = dposv(hessian[free][:, free] if held.any() else hessian, -gradient[free], lower=True)
        if failure:
            raise LinAlgError
        if not (leaving := objective.held(point, -step)).any():
            return step
        held |= leaving


def _line_search(
    objective: Objective, point: Array, value: float, gradient: Array, step: Array
) -> tuple[Array, float, Array] | None:
    if not (moving := step != 0).any():
        return None
    room = np.where(step > 0, objective.upper, objective.lower) - point
    to_bound = float((room[moving] / step[moving]).min())
    length = min(1.0, _LONGEST_STEP / np.abs(step).max())
    for _ in range(_HALVINGS):
        proposal = np.clip(point + length * step, objective.lower, objective.upper)
        found, slope = objective(proposal)
        # Close to the optimum, rounding hides the decrease.
        allowed = value + 1e-4 * min(0.0, gradient @ (proposal - point)) + 1e-13 * abs(value)
        if found <= allowed and np.isfinite(slope).all():
            return proposal, found, slope
        # Stopping exactly on the first bound keeps later steps from creeping up to it.
        length = max(length / 2, to_bound) if length > to_bound else length / 2
    return None
