"""Classes of length, between which animals move as they grow (after Sullivan, Lai and Gallucci 1990).

A transition matrix has the bin reached down its rows and the bin left across its columns. Nothing shrinks.
"""

import math
from dataclasses import dataclass

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix

# Stands for no growth, in the bins at or above the asymptotic length.
_LEAST_INCREMENT = 1e-6
_QUADRATURE_NODES = 10
_SERIES_TERMS = 40
# Down to this share of a bin's width, the nodes and terms above give the gamma's areas to 1e-6.
SMALLEST_GAMMA_SCALE = 0.1


@dataclass(frozen=True)
class Lengths:
    transition: Matrix
    recruit_shares: Matrix

    def advance(self, numbers: Matrix, survival: Matrix, recruits: Matrix) -> Matrix:
        return self.transition @ (numbers * survival) + self.recruit_shares * recruits

    def survivorship(self, total_mortality: Matrix) -> Matrix:
        count = total_mortality.numel()
        carried = self.transition * ca.repmat(ca.exp(-total_mortality).T, count, 1)
        return ca.solve(ca.DM.eye(count) - carried, self.recruit_shares)


def recruit_shares(bins: Array, mean: Matrix, sd: Matrix) -> Matrix:
    """A normal density at the midpoints, rescaled to 1."""
    exponent = -0.5 * ((ca.DM(bins) - mean) / sd) ** 2
    density = ca.exp(exponent - ca.mmax(exponent))
    return density / ca.sum1(density)


def mean_increment(bins: Array, asymptotic: Matrix, rate: Matrix) -> Matrix:
    """A year's von Bertalanffy growth from each bin."""
    return ca.fmax((asymptotic - ca.DM(bins)) * (1 - ca.exp(-rate)), _LEAST_INCREMENT)


def normal_transition(bins: Array, increment: Matrix, cv: Matrix) -> Matrix:
    """Normal areas over the bins. What would shrink stays, and what would outgrow the last bin ends in it."""
    steps, mean = _steps(bins), _by_column(increment)
    below = 0.5 + 0.5 * ca.erf((ca.DM(steps + (bins[1] - bins[0]) / 2) - mean) / (math.sqrt(2) * cv * mean))
    below = ca.vertcat((below * ca.DM(np.tri(len(bins))))[:-1, :], ca.DM.ones(1, len(bins)))
    return below - ca.vertcat(ca.DM.zeros(1, len(bins)), below[:-1, :])


def midpoint_transition(bins: Array, increment: Matrix, cv: Matrix) -> Matrix:
    """IFOP's: the normal density at each higher midpoint, so that all below the asymptotic length must move up."""
    count, width, steps, mean = len(bins), bins[1] - bins[0], _steps(bins), _by_column(increment)
    is_higher = ca.DM(np.tri(count, k=-1))
    # Measured from the likeliest bin, the densities cannot all underflow.
    nearest = ca.fmin(ca.fmax(ca.floor(mean / width + 0.5), 1) * width, ca.repmat(ca.DM(steps[-1]).T, count, 1))
    exponent = ((nearest - mean) ** 2 - (ca.DM(steps) - mean) ** 2) / (2 * (cv * mean) ** 2)
    moves = (increment > _LEAST_INCREMENT) * ca.DM(1.0 * (bins < bins[-1]))
    is_reached = is_higher * _by_column(moves)
    return _rescaled(is_reached * ca.exp(is_reached * exponent) + ca.diag(1 - moves))


def gamma_transition(bins: Array, increment: Matrix, scale: Matrix) -> Matrix:
    """Areas of a gamma whose mean is the increment. The tail beyond the last bin is dropped.

    CasADi has no gamma function, and rescaling each column makes it unnecessary.
    """
    half, is_higher = (bins[1] - bins[0]) / 2, np.tri(len(bins), k=-1)

    def density(growth: Matrix, mean: Matrix) -> Matrix:
        """Relative to its value at the mean, which keeps it in range."""
        return ca.exp((mean / scale - 1) * ca.log(growth / mean) - (growth - mean) / scale)

    steps = np.where(is_higher, _steps(bins), 2 * half)
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
    moving = sum(
        float(half * weight) * density(ca.DM(steps + half * node), _by_column(increment))
        for node, weight in zip(nodes, weights, strict=True)
    )
    # The density can be infinite at zero, so the area of staying comes from its power series.
    term = series = scale / increment
    for order in range(1, _SERIES_TERMS):
        term = term * half / (increment + order * scale)
        series = series + term
    return _rescaled(moving * ca.DM(is_higher) + ca.diag(half * density(half, increment) * series))


def _steps(bins: Array) -> Array:
    return np.asarray(bins[:, None] - bins[None, :])


def _by_column(values: Matrix) -> Matrix:
    return ca.repmat(values.T, values.numel(), 1)


def _rescaled(shares: Matrix) -> Matrix:
    return shares / ca.repmat(ca.sum1(shares), shares.size1(), 1)
