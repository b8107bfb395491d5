"""The production model, on a simulated stock whose K is 50,000 t and whose h is 0.7."""

import re

import numpy as np
import pytest
from production_truth import EDITION, FISHING, YEARS, set_up, simulate

ESTIMATED_K = "virgin_biomass_t = { start = 120000 }"
CATCH, SPAWNING, SEEN = simulate()
INDEX = 0.3 * SEEN[-20:]


def points(folder):
    table = folder.table(EDITION, "reference_points")
    return {name: (value, sd) for name, value, sd in table.rows()}


def test_k_and_h_are_recovered_from_an_exact_index_of_20_years(folder):
    set_up(folder, f"{ESTIMATED_K}, steepness = {{ start = 0.5 }}", CATCH, INDEX)
    folder.run("fit", *EDITION)
    found, trajectory = points(folder), folder.table(EDITION, "trajectory")
    assert (found["virgin_biomass_t"][0], found["steepness"][0]) == pytest.approx((50_000, 0.7), rel=1e-4)
    np.testing.assert_allclose(trajectory["fishing_mortality"], FISHING, rtol=1e-3)
    np.testing.assert_allclose(trajectory["spawning_biomass_t"], SPAWNING, rtol=1e-3)


def test_k_is_recovered_through_noise_and_the_report_tests_the_fit(folder):
    random = np.random.default_rng(1)
    catch, _, seen = simulate(shocks=np.exp(random.normal(0, 0.2, len(YEARS))))
    set_up(folder, f"{ESTIMATED_K}, steepness = 0.7", catch, 0.3 * seen[-20:] * np.exp(random.normal(0, 0.1, 20)))
    folder.write_up(*EDITION)
    estimate, sd = points(folder)["virgin_biomass_t"]
    assert abs(estimate - 50_000) < 2 * sd < 10_000
    text = folder.text(EDITION)
    for words in (
        "El parámetro de inclinación (h) es un supuesto",
        "Análisis retrospectivo",
        "K preferida",
        "no ha declarado",
    ):
        assert words in text
    assert not re.search(r"\b(nan|inf|None|null|BD)\b|\{\{|&\w+;|</", text)


def test_with_nothing_to_estimate_the_catches_give_the_true_f(folder):
    set_up(folder, "virgin_biomass_t = 50000, steepness = 0.7, deviation_sd = 0", CATCH, INDEX)
    assert "no parameter to estimate" in folder.write_up(*EDITION)
    np.testing.assert_allclose(folder.table(EDITION, "trajectory")["fishing_mortality"], FISHING, rtol=1e-7)
    # Three quarters of the true K cannot have given these catches.
    failed = folder.table(EDITION, "assumptions").drop_nulls("unsupplied_year")
    assert set(failed["virgin_biomass_t"]) >= {37_500}
    assert f"no alcanza para la captura de {failed['unsupplied_year'][0]}" in folder.text(EDITION)


@pytest.mark.parametrize("deviation_sd", [0, 0.2])
def test_a_catch_that_the_stock_cannot_supply_is_refused_with_its_year(folder, deviation_sd):
    catch = np.where(YEARS == 2007, 400_000, CATCH)
    set_up(folder, f"virgin_biomass_t = 50000, steepness = 0.7, deviation_sd = {deviation_sd}", catch, INDEX)
    assert "cannot supply the catch of 2007: 400,000 t" in folder.refusal("fit", *EDITION)


def test_a_year_without_catch_has_no_f(folder):
    set_up(folder, "virgin_biomass_t = 50000, steepness = 0.7", np.where(YEARS == 2003, 0, CATCH), INDEX)
    folder.run("fit", *EDITION)
    assert folder.table(EDITION, "trajectory").filter(year=2003)["fishing_mortality"].item() == 0


def test_two_index_values_cannot_estimate_k(folder):
    set_up(folder, f"{ESTIMATED_K}, steepness = 0.7", CATCH, INDEX[-2:])
    assert "2 index values cannot determine" in folder.refusal("fit", *EDITION)


def test_a_missing_catch_is_named(folder):
    set_up(folder, "virgin_biomass_t = 50000, steepness = 0.7", CATCH, INDEX)
    folder.ingest("early.csv", "year,tonnes\n1998,10", *EDITION)
    assert "Load those of 1999, 2000" in folder.refusal("fit", *EDITION)
