"""Sardina austral against the output of IFOP's one-sex program, and with SERNAPESCA's files."""

import shutil

import numpy as np
import polars as pl
import pytest
from helpers import SARDINA_2014, SARDINA_2025, Folder, replace_in

SEPTEMBER = "sardina_austral_2022/input/MAT0921.dat"


def edition(year):
    return ("--stock", "sardina_austral", "--year", year)


def from_std(admb, year, name):
    [path] = (admb / f"sardina_austral_{year}/output").glob("*.std")
    return np.array([row[2:] for row in map(str.split, path.read_text().splitlines()) if row[1] == name], dtype=float)


def assert_matches(ours, theirs):
    """Values within 0.1 %, and their errors within 1 %."""
    np.testing.assert_allclose(np.array(ours)[:, 0], theirs[:, 0], rtol=1e-3)
    np.testing.assert_allclose(np.array(ours)[:, 1], theirs[:, 1], rtol=1e-2)


@pytest.fixture(scope="module")
def both(admb, tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("one_sex"))
    for year, command in ((2019, "fit"), (2022, "report --format html")):
        folder.run("ingest", admb / f"sardina_austral_{year}/input", *edition(year))
        folder.run(*command.split(), *edition(year), "--diagnostics")
    return folder


@pytest.mark.parametrize(
    ("year", "milestone", "objective", "catch", "order"),
    [(2019, "revised", 1514.554, "CBA", -1), (2022, "initial", 1580.874, "CBAp", 1)],
)
def test_a_cold_start_matches_admb(both, admb, year, milestone, objective, catch, order):
    manifest = both.manifest(edition(year))
    assert (manifest["milestone"], manifest["objective"]) == (milestone, pytest.approx(objective, abs=1e-3))
    trajectory = both.table(edition(year), "trajectory")
    for name, column in {"BD": "spawning_biomass_t", "BT": "total_biomass_t", "Reclutas": "recruits_millions"}.items():
        assert_matches(trajectory.select(column, f"{column}_sd"), from_std(admb, year, name))
    log_f = trajectory.select(pl.col("fishing_mortality"), pl.col("fishing_mortality_sd") / pl.col("fishing_mortality"))
    theirs = from_std(admb, year, "log_F")
    assert_matches(log_f, np.column_stack([np.exp(theirs[:, 0]), theirs[:, 1]]))
    points = both.table(edition(year), "reference_points")
    assert_matches(points.filter(name="b0_t").select("value", "sd"), from_std(admb, year, "SSBo"))
    assert_matches(both.table(edition(year), "dynamic_b0").select("rpr", "rpr_sd"), from_std(admb, year, "RPR"))
    strategies = both.table(edition(year), "strategies").select("cba_mean_t", "cba_sd_t")
    assert_matches(strategies, from_std(admb, year, catch)[::order])


def test_high_recruitment_is_admbs_second_option(folder, admb):
    """The June 2019 run also projects 2020, with the recruits of 2012."""
    folder.run("ingest", admb / "sardina_austral_2019/input", *edition(2020))
    folder.run("fit", *edition(2020))
    high = folder.table(edition(2020), "projections").filter(year=2020, recruitment="high")
    assert_matches(high.select("catch_t", "catch_t_sd"), from_std(admb, 2019, "CBAp")[::-1])


def test_the_report_names_the_flat_directions_and_the_earlier_assessment(both):
    text = both.text(edition(2022))
    assert "plana en 3 direcciones" in text
    assert "Edad al 50 % de selectividad: Crucero (2013)" in text
    assert "La asesoría revisada para 2019 estimó la BD de 2019 en 12.858 t" in text


