"""The model, fitted to exact observations of a simulated stock, finds that stock."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from simulation import ADVICE, FULL_F, YEARS, assess_stock, model_of, settings_for, simulate

from assess.assessment.fitting.settings import FitSettings
from assess.errors import Refusal

STRUCTURES = {
    "two sexes": {},
    "one sex, three indices": {"sexes": ("combined",), "indices": ("cpue", "survey", "eggs")},
    "one index, a stock-recruit curve": {"sexes": ("combined",), "indices": ("survey",), "steepness": 0.7},
    "blocks": {"change_in": 2024},
}


def assess(settings, data=None, year=2031, **fitting):
    return assess_stock(data or simulate().data, model_of(settings), ADVICE, FitSettings(**fitting), year)


@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=STRUCTURES)
def test_the_truth_is_recovered(structure):
    truth = simulate(**structure)
    tables = assess(settings_for(**structure), truth.data).tables
    points = dict(tables["reference_points"].select("name", "value").rows())
    np.testing.assert_allclose(tables["trajectory"]["spawning_biomass_t"], truth.spawning_biomass, rtol=1e-5)
    np.testing.assert_allclose(tables["trajectory"]["fishing_mortality"], FULL_F, rtol=1e-5)
    assert points["b0_t"] == pytest.approx(truth.unfished_biomass, rel=1e-5)
    assert truth.spr_at(points["f_msy"]) == pytest.approx(0.45, rel=1e-5)
    assert tables["strategies"]["cba_mean_t"].item() == pytest.approx(truth.catch_at(points["f_msy"]), rel=1e-5)


def test_a_strong_year_class_is_put_in_its_own_year():
    truth = simulate(recruitment=np.where(YEARS == 2021, 3.0, 1.0))  # spawned in 2021, so recruited in 2022
    trajectory = assess(settings_for(), truth.data).tables["trajectory"]
    assert trajectory.sort("recruits_millions")["year"][-1] == 2022
    assert trajectory["recruits_millions"].max() == pytest.approx(300, rel=0.05)


def test_a_revision_advises_on_the_last_years_own_numbers():
    strategy = assess(settings_for(), year=2030).tables["strategies"].row(0, named=True)
    expected = simulate().catch_at(strategy["fishing_mortality"], in_last_year=True)
    assert strategy["cba_mean_t"] == pytest.approx(expected, rel=1e-5)


def test_recruitment_scenarios_start_together_and_end_in_proportion():
    paths = assess(settings_for()).tables["projections"]
    assert paths.filter(year=2030)["spawning_biomass_t"].n_unique() == 1
    # Ten years replace nearly all of a stock with seven ages, so biomass ends in proportion to recruitment.
    low, mean, high = paths.filter(pl.col("recruitment") != "recent", year=2040, strategy="F45")["spawning_biomass_t"]
    assert (low / mean, high / mean) == pytest.approx((0.5, 1.5), abs=0.02)


def test_a_parameter_at_a_bound_is_reported_and_has_no_error():
    settings = settings_for()
    settings["selectivity"]["fleet"]["male"]["age_50"] = {"start": 4, "bounds": [3.5, 6]}
    result = assess(settings)
    assert result.convergence["at_bound"] == ["age_50 (fleet, male): lower"]
    assert result.tables["parameters"].drop_nulls("at_bound").select("estimate", "sd").row(0) == (
        pytest.approx(3.5),
        None,
    )


def test_a_block_without_data_is_named_and_does_no_harm():
    truth, settings = simulate(), settings_for()
    settings["indices"]["survey"]["catchability_changes"] = [2029]
    data = replace(truth.data, indices=truth.data.indices.filter(pl.col("year") < 2029))
    result = assess(settings, data)
    assert result.convergence["undetermined"] == ["catchability (survey, 2029)"]
    np.testing.assert_allclose(result.tables["trajectory"]["spawning_biomass_t"], truth.spawning_biomass, rtol=1e-5)


def test_a_fit_that_stops_short_names_a_parameter_and_a_remedy():
    with pytest.raises(Refusal, match=r"did not converge.*gradient of \w+.*Raise fit.max_iterations"):
        assess(settings_for(), max_iterations=1, starts=1)


def test_the_same_seed_gives_the_same_digits():
    first, second = (assess(settings_for(), seed=5).tables["trajectory"] for _ in range(2))
    assert first.equals(second)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda settings: settings["indices"].pop("cpue"), "index 'cpue', which model.indices does not define"),
        (lambda settings: settings["selectivity"]["fleet"].update(changes=[2040]), "begins a block in 2040"),
        (
            lambda settings: settings["life_history"]["male"].update(length_cv={"start": 3}),
            "male.length_cv starts at 3",
        ),
    ],
)
def test_settings_that_do_not_suit_the_data_are_refused(change, message):
    settings = settings_for()
    change(settings)
    with pytest.raises(Refusal, match=message):
        assess(settings)
