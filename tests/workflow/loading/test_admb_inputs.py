import tomllib

import pytest
from helpers import NORTH, SIMULATED, replace_in
from simulation import CONTROLS

EDITION = "stocks/langostino_uan/editions/2031.toml"


def written_edition(folder):
    return tomllib.loads((folder.path / EDITION).read_text())


def surveys_in_force(folder):
    return folder.query("SELECT value FROM surveys WHERE edition = 2031 ORDER BY year")["value"].to_list()


def drop_last_survey(inputs):
    row = next(line for line in (inputs / "sim.dat").read_text("latin-1").splitlines() if line.startswith("2030"))
    replace_in(inputs / "sim.dat", row.split("\t")[3], "0")


def test_a_new_edition_is_written_from_the_controls(folder, inputs):
    assert EDITION in folder.run("ingest", inputs, *SIMULATED).replace("\\", "/")
    edition = written_edition(folder)
    model = edition["model"]
    assert (edition["milestone"], edition["advice"]["spr_targets"]) == ("initial", [0.35, 0.45, 0.5])
    assert model["indices"]["survey"] == {
        "selectivity": "survey",
        "timing": 0.25,
        "catchability": {"start": 0.8, "prior": {"median": 0.8, "log_sd": 0.5}},
        "catchability_changes": [2024],
    }
    assert model["life_history"]["female"]["length_cv"]["prior"] == {"median": 0.09, "log_sd": 0.2}
    assert model["life_history"]["female"]["natural_mortality"] == 0.35
    assert "2031  initial" in folder.run("stocks")


def test_negative_phases_fix_parameters(folder, inputs):
    (inputs / "sim.ctl").write_text(
        CONTROLS.replace("3 5\n6 6\n4 5 -4\n3\n2 2", "3 -5\n-6 -6\n-4 5 4\n3\n2 -2"), "utf-8"
    )
    folder.run("ingest", inputs, *SIMULATED)
    model = written_edition(folder)["model"]
    assert model["selectivity"]["survey"] == {"form": "flat"}
    assert model["selectivity"]["fleet"]["female"] == {"age_50": 4.1, "width": 2}
    assert (model["indices"]["survey"]["catchability"], model["recruitment"]["initial_deviation_sd"]) == (1, 0)
    folder.run("fit", *SIMULATED)
    estimated = set(folder.table(SIMULATED, "parameters")["parameter"])
    assert "natural_mortality" in estimated
    assert not estimated & {"age_50", "first_age_length_mm", "initial_deviation"}


def test_data_that_end_in_the_year_advised_give_a_revision(folder, inputs):
    assert "Wrote the edition" in folder.run("ingest", inputs, "--stock", "langostino_uan", "--year", 2030)
    assert "revised advice" in folder.run("fit", "--stock", "langostino_uan", "--year", 2030)


def test_the_same_content_twice_stores_nothing(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    assert "Nothing was stored" in folder.run("ingest", inputs / "sim.dat", inputs / "sim.ctl", *SIMULATED)
    assert folder.query("FROM loads WHERE origin = 'ingested'").height == 1


def test_a_revision_replaces_the_editions_data_and_keeps_the_old(folder, inputs):
    original = (inputs / "sim.dat").read_bytes()
    folder.run("ingest", inputs, *SIMULATED)
    folder.run("fit", *SIMULATED)
    before = surveys_in_force(folder)
    drop_last_survey(inputs)
    folder.run("ingest", inputs / "sim.dat", *SIMULATED)
    folder.run("fit", *SIMULATED)
    assert surveys_in_force(folder) == before[:-1]
    assert folder.query("FROM core.abundance_indices WHERE series = 'survey' AND year = 2030").height == 1
    assert folder.query("SELECT DISTINCT run_id FROM run_cba").height == 2

    (inputs / "sim.dat").write_bytes(original)
    folder.run("ingest", inputs, *SIMULATED)
    assert surveys_in_force(folder) == before


def test_landings_of_two_editions_never_add_up(folder, inputs):
    for year in (2030, 2031):
        folder.run("ingest", inputs, "--stock", "langostino_uan", "--year", year)
    landings = folder.query("FROM landings")
    assert landings.columns[:8] == ["year", "month", "region", "port", "species_code", "species", "fleet", "tonnes"]
    assert (landings.height, set(landings["species_code"])) == (15, {632})


def test_an_existing_edition_keeps_its_settings_and_hears_the_differences(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    before = written_edition(folder)
    assert "differ" not in folder.run("ingest", inputs, *SIMULATED)
    replace_in(inputs / "sim.ctl", "0.5 0.4 0.2", "0.9 0.4 0.2")
    said = folder.run("ingest", inputs, *SIMULATED)
    assert "model.recruitment.deviation_sd: the controls have 0.9; the edition keeps 0.5" in said
    assert written_edition(folder) == before


def test_other_files_in_a_folder_are_named_and_passed_over(folder, inputs):
    (inputs / "notes.txt").write_text("ojo")
    assert "not inputs: notes.txt" in folder.run("ingest", inputs, *SIMULATED)


@pytest.mark.parametrize("has_warehouse", [False, True])
def test_a_truncated_file_is_refused_and_stores_nothing(folder, inputs, has_warehouse):
    if has_warehouse:
        folder.run("ingest", inputs, *SIMULATED)
    data = inputs / "sim.dat"
    data.write_bytes(data.read_bytes()[:4000])
    message = folder.refusal("ingest", inputs, *SIMULATED)
    assert "sim.dat ends at line" in message
    assert "cut short" in message


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        (".", ("--stock", "langostino_uam", "--year", 2031), "no stock 'langostino_uam'. Did you mean langostino_ua"),
        (".", ("--stock", "langostino_uan", "--year", 2035), "use --year 2031"),
        (".", NORTH, "The data end in 2030, so they cannot give the advice for 2018"),
        (".", (), "Add --stock NAME --year 2031"),
        ("sim.dat", SIMULATED, "together with its .ctl"),
        ("sim.ctl", SIMULATED, "holds only controls"),
        ("absent.dat", SIMULATED, "Cannot read"),
        ("..", SIMULATED, "Subfolders are not searched"),
    ],
)
def test_refusals(folder, inputs, path, options, message):
    assert message in folder.refusal("ingest", inputs / path, *options)


def test_an_edition_that_cannot_be_written_undoes_the_load(folder, inputs):
    folder.write("stocks", "a file in the folder's place")
    assert folder.call("ingest", inputs, *SIMULATED).exit_code == 1
    assert folder.query("FROM loads WHERE origin = 'ingested'").is_empty()


def test_a_thousands_point_is_pointed_out(folder, inputs):
    row = next(line for line in (inputs / "sim.dat").read_text("latin-1").splitlines() if line.startswith("2030"))
    replace_in(inputs / "sim.dat", "\t".join(row.split("\t")[:2]), "2030\t1.168")
    assert "Check the landings of 2030: 1.168" in folder.run("ingest", inputs, *SIMULATED)