@pytest.mark.parametrize(("peel", "year"), [(2, 2021), (3, 2020), (4, 2019)])
def test_ifops_peels_match_as_inputs_and_as_our_own_peels(folder, both, admb, peel, year):
    stem = admb / f"sardina_austral_2022/peels/MAT0921s{peel}"
    folder.run("ingest", stem.with_suffix(".dat"), *edition(year))
    folder.run("fit", *edition(year))
    lines = [line.strip() for line in stem.with_suffix(".rep").read_text(encoding="latin-1").splitlines()]
    theirs = np.array(lines[lines.index("BD") + 1].split(), dtype=float)
    np.testing.assert_allclose(folder.table(edition(year), "trajectory")["spawning_biomass_t"], theirs, rtol=1e-3)
    peeled = both.table(edition(2022), "retrospective").filter(peel=peel - 1)
    np.testing.assert_allclose(peeled["spawning_biomass_t"], theirs, rtol=1e-3)


def test_a_year_keeps_its_two_milestones_apart(folder, admb):
    june, september = admb / "sardina_austral_2019/input", admb / "sardina_austral_2022/peels/MAT0921s4.dat"
    folder.run("ingest", september, *edition(2019))
    assert "--milestone revised" in folder.refusal("ingest", june, *edition(2019))
    folder.run("ingest", june, *edition(2019), "--milestone", "revised")
    initial = (*edition(2019), "--milestone", "initial")
    for chosen, last_year in ((edition(2019), 2019), (initial, 2018)):
        folder.run("fit", *chosen)
        assert folder.table(chosen, "trajectory")["year"][-1] == last_year


def test_2025_fits_only_once_it_has_every_length(folder, admb):
    folder.run("ingest", admb / SEPTEMBER, *edition(2022))
    assert "assess ingest PATH" in folder.refusal("fit", *SARDINA_2025)

    # Invented: the lengths of 2020 stand in for the years that are not public.
    stand_in = folder.query(
        "SELECT later AS year, source, length_mm, frequency FROM length_compositions, range(2022, 2026) t(later) "
        "WHERE edition = 2022 AND year = 2020 AND (later < 2025 OR source = 'survey')"
    )
    folder.ingest("tallas.csv", stand_in.filter(pl.col("year") < 2025).write_csv(), *SARDINA_2025)
    assert "it lacks the survey lengths of 2025." in folder.refusal("fit", *SARDINA_2025)
    folder.ingest("tallas.csv", stand_in.write_csv(), *SARDINA_2025)
    assert "The data are not this edition's public inputs" in folder.write_up(*SARDINA_2025, "--no-diagnostics")
    assert folder.manifest(SARDINA_2025)["estimates"] == "fitted"
    samples = folder.table(SARDINA_2025, "mean_lengths").group_by("source").agg(pl.len(), pl.mean("sample_size"))
    assert sorted(samples.rows()) == [("fleet", 20, 25), ("survey", 16, 20)]


def test_an_edition_of_the_users_sees_the_official_landings(folder, reference):
    folder.run("ingest", reference / "landings/sernapesca_2024.csv")
    folder.write("stocks/sardina_austral/editions/2026.toml", "")
    assert folder.run("landings", *edition(2026)).splitlines()[-1].split()[:2] == ["2024", "3040.0"]


def test_the_full_landings_file_leaves_2014_alone(folder, reference):
    folder.run("fit", *SARDINA_2014)
    before = folder.manifest(SARDINA_2014)["run_id"]
    folder.run("ingest", reference / "landings/BD_desembarque.csv")
    folder.run("fit", *SARDINA_2014)
    assert folder.manifest(SARDINA_2014)["run_id"] == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" -999", "", "cut short"),
        (" -999", " 1 -999", "should end here"),
        ("2009 49225  28.1", "2009 49225", "12 numbers where the other rows"),
        ("20 15 0.92", "20 15 11", "survey timing must be between 0 and 1"),
        ("sinrelacion_3 \r\n 3", "sinrelacion_3 \r\n 2", "Ricker"),
    ],
)
def test_a_damaged_file_is_refused(folder, admb, tmp_path, old, new, message):
    path = tmp_path / "MAT.dat"
    shutil.copyfile(admb / SEPTEMBER, path)
    path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    replace_in(path, old, new)
    assert message in folder.refusal("ingest", path, *edition(2022))
