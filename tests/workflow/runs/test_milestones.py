"""September's advice, and then June's: each keeps its own text and its own folder."""

import json
import signal

import pytest
from helpers import EXAMPLE, as_process

from assess.errors import Refusal
from assess.workflow.catalogue.texts import read_narrative
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs import write
from assess.workflow.runs.folders import folder_for_earlier_advice
from assess.workflow.workspace import Workspace

OWN = "stocks/merluza_ejemplo/editions"
INITIAL = (*EXAMPLE, "--milestone", "initial")
QUICK = ("--no-diagnostics", "--no-bridge", "--format", "html")


@pytest.fixture
def june(example):
    example.write(f"{OWN}/2024/discussion.md", "Lo dicho en septiembre.")
    example.write("informes/merluza_ejemplo_2024/notas/acta.txt", "mine")
    example.run("new", *EXAMPLE, "--milestone", "revised")
    example.ingest("assumed.csv", "year,tonnes\n2024,12000", *EXAMPLE)
    return example


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def narrative(folder, key, year, milestone):
    stock, said = Workspace(folder.path).catalogue.stock(key), []
    return read_narrative(stock, year, stock.edition(year, milestone), said.append), said


def test_junes_report_leaves_out_septembers_text_and_says_where_to_copy_it(june):
    said = june.call("report", *EXAMPLE, *QUICK).stderr
    assert "Lo dicho en septiembre" not in june.text(EXAMPLE)
    assert f"copy it to {june.path / OWN / '2024-revised/discussion.md'}" in said
    june.write(f"{OWN}/2024-revised/discussion.md", "Lo dicho en junio.")
    for milestone, text in {"initial": "Lo dicho en septiembre.", "revised": "Lo dicho en junio."}.items():
        found, warnings = narrative(june, "merluza_ejemplo", 2024, milestone)
        assert (found.discussion_markdown, warnings) == (text, [])


def test_where_the_years_file_is_the_revised_one_so_is_its_text(folder):
    folder.write("stocks/sardina_austral/editions/2025/sections/summary.md", "De junio.")
    revised, initial = (narrative(folder, "sardina_austral", 2025, name) for name in ("revised", "initial"))
    assert (revised[0].sections, revised[1], initial[0].sections) == ({"summary": "De junio."}, [], {})
    assert initial[1][0].endswith("2025-initial/sections/summary.md")
    for (found, _), name in ((revised, "revised"), (initial, "initial")):
        assert found.file_names["discussion"] == f"sardina_austral/editions/2025-{name}/discussion.md"  # bundled


@pytest.mark.parametrize("command", [("report", *QUICK), ("fit",)])
def test_septembers_folder_moves_whole_to_where_its_milestone_is_written(june, command):
    september, moved = files(june.output(EXAMPLE)), june.output(INITIAL)
    assert f"earlier advice, which is now in {moved}\n" in june.run(*command, *EXAMPLE)
    assert files(moved) == september
    assert june.manifest(EXAMPLE)["milestone"] == "revised"
    assert not [*june.output(EXAMPLE).glob("informe_*"), *june.path.rglob(".assess*")]
    assert "earlier advice" not in june.run(*command, *EXAMPLE)
    assert f"wrote {moved}" in june.run("fit", *INITIAL)


def test_an_initial_folder_that_exists_is_left_alone(june):
    june.run("fit", *INITIAL)
    september, again = files(june.output(EXAMPLE)), files(june.output(INITIAL))
    june.run("fit", *EXAMPLE)
    assert files(june.output(INITIAL)) == again
    assert files(june.path / "informes/merluza_ejemplo_2024_initial_2") == september


def test_nothing_moves_for_another_out_or_for_a_refusal(june, monkeypatch):
    def refuse(*arguments):
        raise Refusal("No room")

    june.run("fit", *EXAMPLE, "--out", june.path / "elsewhere")
    assert not june.output(INITIAL).exists()
    monkeypatch.setattr(write, "store_run", refuse)
    assert "No room" in june.refusal("fit", *EXAMPLE)


def test_a_kill_after_the_move_leaves_septembers_folder_whole(june):
    september = files(june.output(EXAMPLE))
    code = "import os, assess.workflow.runs.write as w; w.store_run = lambda *given: os.kill(os.getpid(), 9)"
    assert as_process(june, "fit", *EXAMPLE, code=code).returncode == -signal.SIGKILL
    june.run("fit", *EXAMPLE)
    assert files(june.output(INITIAL)) == september
    assert not list(june.path.rglob(".assess*"))


def test_a_joint_reports_folder_moves_too(folder):
    parts = [{"stock": stock, "year": 2025, "milestone": "initial"} for stock in ("sardina_austral", "caballa_sur")]
    folder.write("informes/sardina_austral+caballa_sur_2025/manifest.json", json.dumps({"run_id": "a", "runs": parts}))
    folder.write("stocks/caballa_sur/editions/2025.toml", "")
    workspace = Workspace(folder.path)
    subjects = [EditionInputs.read(workspace, part["stock"], 2025) for part in parts]
    assert folder_for_earlier_advice(workspace, subjects).name == "sardina_austral+caballa_sur_2025_initial"
