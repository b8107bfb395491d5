"""The diagnostics' formulas, as Carvalho et al. (2021) define them. Compositions are bins by years."""

from statistics import NormalDist

import numpy as np
from scipy.special import bdtr, ndtri

from assess.assessment.arrays import Array

_OUTLYING_RANGE = 3.267
_RANGE_PER_SIGMA = 1.128
_SMALLEST_PROPORTION = 1e-10


def mohns_rho(base: Array, peeled: Array) -> float:
    """Both hold one value for each peel's last year."""
    return float(np.mean((peeled - base) / base))


def runs_test(residuals: Array) -> tuple[float | None, float]:
    """The z of the number of runs of one sign, and the one-sided chance of so few.

    With one sign only there is no z, and the chance is that of a coin's always falling alike.
    """
    positive = residuals > 0
    count, pairs = len(residuals), 2 * int(positive.sum()) * int((~positive).sum())
    if pairs <= count:
        return None, 1.0 if pairs else 0.5 ** (count - 1)
    runs = 1 + np.count_nonzero(np.diff(positive))
    z = float((runs - 1 - pairs / count) / np.sqrt(pairs * (pairs - count) / (count**2 * (count - 1))))
    return z, NormalDist().cdf(z)


def three_sigma(residuals: Array) -> float:
    ranges = np.abs(np.diff(residuals))
    usual = ranges[ranges < _OUTLYING_RANGE * ranges.mean()]
    return float(3 * usual.mean() / _RANGE_PER_SIGMA) if len(usual) else 0.0


def mase(observed: Array, predicted: Array, previous: Array) -> float | None:
    """The model's log error over that of repeating the previous observation. None if that never errs."""
    naive = np.abs(np.log(observed / previous)).mean()
    return float(np.abs(np.log(observed / predicted)).mean() / naive) if naive else None


def trend_cv(years: Array, values: Array) -> float:
    """The sd of an index's logs about a straight line (Francis 2011)."""
    logs, centred = np.log(values), years - years.mean()
    return float(np.std(logs - np.polyval(np.polyfit(centred, logs, 1), centred), ddof=1))


def effective_sizes(observed: Array, expected: Array) -> Array:
    return np.asarray((expected * (1 - expected)).sum(axis=0) / ((observed - expected) ** 2).sum(axis=0))


def mcallister_ianelli(effective: Array, sizes: Array, harmonic: bool = True) -> float:
    return float((1 / np.mean(1 / effective) if harmonic else effective.mean()) / sizes.mean())


def mean_length_scores(observed: Array, expected: Array, sizes: Array, bins: Array) -> Array:
    mean = bins @ expected
    return np.asarray((bins @ observed - mean) / np.sqrt((bins**2 @ expected - mean**2) / sizes))


def francis(scores: Array) -> float:
    """Method TA1.8."""
    return float(1 / np.var(scores, ddof=1))


def chi_square_weight(observed: Array, expected: Array, sizes: Array) -> float:
    """The degrees of freedom over Pearson's statistic."""
    freedom = np.count_nonzero(expected) - expected.shape[1]
    return float(freedom / (sizes * (observed - expected) ** 2 / np.fmax(expected, _SMALLEST_PROPORTION)).sum())


def pearson_residuals(observed: Array, expected: Array, sizes: Array) -> Array:
    return np.asarray((observed - expected) * np.sqrt(sizes / np.fmax(expected * (1 - expected), _SMALLEST_PROPORTION)))


def one_step_residuals(observed: Array, expected: Array, sizes: Array, random: np.random.Generator) -> Array:
    """Each bin's randomised quantile, given the bins before it (Trijoulet et al. 2023). The last bin has none."""
    counts = _whole_counts(observed, np.fmax(np.round(sizes), 1))
    left, chance_left = (np.cumsum(values[::-1], axis=0)[::-1] for values in (counts, expected))
    chance = np.clip(expected / np.fmax(chance_left, 1e-300), 0, 1)
    upper = bdtr(counts, left, chance)
    lower = np.where(counts > 0, bdtr(np.fmax(counts - 1, 0), left, chance), 0)
    quantiles = lower + random.uniform(size=counts.shape) * (upper - lower)
    return np.asarray(ndtri(np.clip(quantiles, 1e-12, 1 - 1e-12))[:-1])


def _whole_counts(proportions: Array, sizes: Array) -> Array:
    """By largest remainders, which keeps each year's total."""
    exact = proportions * sizes
    counts = np.floor(exact + 1e-9)
    rank = np.argsort(np.argsort(counts - exact, axis=0, kind="stable"), axis=0)
    return np.asarray((counts + (rank < sizes - counts.sum(axis=0))).astype(int))
