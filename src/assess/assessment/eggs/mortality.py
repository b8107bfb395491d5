"""Daily egg production P0 and mortality Z, from eggs by age: eggs = exposure * P0 * exp(-Z * age)."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.optimize import curve_fit, minimize_scalar
from statsmodels.genmod.families import NegativeBinomial
from statsmodels.genmod.generalized_linear_model import GLM

from assess.assessment.arrays import Array
from assess.assessment.eggs.ageing import Cohorts

FEWEST_POSITIVE = 3
_HALF_DAY = 0.5


@dataclass(frozen=True)
class Mortality:
    p0: float  # eggs a square metre and day
    p0_cv: float
    z: float  # a day
    z_sd: float
    aggregation: float | None = None  # the negative binomial's k


def is_estimable(cohorts: Cohorts) -> bool:
    positive = cohorts.eggs > 0.01 * cohorts.eggs.mean() if cohorts.eggs.size else cohorts.eggs > 0
    is_enough = len(set(cohorts.station[positive])) >= FEWEST_POSITIVE
    return bool(is_enough and np.ptp(cohorts.age_d[positive]) >= _HALF_DAY)


def aggregation(counts: Array, means: Array | float, weights: Array | float = 1.0) -> float:
    """The negative binomial's k, by maximum likelihood. The counts need not be whole."""

    def loss(log_k: float) -> float:
        k = np.exp(log_k)
        terms = special.gammaln(counts + k) - special.gammaln(k) + k * log_k - (counts + k) * np.log(k + means)
        return -float((weights * terms).sum())

    return float(np.exp(minimize_scalar(loss, bounds=(-7, 7)).x))


def coefficients(cohorts: Cohorts, weights: Array, k: float, start: Array) -> Array:
    """ln P0 and Z. `weights` are by cohort."""
    used = weights > 0
    design = np.column_stack([np.ones(used.sum()), -cohorts.age_d[used]])
    offset, family = np.log(cohorts.exposure[used]), NegativeBinomial(alpha=1 / k)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = GLM(cohorts.eggs[used], design, family, offset, var_weights=weights[used], hasconst=True)
        return np.asarray(model.fit(start_params=start, tol=1e-7, tol_criterion="params").params)


def negative_binomial(cohorts: Cohorts, station_weights: Array) -> Mortality:
    """Its errors are clustered by station, because the cohorts of one tow are not independent."""
    weights = station_weights[cohorts.station] / station_weights[cohorts.station].mean()
    design = np.column_stack([np.ones(len(weights)), -cohorts.age_d])
    found = np.array([np.log(cohorts.eggs.sum() / cohorts.exposure.sum()), 0])
    for _ in range(4):
        k = aggregation(cohorts.eggs, cohorts.exposure * np.exp(design @ found), weights)
        found = coefficients(cohorts, weights, k, found)
    mean = cohorts.exposure * np.exp(design @ found)
    residual = weights * (cohorts.eggs - mean) / (1 + mean / k)
    scores = np.column_stack([np.bincount(cohorts.station, residual * column) for column in design.T])
    inverse, count = np.linalg.inv((design.T * weights * mean / (1 + mean / k)) @ design), len(set(cohorts.station))
    errors = np.sqrt(np.diag(inverse @ scores.T @ scores @ inverse) * count / (count - 2))
    return Mortality(float(np.exp(found[0])), float(errors[0]), float(found[1]), float(errors[1]), k)


def by_half_day(cohorts: Cohorts) -> tuple[NDArray[np.int64], Array, Array]:
    """Each cohort's class; each class's mean age and density; and the standard error of that density."""
    _, classes, counts = np.unique(cohorts.age_d // _HALF_DAY, return_inverse=True, return_counts=True)
    density = cohorts.eggs / cohorts.exposure
    age, mean = (np.bincount(classes, values) / counts for values in (cohorts.age_d, density))
    error = np.sqrt(np.bincount(classes, (density - mean[classes]) ** 2) / np.fmax(counts - 1, 1) / counts)
    return classes, np.column_stack([age, mean]), error


def least_squares(cohorts: Cohorts, start: Mortality) -> Mortality | None:
    """Weighted by the inverse of the standard error of each half day's eggs. None if it does not converge."""
    classes, _, errors = by_half_day(cohorts)
    used = errors[classes] > 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found, covariance = curve_fit(
                lambda age, p0, z: p0 * np.exp(-z * age),
                cohorts.age_d[used],
                (cohorts.eggs / cohorts.exposure)[used],
                (start.p0, start.z),
                np.sqrt(errors[classes][used]),
            )
    except (RuntimeError, TypeError, ValueError):
        return None
    sds = np.sqrt(np.diag(covariance))
    return Mortality(*map(float, (found[0], sds[0] / found[0], found[1], sds[1]))) if np.isfinite(sds).all() else None
