"""Stocks started from IFOP's real ADMB inputs, with nothing written by hand."""

from pathlib import Path

import numpy as np
import pytest
from helpers import Folder

from assess.readers.admb.reports import Report
from assess.source_file import SourceFile

LAYOUT = Path(__file__).with_name("lacsur.toml")


def started(folder, path, year, *flags):
    edition = ("--stock", "nuevo", "--year", year)
    folder.run("new", *edition, "--from", path, *flags)
    return edition


def landed(folder):
    return folder.query("SELECT count(*), round(sum(tonnes), 1) FROM stock_landings WHERE stock = 'nuevo'").row(0)


def test_camaron_nailon_converges(folder, reference):
    edition = started(folder, reference / "admb_other/camsur.dat", 2020)
    assert landed(folder) == (75, 266_264)
    folder.run("fit", *edition)
    starts = folder.table(edition, "starts")
    assert starts["converged"].all()
    assert np.ptp(starts["objective"].to_numpy()) < 1e-3


def test_the_length_structured_sardina_loads_and_fits(folder, reference):
    edition = started(folder, reference / "admb_other/MTT0921.dat", 2022)
    assert landed(folder) == (20, 561_267)
    assert "fitted" in folder.run("fit", *edition)


def test_langostino_colorado_loads_through_a_short_layout(folder, reference):
    data = reference / "admb_other/lacsur2019.dat"
    assert "--layout" in folder.refusal("new", "--stock", "nuevo", "--year", 2019, "--from", data)
    started(folder, data, 2019, "--layout", LAYOUT)
    assert landed(folder) == (51, 571_023.4)
    assert len(LAYOUT.read_text().splitlines()) < 60


@pytest.mark.parametrize("unit", ["uan", "uas"])
def test_langostino_under_a_new_name_has_the_bundled_editions_biomass(folder, admb, unit, tmp_path):
    inputs, bundled = admb / f"langostino_{unit}_2018/input", ("--stock", f"langostino_{unit}", "--year", 2018)
    other = Folder(tmp_path / "bundled")
    assert "unfished_millions" not in other.run("ingest", inputs, *bundled)
    other.run("fit", *bundled)
    edition = started(folder, next(inputs.glob("*.dat")), 2018)
    folder.run("fit", *edition)
    columns = ["total_biomass_t", "spawning_biomass_t"]
    ours, theirs = folder.table(edition, "trajectory")[columns], other.table(bundled, "trajectory")[columns]
    np.testing.assert_allclose(ours, theirs, rtol=1e-3)


@pytest.mark.parametrize("name", ["langostino_uas_2019", "sardina_austral_2019", "sardina_austral_2022"])
def test_other_years_have_admbs_biomass(folder, admb, name):
    edition = started(folder, admb / name / "input", int(name[-4:]))
    folder.run("fit", *edition)
    printed = Report(SourceFile.read(next((admb / name).glob("output/*.rep")))).row("BD")
    np.testing.assert_allclose(folder.table(edition, "trajectory")["spawning_biomass_t"], printed, rtol=1e-3)


def test_the_catch_at_age_programs_are_never_taken_for_a_known_one(folder, reference):
    paths = [*reference.glob("admb/*/input/MAE*.dat"), *reference.glob("merluza_sur_2021/input/*.dat")]
    assert paths
    for path in paths:
        assert "no layout that assess knows" in folder.refusal(
            "new", "--stock", "nuevo", "--year", 2023, "--from", path
        )
