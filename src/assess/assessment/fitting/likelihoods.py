"""Negative log-likelihoods, without their constants."""

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix

# Keeps the logarithm finite where a length key underflows.
TINY = 1e-30


def lognormal(observed: Array, predicted: Matrix, cv: Array) -> Matrix:
    """The CV serves directly as the standard deviation of the logarithm, as in IFOP's programs."""
    return 0.5 * ca.sumsqr((ca.DM(np.log(observed)) - ca.log(ca.vec(predicted))) / ca.DM(cv))


def multinomial(observed: Array, predicted: Matrix, sample_sizes: Array) -> Matrix:
    """Proportions by bin (rows) and year (columns)."""
    counts = (observed * sample_sizes).ravel(order="F")
    seen = np.flatnonzero(counts)
    return -ca.dot(ca.DM(counts[seen]), ca.log(predicted[seen.tolist()] + TINY))


def normal_penalty(deviations: Matrix, sd: float) -> Matrix:
    return 0.5 * ca.sumsqr(deviations) / sd**2
