"""A model's objective as a fast numeric function with exact gradients."""

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.parameters import Parameters

BOUND_TOLERANCE = 1e-8
_HESSIAN_STEP = 1e-5


class Objective:
    def __init__(self, parameters: Parameters, terms: dict[str, Matrix]) -> None:
        self.parameters = parameters
        self.lower = parameters.lower
        self.upper = parameters.upper
        vector = parameters.vector
        # Changing these in place reweights the terms without building the graph again.
        self.weights = np.ones(len(terms))
        weights = ca.MX.sym("weights", len(terms))
        total = ca.dot(weights, ca.vertcat(*terms.values()))
        self.term_names = list(terms)
        self._terms = ca.Function("terms", [vector], [ca.vertcat(*terms.values())])
        self._function = ca.Function("objective", [vector, weights], [total, ca.densify(ca.gradient(total, vector))])
        # Calling through buffers avoids converting arrays on each of thousands of evaluations.
        self._point, self._value, self._gradient = (
            np.zeros(len(self.lower)),
            np.zeros(1),
            np.zeros(len(self.lower)),
        )
        self._buffer, self._evaluate = self._function.buffer()
        self._buffer.set_arg(0, self._point.data)
        self._buffer.set_arg(1, self.weights.data)
        self._buffer.set_res(0, self._value.data)
        self._buffer.set_res(1, self._gradient.data)

    def __call__(self, point: Array) -> tuple[float, Array]:
        """The value and the gradient."""
        self._point[:] = point
        self._evaluate()
        return float(self._value[0]), self._gradient.copy()

    def terms(self, point: Array) -> dict[str, float]:
        return dict(zip(self.term_names, self._terms(point).full().ravel().tolist(), strict=True))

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
        gradient = self(point)[1]
        columns = np.array([self(point + step)[1] - gradient for step in _HESSIAN_STEP * np.eye(len(point))])
        return np.asarray((columns + columns.T) / (2 * _HESSIAN_STEP))
