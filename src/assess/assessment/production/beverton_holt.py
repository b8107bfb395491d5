"""Beverton and Holt's (1957) yield per recruit, with knife-edge capture and von Bertalanffy growth in weight."""

import math

import casadi as ca
import numpy as np

from assess.assessment.arrays import Matrix
from assess.assessment.production.settings import Growth


def age_at(growth: Growth, length_mm: float) -> float:
    return growth.age_at_zero_length - math.log(1 - length_mm / growth.asymptotic_length_mm) / growth.growth_rate


def asymptotic_weight(growth: Growth) -> float:
    line = np.polyfit(np.log(growth.mean_length_mm), np.log(growth.mean_weight_g), 1)
    return math.exp(np.polyval(line, math.log(growth.asymptotic_length_mm)))


def yield_per_recruit(growth: Growth, natural_mortality: float, fishing_mortality: Matrix) -> Matrix:
    """Grams."""
    wait = age_at(growth, growth.first_capture_length_mm) - age_at(growth, growth.recruit_length_mm)
    to_grow = 1 - growth.first_capture_length_mm / growth.asymptotic_length_mm
    total = fishing_mortality + natural_mortality
    summed = sum(factor * to_grow**n / (total + n * growth.growth_rate) for n, factor in enumerate((1, -3, 3, -1)))
    return fishing_mortality * ca.exp(-natural_mortality * wait) * asymptotic_weight(growth) * summed
