import re
import shutil

import polars as pl
import pytest
from helpers import NORTH, SOUTH, replace_in

SECTIONS = (
    "Objetivos",
    "Antecedentes",
    "Datos",
    "Métodos",
    "Ajuste del modelo",
    "Composiciones de tallas",
    "Selectividad",
    "Estado del stock",
    "Captura biológicamente aceptable",
    "Proyecciones",
    "Descarte",
    "PMCCAC",
    "Discusión",
    "Conclusiones",
    "Referencias",
    "Procedencia",
)


@pytest.mark.parametrize(
    ("edition", "printed"),
    [
        (NORTH, ("1.455 t", "1,01", "1,90", "613 a 675 t", "plena explotación, con sobrepesca")),
        (SOUTH, ("5.154 t", "1,21", "0,32", "1.981 a 2.125 t", "plena explotación, sin sobrepesca")),
    ],
)
def test_the_first_page_has_the_published_advice_and_the_cap(fitted, edition, printed):
    first, summary = fitted.pages(edition)[:2]
    assert [
        text for text in (*printed[:4], "Plena explotación", "Se espera en 2018", "tope de 0,82") if text not in first
    ] == []
    assert summary.startswith("Resumen ejecutivo")
    assert printed[4] in summary


def test_a_cap_that_moves_only_the_cba_is_on_the_first_page_too(fitted):
    base, lifted = fitted.table(SOUTH, "variants").filter(pl.col("name").is_in(["base", "fishing_mortality_cap"]))[
        "cba_mean_t"
    ]
    assert (
        f"Sin el tope que el modelo impone a F, la CBA sería un {100 * (1 - lifted / base):.0f} % menor"
        in fitted.pages(SOUTH)[0]
    )


@pytest.mark.parametrize("edition", [NORTH, SOUTH])
def test_the_report_is_whole(fitted, edition):
    pages = fitted.pages(edition)
    assert [section for section in SECTIONS if section not in pages[2]] == []
    assert not re.search(r"\b(nan|inf|None|null|male|female|fleet|survey)\b|\{\{|&\w+;|</", " ".join(pages))


def test_recruits_are_in_their_true_year_and_intervals_use_1_96(fitted):
    # Tabla 16 prints these recruits beside 1986, and BD's limits at two errors: 623 and 872.
    assert "1985 9.010 7.995 10.024 747 625 870 175 52 299 0,82" in fitted.text(NORTH)


def test_verify_finds_no_unexplained_difference(fitted):
    said = fitted.run("verify", "--year", 2018)
    totals = [line.split()[1:6] for line in said.splitlines() if line.startswith("all ")]
    assert [(differs, not_recomputed) for *_, differs, not_recomputed in totals] == [("0", "0")] * 2
    assert "printed 1243" in said


def test_doubling_the_last_survey_changes_the_cba_the_wording_and_the_verification(folder, fitted, admb, tmp_path):
    inputs = shutil.copytree(admb / "langostino_uan_2018/input", tmp_path / "doubled", copy_function=shutil.copyfile)
    replace_in(inputs / "stock_LAN.dat", "\t11381\t", "\t22762\t")  # the 2016 survey, as the report prints it
    folder.run("ingest", inputs, *NORTH)
    folder.write_up(*NORTH, "--no-diagnostics")

    before, after = (one.table(NORTH, "cba").filter(strategy="F45")["cba_t"][0] for one in (fitted, folder))
    assert after > before + 1
    survey = r"la biomasa del crucero fue de .*? y (.*?)\."
    assert re.search(survey, fitted.opening(NORTH))[1] == "quedó cerca de su promedio histórico"
    assert re.search(survey, folder.opening(NORTH))[1] == "alcanzó el máximo de su serie"
    assert "613 a 675" not in folder.opening(NORTH)

    verified = folder.call("verify", *NORTH)
    assert verified.exit_code == 1
    assert "not the ones that the report was computed from" in verified.stdout
    assert "Tabla 16, 2017, spawning_biomass_t: printed 1455" in verified.stdout
