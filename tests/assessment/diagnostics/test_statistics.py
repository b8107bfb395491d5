"""The diagnostics' formulas. Values with many digits are those of ss3diags, r4ss and icesAdvice; the rest, by hand."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import kstest

from assess.assessment.diagnostics import statistics
from assess.assessment.diagnostics.retrospective import mohns_rho
from assess.assessment.diagnostics.scenario_data import corrected_landings, own_discards

SHIFTING = np.array([0.1, 0.2, 0.15, 0.05, 0.12, -0.9, -0.85, -0.8, -0.82, -0.75])
# Two years, in columns.
OBSERVED, EXPECTED = np.array([[0.6, 0.3], [0.4, 0.7]]), np.array([[0.5, 0.5], [0.5, 0.5]])


def test_mohns_rho_is_a_mean_over_each_peels_last_year():
    columns = ("total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality")
    base = pl.DataFrame({"year": range(2000, 2006)} | dict.fromkeys(columns, (0.63, 0.74, 0.67, 0.80, 0.82, 9.0)))
    peels = pl.concat(
        pl.DataFrame({"peel": peel, "year": [2004 - peel, 2005 - peel]} | dict.fromkeys(columns, (9.0, end)))
        for peel, end in enumerate([0.60, 0.54, 0.51, 0.63, 0.52], start=1)
    )
    assert mohns_rho(base, peels)["rho"].to_list() == pytest.approx([-0.2310701] * 4, abs=1e-7)


def test_runs_and_three_sigma_limits():
    assert statistics.runs_test(SHIFTING) == pytest.approx((-2.683282, 0.003645), abs=1e-6)
    assert statistics.three_sigma(SHIFTING) == pytest.approx(0.169548, abs=1e-6)


def test_residuals_all_of_one_sign_are_as_likely_as_a_coin_falling_alike():
    assert statistics.runs_test(np.ones(6)) == (None, 1 / 32)


def test_mase():
    seen = np.array([14.6227, 7.4737, 7.60085, 15.8286])
    assert statistics.mase(seen[1:], np.array([9.81608, 9.57446, 9.27353]), seen[:-1]) == pytest.approx(
        0.730244, abs=1e-6
    )


def test_francis():
    assert statistics.francis(np.array([0.17751917, 1.2787566, -1.5236938, 1.3420279])) == pytest.approx(
        0.5572836, abs=1e-7
    )
    # Lengths 10 and 20 have an expected mean of 15, and a variance of 25.
    scores = statistics.mean_length_scores(OBSERVED, EXPECTED, np.array([25, 100]), np.array([10, 20]))
    assert scores == pytest.approx([-1, 4])


def test_mcallister_ianelli():
    effective = np.array([56.028589, 44.804416, 54.261566, 31.809231])
    assert statistics.mcallister_ianelli(effective, np.full(4, 50)) == pytest.approx(0.888554, abs=1e-6)
    assert statistics.mcallister_ianelli(effective, np.full(4, 50), harmonic=False) == pytest.approx(0.934519, abs=1e-6)
    assert statistics.effective_sizes(OBSERVED, EXPECTED) == pytest.approx([25, 6.25])


def test_the_chi_square_weight_and_pearson_residuals():
    sizes = np.array([25, 100])
    assert statistics.chi_square_weight(OBSERVED, EXPECTED, sizes) == pytest.approx(2 / (1 + 16))
    np.testing.assert_allclose(statistics.pearson_residuals(OBSERVED, EXPECTED, sizes), [[1, -4], [-1, 4]])


@pytest.mark.parametrize(
    ("years", "values", "printed"),
    [
        (range(2007, 2014), [29.2, 28, 33.9, 22.1, 21, 14.6, 19.5], 0.17),
        ([2006, 2008, 2011, 2013], [194719, 114640, 88116, 124729], 0.26),
    ],
)
def test_the_trend_cv_of_the_2014_report(years, values, printed):
    assert statistics.trend_cv(np.array(years), np.array(values)) == pytest.approx(printed, abs=0.01)


@pytest.mark.parametrize(("true_size", "is_standard"), [(40, True), (10, False)])
def test_one_step_residuals_are_standard_normal_only_at_the_true_sample_size(true_size, is_standard):
    random, chances = np.random.default_rng(3), np.array([0.05, 0.2, 0.4, 0.25, 0.1])
    observed = random.multinomial(true_size, chances, 1000).T / true_size
    residuals = statistics.one_step_residuals(observed, np.tile(chances, (1000, 1)).T, np.full(1000, 40), random)
    assert (kstest(residuals.ravel(), "norm").pvalue > 0.01) == is_standard
    if is_standard:
        assert np.abs(np.corrcoef(residuals) - np.eye(4)).max() < 0.1


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("observed_catch", [100, 100, 100, 205, 100]),
        ("observed_shares", [100, 100, 100, 102.5, 100]),
        ("ramp", [100, 100.5, 101.5, 102.5, 100]),
        ("constant", [110] * 5),
    ],
)
def test_the_four_discard_corrections(method, expected):
    landings = pl.DataFrame({"year": range(2001, 2006), "tonnes": 100.0, "cv": 0.1})
    discards = pl.DataFrame(
        {
            "year": [2004, 2004, 2005],
            "target_species": ["Ours", "Another", "Ours"],
            "retained_t": [200.0, 900, 50],
            "discarded_t": [1.0, 4, None],
        }
    )
    corrected = corrected_landings(landings, own_discards(discards, "ours"), method, 0.1)
    assert corrected["tonnes"].to_list() == pytest.approx(expected)
