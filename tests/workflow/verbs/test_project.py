"""`assess project`, and recruitment from a span as a setting."""

import polars as pl
import pytest
from edited_example import PEZ, TONNES, YEAR, EditedExample, where
from helpers import CABALLA, EXAMPLE, SOUTH, Folder, squeeze
from polars.testing import assert_frame_equal


def projected(folder, run, *flags):
    said = folder.run("project", run, *flags, "--out", folder.path / "asked")
    return pl.read_csv(folder.path / "asked/tables/projections.csv"), squeeze(said)


def assert_gives_the_reports_projections(folder, edition, strategy, level="mean"):
    own = folder.table(edition, "projections").filter(strategy=strategy, recruitment=level)
    asked, said = projected(folder, folder.output(edition), "--f", "msy", "--recruitment", level)
    assert_frame_equal(asked[:, : own.width], own, rel_tol=1e-6)
    return said


def test_f_rms_gives_the_reports_projections_and_nothing_else_changes(example):
    before = example.contents()
    for level in ("mean", "low", "recent"):
        said = assert_gives_the_reports_projections(example, EXAMPLE, "F45", level)
    assert "first catch is taken in 2024" in said
    assert {path: content for path, content in example.contents().items() if "asked" not in path.parts} == before
    assert "holds a run" in example.refusal("project", "ok.zip", "--f", 0.1, "--out", example.output(EXAMPLE))


def test_an_archive_takes_each_years_catch_and_the_last_holds(example, tmp_path):
    table, _ = projected(Folder(tmp_path / "other"), example.path / "ok.zip", "--catch", "9000,8000", "--years", 3)
    assert table.filter("is_projected").select("year", "catch_t").rows() == [(2024, 9000), (2025, 8000), (2026, 8000)]
    table, _ = projected(example, "ok.zip", "--f", "0.8xF_RMS", "--f", "no_fishing", "--f", 0.25, "--years", 3)
    assert table["fishing_ratio"][1:3].to_list() == pytest.approx([0.8, 0])
    assert table["fishing_mortality"][3] == 0.25


def test_a_catch_that_the_stock_cannot_give(example):
    refused = example.refusal("project", "ok.zip", "--catch", 10**6)
    assert "cannot give 1,000,000 t in 2024" in refused
    most = int(refused.partition("takes ")[2].partition(" t")[0].replace(",", ""))
    table, said = projected(example, "ok.zip", "--catch", most)
    assert f"cannot give {most:,} t in 2025" in said
    assert table.tail(2).select("catch_t", "is_attainable").rows() == [(most, True), (None, False)]


def test_no_question_replaces_anothers_table(example):
    many = [part for tonnes in range(5000, 5012) for part in ("--catch", tonnes)]
    questions = [("--f", 0.2), ("--f", 0.2, "--years", 2), ("--f", 0.2, "--recruitment", "low"), many, [*many[:-1], 9]]
    for flags in questions:
        example.run("project", "ok.zip", *flags)
    assert len([*example.path.glob("proyecciones/*/*/tables/projections.csv")]) == len(questions)


def test_a_runs_serious_cautions_are_repeated(pez):
    pez.change("desembarques", where(YEAR == 2023, TONNES, TONNES * 10))
    pez.load()
    serious = [line for line in pez.fit().splitlines() if line.startswith("SERIOUS")]
    said = pez.folder.run("project", pez.folder.output(PEZ), "--f", "msy").splitlines()
    assert serious and set(serious) <= set(said)


