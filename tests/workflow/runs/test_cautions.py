"""Slips and undetermined advice end in a refusal, or in a caution in the terminal, the manifest and the first page."""

import re
from pathlib import Path

import polars as pl
import pytest
from edited_example import CBA_2024, INDEX, IS_CPUE, IS_FLEET, LENGTH, NEXT, PEZ, TONNES, YEAR, EditedExample, where
from helpers import squeeze

UNKNOWN_SIZE = "The data do not tell the stock's size"


def test_the_unchanged_example_has_none(pez):
    pez.load()
    pez.fit("--strict")
    assert pez.table("cautions").is_empty()
    assert pez.cba == pytest.approx(CBA_2024, abs=1)


@pytest.fixture
def extra_digit(pez):
    pez.change("desembarques", where(YEAR == 2016, TONNES, TONNES * 10))
    assert "The landings of 2016 are 116,370 t" in pez.load()
    return pez


def test_a_jump_is_first_everywhere_with_its_effect(extra_digit):
    pez, shown = extra_digit, extra_digit.report()
    first, second = pez.table("cautions").to_dicts()
    assert (first["caution"], first["severity"], second["caution"]) == ("landings_jump", "serious", "cba_above_catches")
    assert pez.cba * (1 + first["cba_effect"]) == pytest.approx(CBA_2024, rel=0.05)
    assert f"SERIOUS: {first['message']}" in shown
    assert [one["message"] for one in pez.folder.manifest(PEZ)["cautions"]] == [first["message"], second["message"]]
    assert re.search(r"de 2016 es de 116\.370 t.*la CBA sería un 75 % menor.*la segunda mayor captura", pez.opening)


def test_strict_fails_until_the_caution_is_accepted_with_a_reason(extra_digit):
    pez = extra_digit
    failed = pez.folder.call("fit", *PEZ, "--strict")
    assert (failed.exit_code, "landings_jump" in failed.stderr) == (1, True)
    run_id = pez.folder.manifest(PEZ)["run_id"]
    pez.set('accepted_cautions.landings_jump = "Operó la flota <b>extranjera</b>."')
    assert "Accepted: The landings of 2016" in pez.fit("--strict")
    pez.report()
    assert "Aceptado por el analista: Operó la flota <b>extranjera</b>." in pez.opening
    assert pez.folder.manifest(PEZ)["run_id"] == run_id
    assert "Not carried over from 2024: accepted_cautions" in pez.folder.run("new", *NEXT)


@pytest.mark.parametrize(("setting", "word"), [('landings_jump = " "', "landings_jump"), ('jump = "Sí."', "jump")])
def test_an_acceptance_needs_a_kind_and_a_reason(pez, setting, word):
    pez.set(f"accepted_cautions.{setting}")
    assert all(part in pez.refusal() for part in ("accepted_cautions", word))


def test_an_acceptance_of_what_is_not_there_is_noted(pez):
    pez.load()
    pez.set('accepted_cautions."index_jump:cpue" = "Fue un buen año."')
    assert "accepted_cautions.index_jump:cpue has no effect" in pez.fit()


def test_one_reason_does_not_cover_the_next_slip(pez):
    pez.change("indices", where(IS_CPUE & YEAR.is_in([2013, 2023]), INDEX, INDEX * 10))
    pez.load()
    for key, years in (("index_jump:cpue", []), ("index_jump:cpue:2013", ["2013"])):
        pez.folder.write("stocks/pez/editions/2024.toml", f'accepted_cautions."{key}" = "Un caladero nuevo."')
        assert 'accepted_cautions."index_jump:cpue:2023"' in pez.folder.call("fit", *PEZ, "--strict").stderr
        assert [one["years"] for one in pez.folder.manifest(PEZ)["cautions"] if one["accepted"]] == years


def test_one_odd_survey_does_not_blame_the_cpue(pez):
    pez.change("indices", where(~IS_CPUE & (YEAR == 2022), INDEX, INDEX * 10))
    pez.load()
    pez.fit()
    assert pez.table("cautions").filter(severity="serious").select("caution", "subject").rows() == [
        ("index_jump", "survey")
    ]


