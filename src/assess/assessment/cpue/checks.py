"""How well the rates follow their distribution: quantile residuals (Dunn and Smyth 1996), and variance against mean."""

import numpy as np
import polars as pl
from scipy import special, stats

from assess.assessment.arrays import Array
from assess.assessment.cpue.design import means_by
from assess.assessment.cpue.regressions import Regression

_SAMPLE = 1500
_BINS = 20


def sampled_residuals(part: Regression) -> pl.DataFrame:
    """Of a seeded sample, in the order of the residuals, so that no row can be traced to a record."""
    random = np.random.default_rng(0)
    chosen = random.permutation(len(part.observed))[:_SAMPLE]
    rates, mean = part.observed[chosen], part.expected[chosen]
    if part.is_of_logs:
        residuals = (np.log(rates / mean) + part.dispersion / 2) / np.sqrt(part.dispersion)
    else:
        if part.distribution == "gamma":
            below = stats.gamma.cdf(rates, 1 / part.scale, scale=mean * part.scale)
        else:
            below = _tweedie_below(rates, mean, part) * np.where(rates > 0, 1, random.uniform(size=len(rates)))
        residuals = special.ndtri(np.clip(below, 1e-9, 1 - 1e-9))
    quantiles = special.ndtri((np.arange(len(rates)) + 0.5) / len(rates))
    return pl.DataFrame({"expected": mean, "residual": residuals}).sort("residual").with_columns(quantile=quantiles)


def _tweedie_below(rates: Array, mean: Array, part: Regression) -> Array:
    """It is the sum of a Poisson number of Gamma amounts."""
    power = part.power
    events, size = mean ** (2 - power) / (part.scale * (2 - power)), part.scale * (power - 1) * mean ** (power - 1)
    counts = np.arange(1, stats.poisson.isf(1e-9, events.max()) + 2)[:, None]
    sums = stats.poisson.pmf(counts, events) * special.gammainc(counts * (2 - power) / (power - 1), rates / size)
    return np.asarray(np.exp(-events) + sums.sum(axis=0))


def mean_variance(part: Regression) -> pl.DataFrame:
    """In groups of records with similar expected rates."""
    dispersion = np.expm1(part.dispersion) if part.is_of_logs else part.dispersion
    mean, count = part.expected, len(part.expected)
    columns = {"mean": mean, "variance": (part.observed - mean) ** 2, "model_variance": dispersion * mean**part.power}
    groups = (stats.rankdata(mean, "min") - 1) * min(_BINS, max(1, count // 20)) // count
    codes = np.unique(groups, return_inverse=True)[1]
    return pl.DataFrame({name: means_by(codes, values) for name, values in columns.items()})
