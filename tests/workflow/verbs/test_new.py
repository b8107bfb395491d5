"""Starting an edition from the one before, and the data that it carries."""

import tomllib

import pytest
from example_stock import FOLDER
from helpers import CABALLA, NORTH, SARDINA_2014, SIMULATED, Folder

from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.workspace import Workspace

SARDINA = ("--stock", "sardina_austral")
NEXT = (*SARDINA, "--year", 2015)


def landings(folder, edition):
    lines = folder.run("landings", *edition).splitlines()[1:]
    return {int(year): float(tonnes) for year, tonnes, *_ in map(str.split, lines)}


def settings(folder, name):
    return tomllib.loads((folder.path / "stocks" / name).read_text(encoding="utf-8"))


def test_last_years_data_are_carried_but_not_its_assumed_landings(folder):
    said = folder.run("new", *NEXT)
    assert "the landings of 2013 to 2014" in said
    assert "to be reviewed: advice.fixed_mortalities, model.conventions" in said
    assert "remarks" not in settings(folder, "sardina_austral/editions/2015.toml")["report"]
    printed = landings(folder, SARDINA_2014)
    assert landings(folder, NEXT) == {year: printed[year] for year in range(2006, 2013)}

    official = "\n".join(f"{year},Sardina austral,Los Lagos,{year}" for year in range(2004, 2016))
    folder.ingest("official.csv", f"year,species,region,tonnes\n{official}")
    assert landings(folder, NEXT) == printed | {2013: 2013, 2014: 2014}
    folder.ingest("revised.csv", "year,tonnes\n2010,20000", *SARDINA)
    assert (landings(folder, NEXT)[2010], landings(folder, SARDINA_2014)) == (20000, printed)


def test_of_a_stocks_load_and_a_carried_one_the_later_counts(folder):
    stock = ("--stock", "caballa_sur")
    first, second, third = ((*stock, "--year", year) for year in (2011, 2012, 2013))
    for edition in (first, second, third):
        folder.run("new", *edition)
    assert "decision" not in settings(folder, "caballa_sur/editions/2011.toml")
    folder.ingest("a.csv", "year,tonnes\n2010,100", *stock)
    folder.ingest("b.csv", "year,tonnes\n2010,200", *first)
    assert landings(folder, third) == landings(folder, CABALLA) | {2010: 200}
    folder.ingest("c.csv", "year,tonnes\n2010,300", *stock)
    assert [landings(folder, edition)[2010] for edition in (first, third)] == [200, 300]


def test_catches_that_had_their_discards_do_not_get_them_twice(folder):
    following = (*SARDINA, "--year", 2026)
    assert "the fleet lengths of 2005 to 2024" in folder.run("new", *following)
    catches, carried = landings(folder, (*SARDINA, "--year", 2025)), landings(folder, following)
    assert (carried[2021], carried[2023]) == pytest.approx((catches[2021], catches[2023] / 1.037))


def test_what_was_true_of_one_year_is_left_behind_and_open_items_are_listed(folder):
    folder.run("new", "--stock", "langostino_uan", "--year", 2019)
    new = settings(folder, "langostino_uan/editions/2019.toml")
    assert sorted(new["scenarios"]) == ["d1", "d2", "d3", "d4", "s1", "s2", "s3"]
    assert new["advice"] == {"discard_rate": 0.005}
    checklist = (folder.path / "stocks/langostino_uan/checklists/2019.toml").read_text(encoding="utf-8")
    assert ('id = "stock-unico"' in checklist, "cv-crucero" in checklist) == (True, False)


def test_an_edition_from_admbs_files_is_bridged_to_the_next(folder, inputs):
    following = (*SIMULATED, "--milestone", "revised")
    folder.run("ingest", inputs, *SIMULATED)
    folder.run("new", *following)
    folder.ingest("landings.csv", "year,tonnes\n2030,900\n2031,800", *following)
    folder.ingest("ratio.csv", "year,female_share,cv\n2031,0.5,0.05", *following)
    folder.run("report", *following, "--format", "xlsx", "--no-diagnostics")
    bridge = folder.table(SIMULATED, "bridge")
    assert bridge.select("kind", "years", "last_year").rows()[1:3] == [
        ("revised", "2030", 2030),
        ("added", "2031", 2031),
    ]
    assert (bridge["together_with"][2], bridge["failure"].count()) == ("female_share", 0)
    assert bridge["cba_change_t"].sum() == pytest.approx(bridge["cba_t"][-1] - bridge["cba_t"][0])


def test_the_examples_warning_goes_wherever_its_values_go(folder):
    for year in (2010, 2011):
        folder.run("new", "--stock", "anchoveta_norte", "--year", year)
    assert "del ejemplo" in settings(folder, "anchoveta_norte/editions/2011.toml")["report"]["remarks"][0]


def test_data_that_a_fit_would_refuse_are_not_called_ready(folder):
    edition = ("--stock", "otra", "--year", 2024)
    folder.run("new", *edition, "--model", "production")
    folder.run("ingest", FOLDER / "desembarques.csv", FOLDER / "indices.csv", *edition)
    assert "model.indices does not define" in folder.run("new", *edition).partition("Needed for a fit")[2]


def test_it_changes_nothing_that_exists(folder):
    folder.run("new", *NEXT)
    folder.write("stocks/sardina_austral/editions/2015.toml", "# mine")
    before = folder.contents()
    assert all("is left as it is" in folder.run("new", *edition) for edition in (NEXT, NORTH))
    assert folder.contents() == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--stock", "sardina_austrl"), "Did you mean sardina_austral?"),
        (("--stock", "../fuera"), "cannot name a stock"),
        (("--stock", "otra", "--name", "a\udcf1o"), "cannot be read"),
        ((*SARDINA, "--name", "Otra"), "--name is for a new stock"),
        ((*SARDINA, "--model", "production"), "has a model"),
        (("--stock", "otra", "--model", "production", "--milestone", "revised"), "milestone"),
    ],
)
def test_refusals(folder, flags, message):
    assert message in folder.refusal("new", *flags, "--year", 2030)