def test_an_index_that_steps_against_the_other(pez):
    pez.change("indices", where(IS_CPUE & (YEAR >= 2020), INDEX, INDEX * 2.2))
    pez.load()
    pez.report()
    assert pez.caution("index_shift", subject="cpue", severity="serious")["used"] == pytest.approx(2.2, rel=0.2)
    assert "Respecto de la biomasa del crucero, la CPUE se multiplica" in pez.opening


def test_too_few_ages_for_the_growth(pez):
    pez.set("model.ages = 4")
    pez.load()
    pez.report()
    # Survivors times length cubed add up to 124 × 10⁶ mm³, and to 95 if no fish grows past the 366 mm of age 4.
    assert pez.caution("few_ages", severity="serious")["used"] == pytest.approx(29 / 124, abs=0.01)


def test_maturity_that_falls_with_length(pez):
    pez.change("biologia", where(LENGTH >= 44, pl.col("madurez"), 0))
    pez.load()
    pez.fit()
    assert pez.caution("falling_biology", severity="serious")["detail"] == "440 mm"


@pytest.mark.parametrize("start", [3, 5])
def test_a_block_that_decides_the_advice_needs_data(pez, start):
    pez.remove("tallas", IS_FLEET, YEAR == 2023)
    pez.remove("indices", IS_CPUE, YEAR == 2023)
    pez.set("model.spawning_timing = 0.0\nmodel.indices.survey.timing = 0.0\nmodel.selectivity.fleet.changes = [2023]")
    pez.define("age_50 = { start = 3 }", f"age_50 = {{ start = {start} }}")
    pez.load()
    assert "the CBA depends on it. Load data of the block that begins in 2023" in pez.refusal()


@pytest.mark.parametrize("fishing", ["f_0.01", "f_0.03"])
def test_a_lightly_fished_stock_has_no_size_until_a_catchability_is_fixed(pez, fishing):
    pez.folder.run("ingest", *sorted((Path(__file__).parent / "lightly_fished" / fishing).iterdir()), *PEZ)
    assert all(words in pez.refusal() for words in (UNKNOWN_SIZE, "fix a survey's catchability"))
    if fishing == "f_0.03":
        pez.define("catchability = { start = 1 }", "catchability = 0.8")
        pez.fit()
        assert pez.table("trajectory")["spawning_biomass_t"][-1] == pytest.approx(66_600, rel=0.2)  # the truth


def test_an_index_that_only_rises_gives_no_carrying_capacity(folder):
    pez = EditedExample(folder, "production")
    pez.remove("indices", IS_CPUE)
    pez.change("indices", (30_000 + 700 * (YEAR - 2010)).alias(INDEX.meta.output_name()))
    pez.load()
    assert f"{UNKNOWN_SIZE}, model.recruitment.virgin_biomass_t" in pez.refusal()


def test_a_target_that_would_collapse_the_stock(pez):
    pez.load()
    pez.define("steepness = 1 ", "steepness = 0.3 ")
    # (1 - h) / 4h, and ((5h - 1) 0.4 + 1 - h) / 4h.
    assert all(words in pez.refusal() for words in ("over 0.58", "to 0.75"))
    pez.define("msy_spr = 0.45", "msy_spr = 0.6")
    assert "leads to 4 % of B0, where the target is 40 %" in pez.fit()


def test_a_target_f_that_no_fleet_could_apply(pez):
    pez.change("biologia", madurez=(1 / (1 + (-(LENGTH - 16) / 1.5).exp())).round(3))
    pez.with_a_larger_mesh()
    pez.set("advice.msy_spr = 0.3\nadvice.msy_depletion = 0.3")
    pez.load()
    pez.report()
    assert pez.caution("high_target_f", severity="serious")["used"] == pytest.approx(6.35, abs=0.01)
    assert "Ese objetivo apenas limita la captura" in squeeze(pez.opening)
