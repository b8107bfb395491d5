"""A reviewer's request, on IFOP's real inputs."""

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