@pytest.mark.parametrize("model", ["length", "production"])
def test_the_other_examples_fit_plain_tables_and_say_that_they_are_examples(folder, model):
    edition = ("--stock", "otra", "--year", 2024)
    folder.run("new", *edition, "--model", model, "--name", 'La "otra"')
    indices = [line for line in (FOLDER / "indices.csv").read_text("utf-8").splitlines() if "cpue" not in line]
    folder.ingest("indices.csv", "\n".join(indices), *edition)
    folder.run("ingest", *(FOLDER / f"{name}.csv" for name in ("desembarques", "tallas", "biologia")), *edition)
    folder.write_up(*edition, "--no-diagnostics")
    assert all(words in folder.opening(edition) for words in ('La "otra"', "son los del ejemplo de assess"))


def own_values(folder, first_timing):
    """A stock whose rows of 2021 and 2022 bring their own CVs, timings and sample sizes, and one more year."""
    first, second = (("--stock", "otra", "--year", year) for year in (2023, 2024))
    folder.run("new", *first)
    folder.run("ingest", FOLDER / "biologia.csv", *first)
    folder.ingest("a.csv", "year,tonnes,cv\n2021,90,0.02\n2022,80,0.03", *first)
    indices = f"year,series,value,cv,timing\n2021,survey,5,0.41,{first_timing}\n2022,survey,6,0.42,0.9"
    folder.ingest("b.csv", indices, *first)
    folder.ingest("c.csv", "year,length_cm,frequency,sample_size\n2021,20,5,11\n2022,20,6,12", *first)
    said = folder.run("new", *second)
    folder.ingest("d.csv", "year,tonnes\n2023,70", *second)
    folder.ingest("e.csv", "year,series,value\n2023,survey,7", *second)
    folder.ingest("f.csv", "year,length_cm,frequency\n2023,20,70", *second)
    inputs = EditionInputs.read(Workspace(folder.path), "otra", 2024)
    return said, inputs.edition.model, observations_for(inputs.edition, 2024, inputs.data.datasets)


def test_new_rows_go_on_as_their_series_last_did(folder):
    said, model, data = own_values(folder, first_timing=0.8)
    assert data.landings.sort("year")["cv"].to_list() == [0.02, 0.03, 0.03]
    assert data.indices.sort("year")["cv"].to_list() == [0.41, 0.42, 0.42]
    assert data.lengths.sort("year")["sample_size"].to_list() == [11, 12, 12]
    assert list(data.timing_by_year("survey", model.indices["survey"].timing)) == [0.8, 0.9, 0.9]
    assert "  - model.indices.survey.timing = 0.9\n" in said


def test_a_setting_that_a_carried_row_takes_stays_and_the_break_is_named(folder):
    said, model, _ = own_values(folder, first_timing="")
    before = settings(folder, "otra/stock.toml")["model"]["indices"]["survey"]["timing"]
    assert model.indices["survey"].timing == before
    assert f"timing = {before}, but 2022 has 0.9. To go on so, give new rows a timing column." in said


def test_sample_sizes_that_differ_by_sex_are_not_reduced_to_one(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    said = folder.run("new", *SIMULATED, "--milestone", "revised")
    assert "data.sample_size.fleet is not set, but 2030 has 190 and 200." in said
    assert settings(folder, "langostino_uan/editions/2031-revised.toml")["data"]["female_share_cv"] == 0.04


@pytest.mark.parametrize(("stock", "year", "public"), [("sardina_austral", 2026, 2022), ("langostino_uan", 2019, 2018)])
def test_public_inputs_that_would_be_carried_are_named(folder, stock, year, public):
    for edition in (year, year, year + 1):
        said = folder.run("new", "--stock", stock, "--year", edition)
        assert f"assess fetch --stock {stock} --year {public}\n" in said


def test_those_inputs_reach_the_new_edition(folder, admb):
    north, sardina = ("--stock", "langostino_uan", "--year", 2019), (*SARDINA, "--year", 2026)
    for edition in (north, sardina):
        folder.run("new", *edition)
    folder.run("ingest", admb / "langostino_uan_2018/input", *NORTH)
    folder.run("ingest", admb / "sardina_austral_2022/input", *SARDINA, "--year", 2022)
    folder.ingest("lengths.csv", "year,length_cm,frequency\n2025,12,5", *sardina)
    said = folder.run("new", *north) + folder.run("new", *sardina)
    assert ("assess fetch" in said, "length compositions" in said) == (False, False)
    assert "the fleet lengths of 2022 to 2024" in said


def test_a_year_added_by_tables_gives_the_cba_of_its_admb_file(folder, admb, tmp_path):
    edition, files, whole = (*SARDINA, "--year", 2022), admb / "sardina_austral_2022", Folder(tmp_path / "whole")
    whole.run("ingest", files / "input", *edition)
    folder.run("ingest", files / "peels/MAT0921s2.dat", *SARDINA, "--year", 2021)
    folder.run("new", *edition)
    for view, columns in {
        "stock_landings": "year, tonnes",
        "abundance_indices": "year, series, value",
        "length_compositions": "year, source, length_mm, frequency",
    }.items():
        rows = whole.query(f"SELECT {columns} FROM {view} WHERE edition = 2022 AND year >= 2020")
        folder.ingest(f"{view}.csv", rows.write_csv(), *edition, "--decimal", "point")
    assert "8,964" in folder.run("fit", *edition)
