"""IFOP's inputs, fitted and written again; and the tables at age against ADMB's own."""

import numpy as np
import pytest
from helpers import Folder

from assess import api

# The one-sex program prints no catch at age: its Capt_age is by length.
CASES = {
    "langostino_uan": (
        2018,
        "base.rep",
        {"male": ("Nm", "Fm_age", "Capt_mage"), "female": ("Nh", "Fh_age", "Capt_hage")},
    ),
    "sardina_austral": (2022, "MAT0921.rep", {"combined": ("N", "F_age")}),
}


@pytest.fixture(scope="module", params=CASES)
def case(request, admb, tmp_path_factory):
    stock, folder = request.param, Folder(tmp_path_factory.mktemp("first"))
    year = CASES[stock][0]
    api.ingest(admb / f"{stock}_{year}/input", stock, year, folder=folder.path)
    return stock, folder, api.fit(stock, year, folder=folder.path)


def test_the_written_inputs_start_another_stock_with_the_same_fit(case, folder):
    stock, first, run = case
    assert "differ" not in first.run("export", run.run_id, "--admb", "--out", first.path / "admb")
    api.new("copia", CASES[stock][0], from_path=first.path / "admb", name="Copia", folder=folder.path)
    again = api.fit("copia", CASES[stock][0], folder=folder.path)
    assert again.manifest["objective"] == pytest.approx(run.manifest["objective"], abs=1e-3)
    for column in ("spawning_biomass_t", "fishing_mortality"):
        np.testing.assert_allclose(again.tables["trajectory"][column], run.tables["trajectory"][column], rtol=1e-4)
    means = [one.tables["strategies"].filter(strategy=run.manifest["msy_strategy"]) for one in (again, run)]
    np.testing.assert_allclose(*(one.select("cba_mean_t", "cba_sd_t") for one in means), rtol=1e-4)


def test_numbers_mortality_and_catch_at_age_are_admbs(case, admb):
    stock, _, run = case
    year, name, blocks = CASES[stock]
    lines = [line.strip() for line in (admb / f"{stock}_{year}/output/{name}").read_text("latin-1").splitlines()]
    count = run.tables["trajectory"].height
    for sex, titles in blocks.items():
        for column, title in zip(("numbers_millions", "fishing_mortality", "catch_millions"), titles, strict=False):
            printed = np.loadtxt(lines[lines.index(title) + 1 :][:count])
            ours = run.tables["at_age"].filter(sex=sex)[column].to_numpy().reshape(count, -1)
            np.testing.assert_allclose(ours, printed, rtol=1e-4)
