"""Changes to sardina austral that would mislead if nothing were said."""

from helpers import SARDINA_2014, SARDINA_2025

EDITION = "stocks/sardina_austral/editions/2014.toml"


def test_a_fixed_f_that_the_fit_no_longer_gives_is_in_the_summary(folder):
    assert "fixed F60" not in folder.run("fit", *SARDINA_2014)
    folder.write(EDITION, "model.life_history.combined.natural_mortality = 0.5")
    assert "a fixed F60 of 0.34, but this fit gives" in folder.write_up(*SARDINA_2014, "--no-diagnostics")
    assert "Con ese valor, la CBA sería menor" in folder.opening(SARDINA_2014)


def test_a_weak_year_class_named_as_high_is_pointed_out(folder):
    folder.run("fit", *SARDINA_2014)
    weakest = folder.table(SARDINA_2014, "trajectory").sort("recruits_millions")["year"][0]
    folder.write(EDITION, f"advice.high_recruitment = {{ year = {weakest} }}")
    assert "Name another year in advice.high_recruitment" in folder.run("fit", *SARDINA_2014)


def test_an_edition_of_catches_says_that_it_adds_no_discards(folder):
    assert "adds no discards" in folder.ingest("official.csv", "year,tonnes\n2024,3040", *SARDINA_2025)
