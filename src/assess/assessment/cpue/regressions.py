"""One regression on a design. Every log-likelihood is of the rates themselves, so that AICs share a scale."""

import warnings
from dataclasses import dataclass
from typing import Any

import glum
import numpy as np
from scipy import special, stats
from scipy.optimize import minimize_scalar

from assess.assessment.arrays import Array
from assess.assessment.cpue.design import Design, Factor
from assess.errors import Refusal

POWER_LIMITS = (1.02, 1.98)
# Keeps the effect of a level without zeros finite. It is too small to move any other.
_RIDGE = 1e-9
_ITERATIONS = 200


@dataclass(frozen=True)
class Regression:
    distribution: str
    design: Design
    observed: Array
    expected: Array
    coefficients: Array
    covariance: Array
    deviance: float  # of the mixed model, minus twice its log-likelihood
    dispersion: float  # by Pearson's statistic; of the log rates, their variance
    log_likelihood: float
    other_parameters: int = 1
    power: float = 2.0  # the variance is proportional to the mean to this power
    scale: float = 1.0  # the dispersion by maximum likelihood
    vessel_variance: float = 0.0
    vessel_effects: Array | None = None

    @property
    def residual_df(self) -> int:
        return len(self.observed) - len(self.coefficients)

    @property
    def is_of_logs(self) -> bool:
        return self.distribution in ("lognormal", "mixed")


def _glm(design: Design, observed: Array, family: Any, link: str, ridge: float = 0.0) -> tuple[Array, Array]:
    """The coefficients, and the expected values."""
    model = glum.GeneralizedLinearRegressor(
        family=family, link=link, alpha=ridge, solver="irls-ls", gradient_tol=1e-9, max_iter=_ITERATIONS
    )
    if design.matrix.shape[1] == 1:
        mean = np.full(len(observed), observed.mean())
        return np.array([{"log": np.log, "logit": special.logit, "identity": float}[link](mean[0])]), mean
    slopes = design.matrix[:, 1:]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the score is checked instead
        model.fit(slopes, observed)
        expected = model.predict(slopes)
    weight = expected ** (1 - family.power) if link == "log" else 1.0
    score = design.matrix.T @ ((observed - expected) * weight)
    if not np.abs(score).max() <= 1e-4 * np.abs(observed * weight).sum():
        raise Refusal(f"The fit on {', '.join(design.factors)} did not converge. Group or filter their rarest levels.")
    return np.array([model.intercept_, *model.coef_]), expected


def _by_scale(log_likelihood: Any, guess: float) -> tuple[float, float]:
    """The best dispersion, and its log-likelihood."""
    if not guess > 1e-12:
        raise Refusal(
            "The factors explain every catch rate exactly, so there is no error to estimate. Check the records."
        )
    reach = np.log(guess) + np.array([-6, 3])
    best = minimize_scalar(lambda log: -log_likelihood(np.exp(log)), bounds=reach, options={"xatol": 1e-4})
    return float(np.exp(best.x)), -float(best.fun)


def log_link(design: Design, rates: Array, power: float = 2.0) -> Regression:
    """Gamma at a power of 2, and Tweedie below it."""
    family = glum.TweedieDistribution(power)
    coefficients, mean = _glm(design, rates, family, "log")
    dispersion = float(((rates - mean) ** 2 / mean**power).sum() / (len(rates) - len(coefficients)))
    deviance = float(family.deviance(rates, mean))
    scale, best = _by_scale(lambda one: family.log_likelihood(rates, mean, dispersion=one), deviance / len(rates))
    covariance = dispersion * np.linalg.inv(design.information(mean ** (2 - power)))
    name, others = ("gamma", 1) if power == 2 else ("tweedie", 2)
    return Regression(
        name, design, rates, mean, coefficients, covariance, deviance, dispersion, best, others, power, scale
    )


def tweedie_power(design: Design, rates: Array) -> float:
    """By profile likelihood."""
    found = minimize_scalar(
        lambda power: -log_link(design, rates, power).log_likelihood, bounds=POWER_LIMITS, options={"xatol": 2e-3}
    )
    return float(found.x)


def lognormal(design: Design, rates: Array) -> Regression:
    logs = np.log(rates)
    coefficients, centre = _glm(design, logs, glum.NormalDistribution(), "identity")
    deviance = float(((logs - centre) ** 2).sum())
    variance = deviance / (len(rates) - len(coefficients))
    scale, best = _by_scale(lambda one: stats.norm.logpdf(logs, centre, one**0.5).sum(), deviance / len(rates))
    covariance, mean = variance * np.linalg.inv(design.information(np.ones(len(rates)))), np.exp(centre + variance / 2)
    return Regression(
        "lognormal", design, rates, mean, coefficients, covariance, deviance, variance, best - logs.sum(), scale=scale
    )


def presence(design: Design, rates: Array) -> Regression:
    caught = (rates > 0).astype(float)
    coefficients, share = _glm(design, caught, glum.BinomialDistribution(), "logit", _RIDGE)
    best = float(stats.bernoulli.logpmf(caught, share).sum())
    information = design.information(share * (1 - share)) + _RIDGE * len(rates) * np.eye(len(coefficients))
    return Regression(
        "binomial", design, caught, share, coefficients, np.linalg.inv(information).astype(float), -2 * best, 1, best, 0
    )


def mixed(design: Design, rates: Array, vessels: Factor) -> Regression:
    """By maximum likelihood: the restricted one cannot compare models with different factors."""
    from statsmodels.regression.mixed_linear_model import MixedLM

    logs, count = np.log(rates), design.matrix.shape[1]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it also warns of a variance near zero, which is a valid result
        # Its gradient methods can stop on a variance of zero that is no maximum.
        fit = MixedLM(logs, design.matrix.toarray(), vessels.codes).fit(reml=False, method="powell")
    if not fit.converged or not np.isfinite(fit.llf):
        raise Refusal("The mixed model did not converge. Raise cpue.filters.least_per_vessel, or use another --family.")
    between, within = float(np.asarray(fit.cov_re).item()), float(fit.scale)
    centre, by_vessel = design.matrix @ fit.fe_params, vessels.indicators
    shrinkage = between / (within + between * np.bincount(vessels.codes))
    effects, sums = shrinkage * (by_vessel.T @ (logs - centre)), (by_vessel.T @ design.matrix).toarray()
    information = design.information(np.ones(len(rates))) - sums.T @ (shrinkage[:, None] * sums)
    mean, best = np.exp(centre + effects[vessels.codes] + within / 2), float(fit.llf - logs.sum())
    return Regression(
        "mixed",
        design,
        rates,
        mean,
        fit.fe_params[:count],
        within * np.linalg.inv(information),
        -2 * best,
        within,
        best,
        other_parameters=2,
        scale=within,
        vessel_variance=between,
        vessel_effects=effects,
    )
