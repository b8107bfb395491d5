"""Selectivity curves."""

import math

import casadi as ca

from assess.assessment.arrays import Array, Matrix


def logistic(points: Array, half: Matrix, width: Matrix) -> Matrix:
    """0.5 at `half`, and 0.95 at `half + width`."""
    # The tanh form cannot overflow when the curve is a knife edge.
    return 0.5 + 0.5 * ca.tanh(0.5 * math.log(19) * (ca.DM(points) - half) / width)


def double_normal(points: Array, mode: Matrix, left_width: Matrix, right_width: Matrix) -> Matrix:
    """Two half-normal limbs that meet at 1."""
    distance = ca.DM(points) - mode
    return ca.exp(-0.5 * (ca.fmin(distance, 0) / left_width + ca.fmax(distance, 0) / right_width) ** 2)
