"""Which run stands for an earlier edition."""

from helpers import SARDINA_2014, SIMULATED

from assess.warehouse.runs import latest_runs
from assess.workflow.workspace import Workspace


def standing(folder, stock):
    with Workspace(folder.path).reading() as connection:
        return list(latest_runs(connection, stock).values())


def test_going_back_to_the_first_settings_restores_their_run(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    edition = folder.path / "stocks/langostino_uan/editions/2031.toml"
    first, ids = edition.read_text(), []
    for text in (first, first + "\n[yields]\nrecruits_millions = 5\n", first):
        edition.write_text(text)
        folder.run("fit", *SIMULATED)
        ids.append(folder.manifest(SIMULATED)["run_id"])
        assert standing(folder, "langostino_uan") == ids[-1:]
    assert ids[0] == ids[2] != ids[1]


def test_a_trial_on_a_bundled_edition_is_not_its_advice(folder):
    folder.write("stocks/sardina_austral/editions/2014.toml", "model.recruitment.deviation_sd = 0")
    folder.run("fit", *SARDINA_2014)
    assert standing(folder, "sardina_austral") == []
