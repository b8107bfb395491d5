"""Against the output of IFOP's own program."""

import numpy as np
import pytest
from helpers import NORTH, SOUTH, assert_gradient_matches_differences

from assess.assessment.kinds.registry import build_model
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.workspace import Workspace

SOUTH_2019 = ("--stock", "langostino_uas", "--year", 2019)


def assert_matches_std(folder, edition, admb):
    rows = [line.split() for line in (admb / f"{edition[1]}_{edition[3]}/output/base.std").read_text().splitlines()[1:]]
    trajectory = folder.table(edition, "trajectory")
    for name, column in {"BD": "spawning_biomass_t", "BT": "total_biomass_t", "Restim": "recruits_millions"}.items():
        theirs = np.array([row[2:] for row in rows if row[1] == name], dtype=float)
        np.testing.assert_allclose(trajectory.select(column, f"{column}_sd"), theirs, rtol=1e-3)


@pytest.mark.parametrize(("edition", "objective"), [(NORTH, 10038.231), (SOUTH, 26353.693)])
def test_a_cold_start_reaches_admbs_optimum(fitted, admb, edition, objective):
    assert fitted.manifest(edition)["objective"] == pytest.approx(objective, abs=0.01)
    assert_matches_std(fitted, edition, admb)


def test_the_years_at_the_f_cap(fitted):
    capped = fitted.table(NORTH, "parameters").filter(at_bound="upper").group_by("sex").agg("position")
    assert dict(capped.rows()) == {"male": [1988, 2000], "female": [1985, 1986, 1991, 1999]}


@pytest.mark.parametrize("edition", [NORTH, SOUTH])
def test_gradients_agree_with_differences(fitted, edition):
    subject = EditionInputs.read(Workspace(fitted.path), edition[1], 2018)
    model = build_model(subject.edition.model, observations_for(subject.edition, 2018, subject.data.datasets))
    assert_gradient_matches_differences(model, np.random.default_rng(0).normal(model.parameters.start, 0.05))


def test_2019_needs_nothing_written_by_hand_and_leaves_2018_alone(folder, fitted, admb):
    folder.run("ingest", admb / "langostino_uas_2018/input", *SOUTH)
    folder.run("ingest", admb / "langostino_uas_2019/input", *SOUTH_2019)
    folder.run("fit", *SOUTH_2019)
    assert_matches_std(folder, SOUTH_2019, admb)
    folder.run("fit", *SOUTH)
    assert folder.manifest(SOUTH)["run_id"] == fitted.manifest(SOUTH)["run_id"]


@pytest.mark.parametrize("edition", [NORTH, SOUTH])
def test_the_bundled_model_is_the_one_in_the_controls(folder, admb, edition):
    assert "model." not in folder.run("ingest", admb / f"{edition[1]}_2018/input", *edition)


def test_one_units_files_are_refused_for_the_other(folder, admb):
    assert "Use --stock langostino_uas" in folder.refusal("ingest", admb / "langostino_uas_2018/input", *NORTH)


@pytest.mark.parametrize("files", ["input", "output"])
def test_the_one_sex_models_files_are_refused(folder, admb, files):
    edition = ("--stock", "langostino_uan", "--year", 2019)
    assert "a model with one sex" in folder.refusal("ingest", admb / "sardina_austral_2019" / files, *edition)


@pytest.mark.parametrize(
    ("convention", "depletion", "cba"),
    [
        ("fishing_mortality_cap = 'none'", 0.185, 221),
        ("equilibrium_plus_group = 'textbook'", 0.381, 746),
        ("recruitment_deviations_sum_to_zero = false", 0.396, 791),
    ],
)
def test_each_convention_can_be_turned_off(folder, admb, convention, depletion, cba):
    """Expected values are from a separate implementation of the model."""
    folder.write("stocks/langostino_uan/editions/2018.toml", f"[model.conventions]\n{convention}")
    folder.run("ingest", admb / "langostino_uan_2018/input", *NORTH)
    folder.run("fit", *NORTH)
    assert folder.table(NORTH, "status")["depletion"][-1] == pytest.approx(depletion, abs=0.001)
    assert folder.table(NORTH, "strategies").filter(strategy="F45")["cba_mean_t"].item() == pytest.approx(cba, abs=1)
