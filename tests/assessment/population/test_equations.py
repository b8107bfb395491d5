"""Each expected value is worked by hand."""

import math

import casadi as ca
import numpy as np
import pytest

from assess.assessment.fitting.likelihoods import lognormal, multinomial
from assess.assessment.population.ages import Ages
from assess.assessment.population.builder import block_of_each_year
from assess.assessment.population.dynamics import Spawning, baranov_catch
from assess.assessment.population.growth import length_key, mean_length
from assess.assessment.population.selectivity import double_normal, logistic

HALVING = ca.DM([math.log(2)] * 3)


def values(matrix):
    return pytest.approx(ca.DM(matrix).full().ravel().tolist(), abs=1e-5)


def test_growth_halves_the_gap_each_year_when_k_is_ln_2():
    assert values(mean_length(3, 50, math.log(2), 10)) == [10, 30, 40]


def test_the_length_key_drops_its_tails():
    # Normal areas: 0.382925 within half an sd, 0.241730 from there to 1.5 sd.
    key = length_key(np.array([9.0, 10, 11]), ca.DM(10), ca.DM(1))
    assert values(key * 0.866386) == [0.241730, 0.382925, 0.241730]


def test_an_age_far_beyond_the_bins_stays_finite():
    assert np.isfinite(length_key(np.array([9.0, 10]), ca.DM(500), ca.DM(1)).full()).all()


def test_logistic_selectivity():
    assert values(logistic(np.array([1.0, 3, 5]), 3, 2)) == [0.05, 0.5, 0.95]


def test_double_normal_selectivity_uses_each_limbs_width():
    assert values(double_normal(np.array([28.0, 30, 40]), 30, 2, 5)) == [math.exp(-0.5), 1, math.exp(-2)]


def test_the_two_equilibrium_plus_groups():
    assert values(Ages().survivorship(HALVING)) == [1, 0.5, 0.5]
    assert values(Ages("survivors_only").survivorship(HALVING)) == [1, 0.5, 0.25]


def test_the_plus_group_keeps_its_survivors():
    assert values(Ages().advance(ca.DM([100, 40, 20]), ca.DM([0.5, 0.25, 0.1]), 7)) == [7, 50, 12]


def test_the_plus_group_of_entrants_only_forgets_its_own_survivors():
    ages = Ages(plus_group="entrants_only")
    assert values(ages.advance(ca.DM([100, 40, 20]), ca.DM([0.5, 0.25, 0.1]), 7)) == [7, 50, 11]


def test_baranov_gives_fishing_its_share_of_the_deaths():
    assert values(baranov_catch(100, math.log(2) / 5, math.log(2))) == [10]


def test_steepness_is_the_share_of_recruits_at_a_fifth_of_b0():
    spawning = Spawning(ca.DM([0, 1, 2]), 0.0, math.log(2), 100, 0.7, Ages())
    assert values(spawning.unfished_biomass()) == [150]
    assert values(spawning.expected_recruits(ca.DM([0, 30, 0]), HALVING)) == [70]


def test_likelihoods():
    assert values(lognormal(np.array([math.e, 1]), ca.DM([1, 1]), np.array([0.5, 0.1]))) == [2]
    observed, predicted = np.array([[1, 0.5], [0, 0.5]]), ca.DM([[0.5, 0.25], [0, 0.5]])
    assert values(multinomial(observed, predicted, np.array([10, 4]))) == [16 * math.log(2)]


def test_a_block_begins_in_its_own_year():
    assert block_of_each_year([2000, 2001, 2002, 2003], [2001, 2003]) == [0, 1, 1, 2]
