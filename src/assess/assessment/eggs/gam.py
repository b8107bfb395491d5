"""A spatial GAM of egg density: penalised splines of place, temperature and depth, with Tweedie errors."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import glum
import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import block_diag

from assess.assessment.arrays import Array

PLACE = "place"
_POWER = 1.5
_SMOOTHINGS = (300.0, 30.0, 3.0, 0.3, 0.03)
_PLACE_SPLINES, _CURVE_SPLINES = 120, 6
# GCV tends to undersmooth, so each degree of freedom counts for more (Kim and Gu 2004).
_CAUTION = 1.4


def _splines(values: Array, seen: Array, count: int) -> Array:
    step = np.ptp(seen) / (count - 3)
    knots = seen.min() + step * np.arange(-3, count + 1)
    return np.asarray(BSpline.design_matrix(np.clip(values, knots[3], knots[-4]), knots, 3).toarray())


def _roughness(count: int) -> Array:
    """Of first differences, so that a smooth stays level where the eggs give out."""
    differences = np.diff(np.eye(count), axis=0)
    return np.asarray(differences.T @ differences)


@dataclass(frozen=True)
class Smooths:
    """`seen` has the stations' `place`, and any other covariate."""

    seen: Mapping[str, Array]

    @property
    def _counts(self) -> tuple[int, int]:
        width, height = np.ptp(self.seen[PLACE], axis=0)
        most = min(_PLACE_SPLINES, len(self.seen[PLACE]) / 2)
        across = int(np.clip(round(np.sqrt(most * width / height)), 4, max(4, most // 4)))
        return across, max(4, int(most // across))

    def blocks(self, at: Mapping[str, Array]) -> dict[str, Array]:
        found = {name: _splines(at[name], self.seen[name], _CURVE_SPLINES) for name in at if name != PLACE}
        if PLACE in at:
            east, north = (_splines(at[PLACE][:, i], self.seen[PLACE][:, i], self._counts[i]) for i in (0, 1))
            found = {PLACE: (east[:, :, None] * north[:, None, :]).reshape(len(east), -1)} | found
        return found

    @property
    def penalty(self) -> Array:
        across, up = self._counts
        surface = np.kron(_roughness(across), np.eye(up)) + np.kron(np.eye(across), _roughness(up))
        rough = block_diag(surface, *[_roughness(_CURVE_SPLINES)] * (len(self.seen) - 1))
        return np.asarray(rough + 1e-4 * np.eye(len(rough)))  # each smooth also spans the intercept


@dataclass(frozen=True)
class Gam:
    smooths: Smooths
    intercept: float
    coefficients: dict[str, Array]
    daily_z: float | None
    degrees_of_freedom: float
    explained_share: float

    def effect(self, at: Mapping[str, Array]) -> Array:
        return np.asarray(sum(block @ self.coefficients[name] for name, block in self.smooths.blocks(at).items()))

    def at(self, covariates: Mapping[str, Array]) -> Array:
        """At an age of zero, if the eggs had ages."""
        return np.exp(self.intercept + self.effect(covariates))


def fit_gam(covariates: Mapping[str, Array], station: Array, density: Array, age_d: Array | None) -> Gam:
    """One smoothing parameter for all terms, by GCV. `covariates` are by station, and the rest by observation."""
    smooths, family, scale = Smooths(covariates), glum.TweedieDistribution(_POWER), density.mean()
    blocks, observed = smooths.blocks(covariates), density / scale
    design, penalty = np.hstack(list(blocks.values()))[station.astype(int)], smooths.penalty
    if age_d is not None:
        design, penalty = np.column_stack([design, -age_d]), block_diag(penalty, 0)
    model = glum.GeneralizedLinearRegressor(family=family, l1_ratio=0, P2=penalty, solver="irls-ls", warm_start=True)
    null, fits = family.deviance(observed, np.ones(len(observed))), []
    for smoothing in _SMOOTHINGS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mean = model.set_params(alpha=smoothing / len(observed)).fit(design, observed).predict(design)
        information = (design.T * mean ** (2 - _POWER)) @ design
        used = float(np.trace(np.linalg.solve(information + smoothing * penalty, information)))
        deviance = family.deviance(observed, mean)
        parts = np.split(model.coef_.copy(), np.cumsum([block.shape[1] for block in blocks.values()]))
        z = None if age_d is None else float(parts[-1][0])
        by_term = dict(zip(blocks, parts, strict=False))
        gam = Gam(smooths, float(model.intercept_ + np.log(scale)), by_term, z, used, float(1 - deviance / null))
        fits.append((deviance / max(len(observed) - _CAUTION * used, 1) ** 2, gam))
    return min(fits, key=lambda fit: fit[0])[1]
