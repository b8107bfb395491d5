"""A model's objective as a fast numeric function with exact gradients."""

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.fitting.parameters import Parameters

BOUND_TOLERANCE = 1e-8
_HESSIAN_STEP = 1e-5


class Objective:
    def __init__(self, parameters: Parameters, terms: dict[str, Matrix], data: Matrix | None = None) -> None:
        """`data` is a column of symbols that stand in the terms for observations."""
        self.parameters = parameters
        self.lower = parameters.lower
        self.upper = parameters.upper
        self.term_names = list(terms)
        vector, weights = parameters.vector, ca.MX.sym("weights", len(terms))
        data = ca.MX.sym("none", 0) if data is None else data
        total = ca.dot(weights, ca.vertcat(*terms.values()))
        self._terms = Compiled([vector, data], [ca.vertcat(*terms.values())])
        self._function = Compiled([vector, weights, data], [total, ca.gradient(total, vector)])
        # Changing these in place reweights the terms, or gives them other data, without building the graph again.
        _, self.weights, self.data = self._function.arguments
        self.weights[:] = 1

    def __call__(self, point: Array) -> tuple[float, Array]:
        """The value and the gradient."""
        value, gradient = self._function(point)
        return float(value[0]), gradient.copy()

    def terms(self, point: Array) -> dict[str, float]:
        return dict(zip(self.term_names, self._terms(point, self.data)[0].tolist(), strict=True))

    def held(self, point: Array, gradient: Array) -> NDArray[np.bool_]:
        """The parameters that sit on a bound and push against it."""
        at_lower = (point - self.lower <= BOUND_TOLERANCE) & (gradient > 0)
        return at_lower | (self.upper - point <= BOUND_TOLERANCE) & (gradient < 0)

    def hessian(self, point: Array) -> Array:
        """Central differences of exact gradients: CasADi's symbolic Hessian takes longer to build than this."""
        steps = _HESSIAN_STEP * np.eye(len(point))
        columns = np.array([self(point + step)[1] - self(point - step)[1] for step in steps])
        return np.asarray((columns + columns.T) / (4 * _HESSIAN_STEP))

    def rough_hessian(self, point: Array) -> Array:
        """Forward differences: half the cost, and good enough to steer by."""
        rows = self.hessian_rows(point, list(range(len(point))))
        return np.asarray((rows + rows.T) / 2)

    def hessian_rows(self, point: Array, places: list[int]) -> Array:
        gradient, steps = self(point)[1], _HESSIAN_STEP * np.eye(len(point))[places]
        return np.array([self(point + step)[1] - gradient for step in steps]) / _HESSIAN_STEP
