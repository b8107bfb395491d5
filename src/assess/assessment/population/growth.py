"""Von Bertalanffy growth, and the key from ages to lengths."""

import math

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix

# An age whose lengths all fall outside the bins would otherwise be divided by zero.
_SMALLEST_SHARE = 1e-30


def mean_length(ages: int, asymptotic: Matrix, rate: Matrix, first: Matrix) -> Matrix:
    """A column over ages 1 to `ages`."""
    return asymptotic - (asymptotic - first) * ca.exp(-rate * ca.DM(np.arange(ages)))


def length_key(bins: Array, mean: Matrix, sd: Matrix) -> Matrix:
    """P(length bin | age), length by age, for normal lengths at age.

    The tails beyond the bins are dropped and each age is rescaled to 1; they are not piled into the end bins.
    """
    half = (bins[1] - bins[0]) / 2
    edges = ca.DM(np.append(bins - half, bins[-1] + half))
    count = len(bins)
    distance = ca.repmat(edges, 1, mean.numel()) - ca.repmat(mean.T, count + 1, 1)
    below = ca.erf(distance / ca.repmat(math.sqrt(2) * sd.T, count + 1, 1))
    shares = below[1:, :] - below[:-1, :]
    return shares / ca.repmat(ca.sum1(shares) + _SMALLEST_SHARE, count, 1)
