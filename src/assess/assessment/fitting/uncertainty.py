"""Values and delta-method standard errors of anything computed from the parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

import casadi as ca
import numpy as np
import polars as pl
from scipy.linalg import block_diag

from assess.assessment.arrays import Array, Matrix

_STEP = 1e-5


@dataclass(frozen=True)
class Estimate:
    value: Array
    sd: Array


@dataclass(frozen=True)
class Estimates:
    """A point, and its uncertainty as independent directions with a standard deviation along each."""

    symbols: Matrix
    point: Array
    directions: Array  # parameter by direction
    sds: Array

    @classmethod
    def exact(cls, symbols: Matrix, point: Array) -> "Estimates":
        return cls(symbols, point, np.zeros((len(point), 0)), np.zeros(0))

    def values(self, expressions: Mapping[str, Matrix]) -> dict[str, Array]:
        function = ca.Function("values", [self.symbols], [ca.MX(one) for one in expressions.values()])
        return {name: value.full() for name, value in zip(expressions, function.call([self.point]), strict=True)}

    def slopes(self, column: Matrix, directions: Array) -> Array:
        """How each element changes along each direction, by central differences."""
        count = directions.shape[1]
        if not count:
            return np.zeros((column.numel(), 0))
        points = self.point[:, None] + _STEP * np.hstack([directions, -directions])
        shifted = ca.Function("shifted", [self.symbols], [column]).map(2 * count)(points).full()
        return np.asarray((shifted[:, :count] - shifted[:, count:]) / (2 * _STEP))

    def with_errors(self, *groups: Mapping[str, Matrix]) -> list[dict[str, Estimate]]:
        """Each group of named columns, evaluated. Groups passed together share one pass through the model."""
        columns = [column for group in groups for column in group.values()]
        stacked = ca.vertcat(*columns)
        value = self.values({"all": stacked})["all"].ravel()
        sd = np.linalg.norm(self.slopes(stacked, self.directions) * self.sds, axis=1)
        ends = np.cumsum([column.numel() for column in columns])[:-1]
        found = map(Estimate, np.split(value, ends), np.split(sd, ends))
        return [{name: next(found) for name in group} for group in groups]

    def with_noise(self, variance: float) -> tuple[Matrix, "Estimates"]:
        """A new symbol that has mean zero and is independent of the rest."""
        noise = ca.MX.sym("noise")
        return noise, Estimates(
            ca.vertcat(self.symbols, noise),
            np.append(self.point, 0),
            block_diag(self.directions, 1.0),
            np.append(self.sds, np.sqrt(variance)),
        )


def with_sd(estimates: dict[str, Estimate]) -> pl.DataFrame:
    return pl.DataFrame(
        [
            column
            for name, estimate in estimates.items()
            for column in (pl.Series(name, estimate.value), pl.Series(f"{name}_sd", estimate.sd))
        ]
    )
