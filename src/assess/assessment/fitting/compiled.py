"""Expressions as a numeric function that is cheap to call."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix


class Compiled:
    """Calling through buffers avoids converting arrays on each of thousands of evaluations.

    Matrices are flat, by column. `arguments` may be changed in place, and each call overwrites `results`.
    """

    def __init__(self, symbols: Sequence[Matrix], expressions: Sequence[Matrix]) -> None:
        self._function = ca.Function("compiled", list(symbols), [ca.densify(ca.MX(one)) for one in expressions])
        self.arguments = [np.zeros(symbol.numel()) for symbol in symbols]
        self.results = [np.zeros(self._function.numel_out(place)) for place in range(len(expressions))]
        self._buffer, self._evaluate = self._function.buffer()
        for place, argument in enumerate(self.arguments):
            if argument.size:
                self._buffer.set_arg(place, argument.data)
        for place, result in enumerate(self.results):
            self._buffer.set_res(place, result.data)

    def __call__(self, *leading: Array | float) -> list[Array]:
        """Arguments that are not given keep their values."""
        for argument, value in zip(self.arguments, leading, strict=False):
            argument[:] = value
        self._evaluate()
        return self.results
