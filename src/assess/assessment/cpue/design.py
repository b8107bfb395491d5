"""Factors as a sparse design matrix, in which each factor's first level is the reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse

from assess.assessment.arrays import Array
from assess.errors import Refusal


def means_by(codes: NDArray[np.int64], values: NDArray[Any]) -> Array:
    """Polars adds in parallel, so its last digits, and a run's id with them, can change from one call to the next."""
    return np.asarray(np.bincount(codes, values) / np.bincount(codes))


@dataclass(frozen=True)
class Factor:
    levels: list[str]
    codes: NDArray[np.int64]

    @classmethod
    def of(cls, values: pl.Series) -> "Factor":
        levels = values.unique().sort().cast(pl.String).to_list()
        return cls(levels, values.cast(pl.String).cast(pl.Enum(levels)).to_physical().to_numpy().astype(np.int64))

    @property
    def indicators(self) -> Any:
        rows = np.arange(len(self.codes))
        return sparse.csc_matrix((np.ones(len(rows)), (rows, self.codes)), (len(rows), len(self.levels)))


@dataclass(frozen=True)
class Design:
    factors: dict[str, Factor]
    size: int

    @classmethod
    def of(cls, records: pl.DataFrame, names: Sequence[str]) -> "Design":
        return cls({name: Factor.of(records[name]) for name in names}, records.height)

    def only(self, names: Sequence[str]) -> "Design":
        return Design({name: self.factors[name] for name in names}, self.size)

    @cached_property
    def matrix(self) -> Any:
        """The intercept is its first column."""
        blocks = [factor.indicators[:, 1:] for factor in self.factors.values()]
        return sparse.hstack([sparse.csc_matrix(np.ones((self.size, 1))), *blocks], format="csc")

    def effects_of(self, name: str) -> Array:
        """The matrix from the coefficients to each level's effect, which is zero for the first."""
        starts = accumulate((len(factor.levels) - 1 for factor in self.factors.values()), initial=1)
        start, count = dict(zip(self.factors, starts, strict=False))[name], len(self.factors[name].levels)
        picked = np.zeros((count, self.matrix.shape[1]))
        picked[1:, start : start + count - 1] = np.eye(count - 1)
        return picked

    def information(self, weights: Array) -> Array:
        return np.asarray((self.matrix.T @ self.matrix.multiply(weights[:, None])).toarray())

    def check_estimable(self) -> None:
        names = list(self.factors)
        if self._is_singular:
            last = next(name for count, name in enumerate(names, 1) if self.only(names[:count])._is_singular)
            earlier = names[: names.index(last)]
            partners = [name for name in earlier if self.only([name, last])._is_singular][:1] or earlier
            raise Refusal(
                f"The factor {last} is confounded with {' and '.join(partners)}: some of their levels only occur "
                f"together, so their effects cannot be told apart. Take {last} out of cpue.factors, or group it."
            )
        if self.size <= self.matrix.shape[1]:
            raise Refusal(
                f"{self.size} records are too few for {self.matrix.shape[1]} effects. Use fewer cpue.factors."
            )

    @property
    def _is_singular(self) -> bool:
        crossed = self.information(np.ones(self.size))
        scale = np.sqrt(np.diag(crossed))
        return bool(np.linalg.eigvalsh(crossed / np.outer(scale, scale))[0] < 1e-10)