def test_bad_flags(example):
    for flags, code, words in [
        ((), 2, "either --catch or --f"),
        (("--catch", 1, "--f", 1), 2, "either --catch or --f"),
        (("--catch", "15.000"), 2, "Write 15000 for thousands, or 15 if"),
        (("--catch", "15,000"), 2, "Write 15000 for thousands"),
        (("--catch", "15 000"), 2, "Write 15000 for thousands"),
        (("--catch", "15.125"), 2, "or 15.1250 if"),
        (("--catch", "15000,5"), 2, "not plain tonnes"),
        (("--catch", "9000,15.000"), 2, "not plain tonnes"),
        (("--catch", "-5"), 2, "not plain tonnes"),
        (("--catch", "nan"), 2, "not plain tonnes"),
        (("--f", "0,3"), 2, "with a point"),
        (("--f", "F99"), 1, "one of msy, F45"),
        (("--f", "-0.1"), 1, "no F of this run"),
        (("--f", ""), 1, "no F of this run"),
        (("--f", 15000), 1, "a catch goes in --catch"),
        (("--f", 0.2, "--years", 0), 1, "1 to 100 years"),
        (("--f", "0.2,0.3", "--years", 1), 1, "Give --years 2"),
        (("--f", 0.2, "--recruitment", "2020-2024"), 1, "estimated from 2010 to 2023"),
        (("--f", 0.2, "--recruitment", "2020-2015"), 1, "the first and the last year"),
    ]:
        result = example.call("project", "ok.zip", *flags)
        assert (result.exit_code, words in squeeze(result.stderr)) == (code, True), (flags, result.output)
    assert not (example.path / "proyecciones").exists()


def test_a_length_model_at_its_revision(folder):
    pez = EditedExample(folder, "length")
    pez.edition = edition = ("--stock", "pez", "--year", 2023)
    folder.write("stocks/pez/editions/2023.toml", 'milestone = "revised"\nadvice.discard_rate = 0.02\n')
    pez.load(edition)
    pez.fit()
    said = assert_gives_the_reports_projections(folder, edition, "F45")
    assert "that of all 2023, in place of" in said
    assert "before the 2 % deduction for discards" in said


def test_a_production_model_gives_its_catch_options(folder):
    folder.run("fit", *CABALLA)
    option = folder.table(CABALLA, "catch_options").row(by_predicate=pl.col("option") == "last_catch", named=True)
    table, said = projected(folder, folder.output(CABALLA), "--catch", f"{option['catch_t']:.4f}")
    for name in ("fishing_mortality", "spawning_biomass_t"):
        assert table[name][1] == pytest.approx(option[name], rel=1e-6)
    assert "has no zones" in said
    table, _ = projected(folder, folder.output(CABALLA), "--f", "msy", "--recruitment", "last3")
    assert table["recruits_millions"][1] == pytest.approx(
        folder.table(CABALLA, "trajectory")["recruits_millions"][-3:].mean()
    )


def test_published_estimates_are_refused(folder, no_figures):
    folder.write_up(*SOUTH)
    refused = folder.refusal("project", folder.output(SOUTH), "--catch", 1000)
    assert "published estimates" in refused
    assert "assess fit --stock langostino_uas --year 2018" in refused


def test_a_report_says_which_recruitment_its_cba_rests_on(pez):
    pez.define("advised_risks", "low_recruitment = { year = 2015 }\nadvised_risks")
    pez.load()
    path = pez.folder.path / "stocks/pez/editions/2024.toml"
    written = path.read_text(encoding="utf-8")
    for years, words in (("[2019, 2023]", 'write the years as "2017-2021"'), ('"2019-2024"', "from 2010 to 2023")):
        pez.set(f"advice.base_recruitment.years = {years}")
        assert "advice.base_recruitment" in (refused := pez.refusal())
        assert words in refused
        path.write_text(written, encoding="utf-8")
    pez.set('advice.base_recruitment.years = "last 5"\nadvice.low_recruitment.years = "2012-2013"')
    assert "the mean of 2019 to 2023" in pez.report()
    assert "Supone el reclutamiento medio de 2019–2023" in pez.opening
    text = pez.folder.text(PEZ)
    assert "El bajo es el promedio de los estimados para 2012–2013" in text
    assert "medio es el virginal" not in text
    assert_gives_the_reports_projections(pez.folder, PEZ, "F45")
