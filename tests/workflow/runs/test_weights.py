"""Weights that an edition adopts."""

import polars as pl
import pytest
from edited_example import INDEX, PEZ, EditedExample
from helpers import Folder
from polars.testing import assert_frame_equal

from assess.assessment.diagnostics.scenario_data import scenario_data
from assess.assessment.diagnostics.settings import Scenario
from assess.errors import Refusal
from assess.workflow.inputs.trials import read_subject
from assess.workflow.inputs.weighting import fitted_observations
from assess.workflow.runs.find import find_record
from assess.workflow.workspace import Workspace

FEW = "diagnostics = { peels = 1, jitters = 0, profile_steps = 0, weightings = ['francis'], conventions = false }"
WEIGHTS = {
    "cv_override": {"survey": {"2023": 0.4}, "landings": 0.01},
    "cv_multiplier": {"survey": 2},
    "sample_size_override": {"survey": 12},
    "sample_size_multiplier": {"fleet": 0.5},
    "omit_lengths": {"survey": [2023]},
}


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    pez = EditedExample(Folder(tmp_path_factory.mktemp("weights")))
    pez.change("indices", cv=pl.when(INDEX > 0).then(0.15))
    pez.set(FEW)
    pez.load()
    return pez


def observed(stock, **settings):
    changes = {f"data.{key}": value for key, value in settings.items()}
    return fitted_observations(read_subject(Workspace(stock.folder.path), "pez", 2024, changes=changes), {})


def run_of(stock, name):
    return find_record(Workspace(stock.folder.path), name).run


def test_overrides_and_multipliers_apply_to_rows_that_bring_their_own(stock):
    data = observed(stock, **WEIGHTS)
    assert set(data.indices.select("series", pl.col("year") == 2023, "cv").rows()) == {
        ("cpue", False, 0.15),
        ("cpue", True, 0.15),
        ("survey", False, 0.3),
        ("survey", True, 0.8),
    }
    assert set(data.landings["cv"]) == {0.01}
    assert set(data.lengths.select("source", "sample_size").rows()) == {("fleet", 25), ("survey", 12)}


def test_a_scenario_takes_the_same_settings(stock):
    base, expected = observed(stock), observed(stock, **WEIGHTS)
    found = scenario_data(base, Scenario(label="", **WEIGHTS), pl.DataFrame(), 0)
    for frame in ("landings", "indices", "lengths"):
        assert_frame_equal(getattr(found, frame), getattr(expected, frame))
    assert found.lengths.filter(source="survey", year=2023).is_empty()
    for wrong in ({"cv_multiplier": {"survy": 2}}, {"omit_lengths": {"survey": [1990]}}):
        with pytest.raises(Refusal, match="Correct the scenario"):
            scenario_data(base, Scenario(label="", **wrong), pl.DataFrame(), 0)


def test_a_setting_that_touches_no_row_is_noted(stock):
    printed = stock.fit("--set", "data.index_cv.survey=0.1", "--set", "data.cv_override.cpue.1990=0.3")
    assert "data.index_cv.survey has no effect" in printed and "data.cv_override.survey" in printed
    assert "data.cv_override.cpue.1990 has no effect" in printed


def test_an_adopted_weighting_is_the_diagnostics_and_holds_in_every_refit(stock, no_figures):
    stock.fit("--diagnostics")
    variants, weights = stock.table("variants"), stock.table("weights")
    expected = variants.filter(name="francis").row(0, named=True)
    assert expected["cba_t"] != pytest.approx(variants["cba_t"][0], rel=1e-3)

    stock.fit("--set", "data.weighting=francis", "--name", "francis")
    # Its diagnostics start from the stored run, which must bring its weights.
    stock.folder.write_up(*PEZ, "--name", "francis")
    run = run_of(stock, "francis")
    assert run.tables["base_weights"]["multiplier"].to_list() == pytest.approx(weights["multiplier"].to_list())
    assert run.tables["cba"].filter(scenario="base", risk=0.1)["cba_t"][0] == pytest.approx(expected["cba_t"])
    assert run.manifest["objective"] == pytest.approx(expected["objective"])
    assert run.tables["variants"].filter(kind="base")["objective"].item() == pytest.approx(expected["objective"])
    page = (stock.folder.path / "informes/pez_2024_ensayo_francis/informe.html").read_text(encoding="utf-8")
    assert "se ponderaron con el método de Francis" in page

    out = stock.folder.path / "bridge.csv"
    stock.folder.run("diff", stock.folder.output(PEZ), "francis", "--out", out)
    assert pl.read_csv(out).select("subject", "cba_t").rows()[1:] == [
        ("data.weighting", pytest.approx(expected["cba_t"]))
    ]
