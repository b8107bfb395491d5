"""Negative log-likelihoods, without their constants."""

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix

# Keeps the logarithm finite where a length key underflows.
TINY = 1e-30


def lognormal(observed: Matrix, predicted: Matrix, cv: Matrix) -> Matrix:
    """The CV serves directly as the standard deviation of the logarithm, as in IFOP's programs."""
    return 0.5 * ca.sumsqr((ca.log(ca.vec(observed)) - ca.log(ca.vec(predicted))) / ca.vec(cv))


def multinomial(observed: Array, predicted: Matrix, sample_sizes: Array) -> Matrix:
    """Proportions by bin (rows) and year (columns)."""
    counts = (observed * sample_sizes).ravel(order="F")
    seen = np.flatnonzero(counts)
    return multinomial_of_counts(ca.DM(counts[seen]), predicted[seen.tolist()])


def multinomial_of_counts(counts: Matrix, predicted: Matrix) -> Matrix:
    return -ca.dot(counts, ca.log(ca.vec(predicted) + TINY))


def normal_penalty(deviations: Matrix, sd: float) -> Matrix:
    return 0.5 * ca.sumsqr(deviations) / sd**2
