"""Each step of the egg production method, against a hand calculation, a library or a printed fit."""

import gstools
import numpy as np
import polars as pl
import pytest
from scipy.special import expit

from assess.assessment.eggs.adults import Adults, biomass, spawning_fractions
from assess.assessment.eggs.ageing import Catches, daily_cohorts
from assess.assessment.eggs.areas import KM_A_DEGREE, Survey
from assess.assessment.eggs.development import Development, lo_age
from assess.assessment.eggs.kriging import krigings
from assess.assessment.eggs.settings import EggSettings


def grid_survey():
    """Ten stations 5 km apart on each of eight transects 12 km apart, on the equator."""
    east, north = (axis.ravel() for axis in np.meshgrid(5.0 * np.arange(10), 12.0 * np.arange(8)))
    return Survey(north / KM_A_DEGREE, east / KM_A_DEGREE), east, north


def test_each_station_of_a_grid_stands_for_its_rectangle():
    np.testing.assert_allclose(grid_survey()[0].areas, 60, rtol=2e-3)


def test_the_spawning_area_takes_in_an_enclosed_empty_station_and_no_other():
    survey, east, north = grid_survey()
    block = (np.abs(east - 20) <= 10) & (np.abs(north - 36) <= 24)
    assert (survey.spawning(block & ~((east == 20) & (north == 36))) == block).all()


def test_stages_go_to_the_nearest_cohort_and_the_ends_are_cut():
    # Each stage is six hours older than the last, and the eggs hatch at 69 h.
    development = Development((6.0, 0.0, 0.0, 1.0), (10.0, 20.0))
    counts = np.array([[1, 0, 2, 0, 4, 0, 0, 8, 0, 0, 16.0]] * 2)
    catches = Catches(counts, np.array([15.0, 15.0]), since_peak_h=np.array([10.0, 2.0]))
    found = daily_cohorts(catches, np.ones(2), development, EggSettings(), "lo", 0)
    rows = list(zip(found.station, (24 * found.age_d).round(), found.eggs, strict=True))
    assert rows == [(0, 10, 3), (0, 34, 4), (0, 58, 24), (1, 26, 6), (1, 50, 8)]


def test_the_multinomial_fit_returns_the_coefficients_that_made_the_counts():
    # Tabla 32 of Claramunt et al. (2007), for passing stages 1 to 11.
    passing = [1.99937, -4.28656, -7.99786, -11.47754, -16.01424, -20.64955, -25.4191, -29.61716, -32.22342]
    passing += [-34.18482, -36.04157]
    rows = []
    for temperature in (12.0, 16.0, 20.0):
        for age in np.arange(0.5, 85):
            slope = -0.45616 * age - 0.23354 * temperature + 0.07955 * age * temperature
            shares = -np.diff(np.cumprod(expit(np.array(passing) + slope)), prepend=1, append=0)
            rows += [(temperature, age, stage, 1000 * share, None) for stage, share in enumerate(shares, 1)]
    schema = dict.fromkeys(("temperature_c", "age_h", "stage", "count", "age_sd_h"), pl.Float64)
    fitted = Development.fitted(pl.DataFrame(rows, schema, orient="row").cast({"stage": pl.Int64}))
    np.testing.assert_allclose(fitted.multinomial, [*passing, -0.45616, -0.23354, 0.07955], rtol=1e-4)


def test_the_smooth_follows_what_los_curve_misses():
    temperature, stage = (axis.ravel() for axis in np.meshgrid([10.0, 12, 14, 16], np.arange(1, 12)))
    truth = lo_age(stage, temperature, 9, 0.1, 0.15, 2.2) * (1 + 0.08 * np.sin(stage))
    seen = pl.DataFrame({"temperature_c": temperature, "stage": stage, "age_h": truth, "count": 1})
    fitted = Development.fitted(seen)
    lo, smooth = (np.abs(fitted.age(stage, temperature, is_smooth) - truth).max() for is_smooth in (False, True))
    assert smooth < 0.5 < 3 < lo


@pytest.mark.parametrize(("criterion", "expected"), [(1, 12 / 80), (2, 11 / 80), (3, 9 / 60), (4, 2.5 / 18.5)])
def test_the_four_criteria(criterion, expected):
    # Of 20 mature females: 2 migrating, 3 hydrated, and follicles of stages 1, 2, 4, 4, 5, 6 and 7.
    ovary = ["migrating"] * 2 + ["hydrated"] * 3 + ["mature"] * 15 + ["immature"] * 4
    follicles = [0] * 5 + [1, 2, 4, 4, 5, 6, 7] + [0] * 12
    females = pl.DataFrame({"haul": "1", "ovary": ovary, "follicle_stage": follicles})
    assert spawning_fractions(females, criterion)["spawning_fraction"].item() == pytest.approx(expected)


def test_cluster_means_and_variances():
    # The mean is 17.5, and its variance (0.25 * 7.5² + 2.25 * 2.5²) / 2 = 3.75².
    adults = Adults(np.array([[10.0] * 4, [20.0] * 4]), np.array([[10.0] * 4, [30.0] * 4]))
    np.testing.assert_allclose(adults.means(), 17.5)
    np.testing.assert_allclose(adults.relative_covariance, (3.75 / 17.5) ** 2)


def test_biomass_units():
    # 1e11 eggs a day, and a gram of adults lays 0.5 * 0.1 * 8000 / 20 = 20 of them.
    assert biomass(100, 1000, np.array([20, 0.5, 8000, 0.1])) == pytest.approx(5000)


def test_kriging_and_its_left_out_errors_are_those_of_gstools():
    random = np.random.default_rng(0)
    places, targets = random.uniform(0, 100, (120, 2)), random.uniform(0, 100, (5, 2))
    values = 50 + 10 * np.sin(places[:, 0] / 15) + random.normal(0, 2, 120)
    best = krigings(places, values)[0]
    np.testing.assert_allclose(best.at(targets), gstools.krige.Ordinary(best.model, places.T, values)(targets.T)[0])
    without = gstools.krige.Ordinary(best.model, places[1:].T, values[1:])(places[:1].T)[0]
    assert best.errors[0] == pytest.approx(values[0] - without[0])
