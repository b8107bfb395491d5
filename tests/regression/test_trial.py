"""A reviewer's request, on IFOP's real inputs."""

import pytest

SARDINA_2022 = ("--stock", "sardina_austral", "--year", 2022)


def test_another_mortality_without_the_last_survey_is_one_command(folder, admb):
    """The figure was first found another way, before there were trials."""
    folder.run("ingest", admb / "sardina_austral_2022/input", *SARDINA_2022)
    printed = folder.run(
        "fit",
        *SARDINA_2022,
        *("--set", "model.life_history.combined.natural_mortality=0.7"),
        *("--set", "data.omit.survey=[2021]", "--set", "data.omit_lengths.survey=[2021]"),
        *("--name", "m07"),
    )
    assert "CBA 2022 at F60, risk 20 %: 6,875 t." in printed


def test_francis_as_the_base_stays_where_it_was_tuned_and_tells_of_a_better_optimum(folder, admb):
    folder.run("ingest", admb / "sardina_austral_2022/input", *SARDINA_2022)
    few = "diagnostics={peels=0,jitters=0,profile_steps=0,conventions=false,weightings=[francis]}"
    folder.run("fit", *SARDINA_2022, "--set", few, "--name", "few", "--diagnostics")
    printed = folder.run("fit", *SARDINA_2022, "--set", "data.weighting=francis", "--name", "francis")
    expected = folder.table((*SARDINA_2022, "", "ensayo_few"), "variants").filter(name="francis")["cba_mean_t"].item()
    optima = folder.table((*SARDINA_2022, "", "ensayo_francis"), "optima")
    assert optima["cba_mean_t"][0] == pytest.approx(expected, rel=1e-5)
    assert optima["objective"].min() < optima["objective"][0] and "[untuned_optimum]" in printed
