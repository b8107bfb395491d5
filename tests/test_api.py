"""assess.api beside the commands."""

import inspect

import numpy as np
import pytest
from edited_example import PEZ
from typer.main import get_command

from assess import api
from assess.cli import app

# What a flag of another command does, or what only a program needs.
BESIDES = {"export_admb", "side_by_side", "figures", "load_run"}
M = "model.life_history.combined.natural_mortality"


def test_the_commands_and_the_api_have_the_same_verbs():
    functions = {name for name in api.__all__ if inspect.isfunction(getattr(api, name))}
    assert functions - BESIDES == set(get_command(app).commands)


@pytest.mark.usefixtures("no_figures")
def test_a_loop_over_m_writes_no_toml_and_its_runs_go_to_the_other_verbs(pez):
    pez.load()
    here, (_, stock, _, year) = {"folder": pez.folder.path}, PEZ
    before = {path: content for path, content in pez.folder.contents().items() if "stocks" in path.parts}
    base = api.fit(stock, year, **here)
    trials = [api.fit(stock, year, changes={M: m}, **here) for m in np.array([0.25, 0.45])]
    assert {path: content for path, content in pez.folder.contents().items() if "stocks" in path.parts} == before
    # More natural deaths take more fish to explain the same catch, and allow a higher F.
    assert trials[0].headline.cba_t < base.headline.cba_t < trials[1].headline.cba_t

    assert api.runs(**here)["run_id"].to_list() == [run.run_id for run in (base, *trials)]
    assert api.settings(stock, year, **here).filter(setting=M)["value"].item() == "0.35"
    compared = api.diff(trials[0], bridge=False, **here)
    assert (compared.old.run_id, [change[1:] for change in compared.settings]) == (base.run_id, [(0.35, 0.25)])
    assert api.side_by_side([base, *trials], **here).table.height == 3
    assert api.project(trials[1], catch=np.int64(5000), years=1, **here).table["catch_t"][-1] == pytest.approx(5000)
    archive = api.export(trials[0], pez.folder.path / "a.zip", **here)
    assert api.reproduce(archive, **here).agrees
    api.adopt(trials[1], **here)
    assert api.fit(stock, year, **here).headline == trials[1].headline


def test_the_warehouses_verbs(folder):
    here, path = {"folder": folder.path}, folder.write("a.csv", "cuando;ZEN\n2019;1.500\n")
    options = {"columns": {"year": "A", "tonnes": "ZEN"}, "values": {"unit": "kg"}, "decimal": "comma"}
    [load] = api.ingest(path, "sardina_austral", **options, **here).loads
    assert api.landings("sardina_austral", **here).select("year", "tonnes").rows() == [(2019, 1.5)]
    assert api.history(withdraw=[load.load_id], **here)["is_withdrawn"][-1]
    assert "caballa_sur" in api.stocks(**here)["stock"]


def test_a_study_without_its_document(folder):
    run = api.eggs("anchoveta_centro_sur", example=True, changes={"replicates": 0, "maps": False}, folder=folder.path)
    assert run.tables
    assert not list(folder.path.rglob("*.pdf"))


@pytest.mark.parametrize(
    "call",
    [
        lambda: api.ingest("a.csv", kind="peces"),
        lambda: api.report("caballa_sur", 2010, formats=["odt"]),
        lambda: api.history(withdraw=[1], restore=[2]),
        lambda: api.mse("sardina_austral", simulations=1),
    ],
)
def test_a_wrong_argument(call):
    with pytest.raises(ValueError, match=r"must|not both"):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: api.project("a", catch={2025: 9000}),
        lambda: api.project("a", catch="15.000"),
        lambda: api.side_by_side("m25"),
        lambda: api.history(withdraw="12"),
        lambda: api.fit("caballa_sur", 2010.5),
        lambda: api.fit("caballa_sur", 2010, name=0.3),
    ],
)
def test_an_argument_of_the_wrong_type(call):
    with pytest.raises(ValueError, match="validation error"):
        call()


@pytest.mark.parametrize("year", [np.int64(2010), "2010", 2010.0])
def test_a_year_from_numpy_or_as_text(folder, year):
    landings = api.landings("caballa_sur", year, folder=folder.path)
    assert landings["year"].max() == 2009
