"""Variograms, ordinary kriging with cross-validation, and surveys simulated to judge a design."""

import warnings
from dataclasses import dataclass
from typing import Any

import gstools
import numpy as np
import polars as pl
from scipy import special, stats
from scipy.spatial import KDTree, distance

from assess.assessment.arrays import Array

_MODELS = {"spherical": gstools.Spherical, "exponential": gstools.Exponential}
_ESTIMATORS = {"classical": "matheron", "robust": "cressie"}
_LAGS = 12
_SIMULATIONS = 200
_SHARES = (0.25, 0.5, 1.0)


@dataclass(frozen=True)
class Kriging:
    estimator: str
    name: str
    model: Any
    places: Array
    variogram: pl.DataFrame
    weights: Array  # of the dual form, with the mean last
    errors: Array  # of each place when it is left out

    def at(self, places: Array) -> Array:
        return np.asarray(
            self.model.covariance(distance.cdist(places, self.places)) @ self.weights[:-1] + self.weights[-1]
        )


def krigings(places: Array, values: Array) -> list[Kriging]:
    """Each estimator with each model, the best by cross-validation first. The places must be distinct."""
    apart = distance.squareform(distance.pdist(places))
    # A lag is as wide as a station's ring of neighbours; the nearest alone may be a repeat of it.
    ring = np.median(KDTree(places).query(places, 9)[0][:, -1])
    edges = np.linspace(0, min(apart.max() / 2, _LAGS * ring), _LAGS + 1)
    found = []
    for estimator, known_as in _ESTIMATORS.items():
        lags, gamma, pairs = gstools.vario_estimate(places.T, values, edges, estimator=known_as, return_counts=True)
        lags, gamma, pairs = lags[pairs > 0], gamma[pairs > 0], pairs[pairs > 0]
        for name, kind in _MODELS.items() if len(lags) >= 3 and gamma.max() > 0 else ():
            if (model := _fitted(kind, lags, gamma, pairs)) is not None:
                curve = {"lag_km": lags, "pairs": pairs, "semivariance": gamma, "model": model.variogram(lags)}
                found.append(
                    Kriging(estimator, name, model, places, pl.DataFrame(curve), *_solved(model, apart, values))
                )
    return sorted(found, key=lambda one: float((one.errors**2).mean()))


def _fitted(kind: Any, lags: Array, gamma: Array, pairs: Array) -> Any:
    """On a scale of one, where the optimiser is at ease. The nugget has a floor, which keeps the system solvable."""
    model, scale = kind(dim=2), gamma.max()
    model.set_arg_bounds(len_scale=[lags[0] / 4, 4 * lags[-1]], var=[1e-6, 10], nugget=[1e-3, 10])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            guess = {"var": 0.5, "len_scale": float(np.median(lags)), "nugget": 0.3}
            model.fit_variogram(lags, gamma / scale, weights=np.sqrt(pairs / lags), init_guess=guess, loss="linear")
    except RuntimeError:
        return None
    return kind(dim=2, var=model.var * scale, len_scale=model.len_scale, nugget=model.nugget * scale)


def _solved(model: Any, apart: Array, values: Array) -> tuple[Array, Array]:
    """One inverse gives the weights and all left-out errors (Dubrule 1983); gstools would solve once for each."""
    count = len(values)
    system = np.ones((count + 1, count + 1))
    system[:count, :count], system[count, count] = (
        (model.covariance(apart) + model.nugget * np.eye(count)) / model.sill,
        0,
    )
    inverse = np.linalg.inv(system)
    weights = inverse[:, :count] @ values
    return np.append(weights[:count] / model.sill, weights[count]), weights[:count] / np.diag(inverse)[:count]


def simulated_designs(places: Array, values: Array, grid: Array, seed: int) -> pl.DataFrame | None:
    """The error of the mean density with a share of the stations, over fields like the one seen.

    Each field is Gaussian with the variogram of the normal scores, and is mapped back to the densities observed.
    """
    scores = special.ndtri((stats.rankdata(values) - 0.5) / len(values))
    if not (fits := krigings(places, scores)):
        return None
    model, everywhere = fits[0].model, np.vstack([places, grid])
    covariance = model.covariance(distance.squareform(distance.pdist(everywhere))) + model.nugget * np.eye(
        len(everywhere)
    )
    noise = np.random.default_rng(seed).normal(size=(len(everywhere), _SIMULATIONS))
    ranks = special.ndtr(np.linalg.cholesky(covariance / model.sill) @ noise) * len(values)
    fields = np.sort(values)[np.clip(ranks.astype(int), 0, len(values) - 1)]
    truth, rows = fields[len(places) :].mean(axis=0), []
    for share in _SHARES:
        kept = np.lexsort(places.T.round(0))[:: round(1 / share)]
        weights = np.bincount(KDTree(places[kept]).query(grid)[1], minlength=len(kept)) / len(grid)
        errors = (weights @ fields[kept])[truth > 0] / truth[truth > 0] - 1
        rows.append((share, len(kept), len(errors), errors.mean(), np.sqrt((errors**2).mean())))
    return pl.DataFrame(rows, ["share", "stations", "simulations", "bias", "relative_rmse"], orient="row")
