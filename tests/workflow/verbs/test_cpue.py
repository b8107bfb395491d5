"""The stored index: its versions, and the edition that names it."""

import numpy as np
import polars as pl
import production_truth as truth
import pytest
from logbook_truth import STOCK, simulate, table

EDITION = "stocks/simulada/editions/2026.toml"
SERIES = "SELECT year, value FROM abundance_indices WHERE series = 'cpue_gamma' ORDER BY 1"


@pytest.fixture
def stock(folder):
    catch, _, seen = truth.simulate()
    truth.set_up(folder, "virgin_biomass_t = 50000, steepness = 0.7, deviation_sd = 0", catch, seen[-20:])
    hauls = simulate(hauls=1500, vessels=12).write_csv(datetime_format="%Y-%m-%d %H:%M:%S")
    folder.ingest("hauls.csv", hauls, *STOCK, "--decimal", "point")
    return folder


def standardise(folder, settings=""):
    definition = folder.path / "stocks/simulada/stock.toml"
    definition.write_text(definition.read_text().partition("[cpue]")[0] + f"[cpue]\n{settings}\n")
    said = folder.run("cpue", *STOCK, "--no-pdf")
    return said, said.split("Run ")[-1][:12], table(folder, "index")["index"].to_list()


def fitted_index(folder):
    return folder.table(truth.EDITION, "series_fits").filter(series="survey").drop_nulls("observed")


def test_each_version_replaces_the_whole_of_the_last(stock):
    _, _, first = standardise(stock)
    assert "Already stored" in standardise(stock)[0]
    _, _, shorter = standardise(stock, "filters.exclude.year = [2011]")
    assert stock.query(SERIES)["value"].to_list() == [None, *shorter]
    assert "Already stored" not in standardise(stock)[0]
    assert stock.query(SERIES)["value"].to_list() == first


def test_an_edition_fits_the_series_only_if_it_names_it(stock):
    stock.run("fit", *truth.EDITION)
    before = stock.manifest(truth.EDITION)["run_id"]
    stock.write(EDITION, "data.standardised_cpue = { family = 'gamma', series = 'survey' }")
    assert "assess cpue --stock simulada --family gamma" in stock.refusal("fit", *truth.EDITION)
    _, _, index = standardise(stock)
    stock.write_up(*truth.EDITION)
    np.testing.assert_allclose(fitted_index(stock)["observed"], index)
    assert "Estandarización de la CPUE" in stock.text(truth.EDITION)
    stock.write(EDITION, "")
    stock.run("fit", *truth.EDITION)
    assert stock.manifest(truth.EDITION)["run_id"] == before


def test_a_named_run_outlasts_later_versions_and_the_editions_cv_is_a_floor(stock):
    _, run, index = standardise(stock)
    standardise(stock, "factors = ['area']")
    named = f"data.standardised_cpue = {{ family = 'gamma', series = 'survey', run = '{run}' }}"
    stock.write(EDITION, f"{named}\ndata.index_cv.survey = 0.3")
    stock.run("fit", *truth.EDITION)
    np.testing.assert_allclose(fitted_index(stock)["observed"], index)
    assert fitted_index(stock).select((pl.col("cv") == 0.3).all()).item()


def test_a_stepwise_search_that_drops_nothing_says_so(stock):
    """The simulated catches depend on the month."""
    settings = "factors = ['month']\n"
    assert "kept every factor" in standardise(stock, settings + "stepwise = true")[0]
    assert "kept every factor" not in standardise(stock, settings)[0]
