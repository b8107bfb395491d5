"""Caballa 2010, out of the box. Expected values are printed in INIDEP (2010)."""

import re

import pytest
from helpers import CABALLA, Folder

EDITION = "stocks/caballa_sur/editions/2010.toml"
BASE, THOMPSON, BEVERTON = {"recruitment": "stock_recruit"}, {"method": "thompson_bell"}, {"method": "beverton_holt"}


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("caballa"))
    folder.run("report", *CABALLA)
    return folder


@pytest.mark.parametrize(
    ("table", "row", "column", "printed", "within"),
    [
        ("reference_points", {"name": "b0_t"}, "value", 108_474, 1),
        ("reference_points", {"name": "alpha"}, "value", 114.32, 0.01),
        ("reference_points", {"name": "beta"}, "value", 0.005269, 1e-6),
        # These rest on recruitment deviations that are neither printed nor determined by the data.
        ("status", {"year": 2009}, "depletion", 0.67, 0.067),
        ("status", {"year": 2009}, "total_depletion", 0.76, 0.076),
        ("cba", {"strategy": "BRL25"}, "cba_t", 22_000, 3300),
        ("cba", {"strategy": "BRL30"}, "cba_t", 18_000, 2700),
        ("cba", {"strategy": "BRL35"}, "cba_t", 16_500, 2475),
        ("risk_cba", {"limit": 0.25, **BASE}, "limit_t", 27_000, 1000),
        ("risk_cba", {"limit": 0.3, **BASE}, "limit_t", 33_000, 1000),
        ("risk_cba", {"limit": 0.35, **BASE}, "limit_t", 38_000, 1000),
        ("yield_points", {"point": "actual", **THOMPSON}, "fishing_mortality", 0.072, 0.00144),
        ("yield_points", {"point": "F0.1", **THOMPSON}, "fishing_mortality", 0.40, 0.008),
        ("yield_points", {"point": "F0.2", **THOMPSON}, "fishing_mortality", 0.26, 0.0052),
        ("yield_points", {"point": "F0.1", **THOMPSON}, "yield_t", 14_700, 147),
        ("yield_points", {"point": "F0.2", **THOMPSON}, "yield_t", 12_700, 127),
        ("yield_points", {"point": "F0.1", **BEVERTON}, "fishing_mortality", 0.55, 0.0055),
        ("yield_points", {"point": "F0.2", **BEVERTON}, "fishing_mortality", 0.33, 0.0033),
        ("yield_points", {"point": "F0.1", **BEVERTON}, "yield_per_recruit_g", 99, 4.95),
        ("yield_points", {"point": "F0.2", **BEVERTON}, "yield_per_recruit_g", 82, 4.1),
        ("yield_points", {"point": "F0.1", **BEVERTON}, "yield_t", 14_000, 700),
        ("yield_points", {"point": "F0.2", **BEVERTON}, "yield_t", 11_700, 585),
        ("yield_curves", {"fishing_mortality": 0.1, **BEVERTON}, "yield_per_recruit_g", 40, 2),
        ("yield_points", {"point": "msy"}, "fishing_mortality", 0.275, 0.011),
        ("yield_points", {"point": "msy"}, "yield_t", 10_700, 107),
    ],
)
def test_a_printed_cell(reported, table, row, column, printed, within):
    assert reported.table(CABALLA, table).filter(**row)[column].item() == pytest.approx(printed, abs=within)


def test_verify_finds_every_printed_cell_within_its_tolerance(reported):
    [total] = [line.split() for line in reported.run("verify", *CABALLA).splitlines() if line.startswith("all ")]
    assert total[1] == "25"
    assert total[4:6] == ["0", "0"]


def test_verify_fails_under_another_k(folder):
    folder.write(EDITION, "model.recruitment.virgin_biomass_t = 160000")
    verified = folder.call("verify", *CABALLA)
    assert verified.exit_code == 1
    assert "printed 108474" in verified.stdout


def test_the_summary_says_what_is_assumed_and_what_is_decided(reported):
    summary, tried = reported.opening(CABALLA), reported.table(CABALLA, "assumptions")["cba_t"]
    moves = f"la CBA va de {tried.min():,.0f} a {tried.max():,.0f} t".replace(",", ".")
    for words in (
        "Con solo dos datos de abundancia no es posible estimar la biomasa virgen (K) ni el parámetro de inclinación",
        "ambos son supuestos",
        "K = 132.041 t; h = 0,6",
        moves,
        "La captura recomendada es de 12.000 t, menos que las tres CBA del caso base, aunque supera el RMS",
        "Es una decisión del analista",
    ):
        assert words in summary


def test_the_report_has_inideps_form(reported):
    text = reported.text(CABALLA)
    assert re.search("Resumen.*2 Métodos.*3 Resultados.*5 Consideraciones finales", text)
    assert all(f"{kind} 8." in text for kind in ("Tabla", "Figura"))
    assert "se trunca en cero" in text
    assert not re.search(r"\b(nan|inf|None|null|survey|BD)\b|\{\{|&\w+;|</", text)


def test_the_wording_follows_a_worse_stock_and_a_higher_decision(folder):
    folder.write(EDITION, "model.recruitment.virgin_biomass_t = 70000\nrisk.limits = [0.5]\nrisk.main_limit = 0.5")
    folder.write_up(*CABALLA)
    summary = folder.opening(CABALLA)
    for words in ("por debajo del límite", "más que la CBA del caso base", "Esta evaluación cambia algunos supuestos"):
        assert words in summary


def test_a_catch_that_needs_extra_recruits_is_named(folder):
    folder.ingest("wrong.csv", "year,tonnes\n1997,150000", *CABALLA)
    assert "of the 150,000 t of 1997, so the fit raised them" in folder.write_up(*CABALLA)
    assert "La captura de 1997 (150.000 t) solo es posible" in folder.opening(CABALLA)


def test_too_small_a_stock_fails_in_the_same_year_with_and_without_deviations(folder):
    messages = []
    for sd in (0, 0.2):
        folder.write(EDITION, f"[model.recruitment]\nvirgin_biomass_t = 45000\ndeviation_sd = {sd}")
        messages.append(folder.refusal("fit", *CABALLA))
    assert "cannot supply the catch of" in messages[0]
    assert messages[0] == messages[1]


@pytest.mark.parametrize("risk", ["biomass_cv = 1.0", "f_values = 5\nhighest_f = 3", "recruitment_sd = 'none'"])
def test_neither_a_vaguer_biomass_nor_a_coarser_grid_moves_the_cba(reported, folder, risk):
    folder.write(EDITION, f"assumptions.steepness = []\n[risk]\n{risk}")
    folder.run("fit", *CABALLA)
    ours, usual = (one.table(CABALLA, "cba")["cba_t"].to_list() for one in (folder, reported))
    assert ours == pytest.approx(usual, rel=0.02)


def test_another_recommendation_loses_inideps_reason(folder):
    folder.write(EDITION, "decision.catch_t = 21000")
    folder.write_up(*CABALLA)
    assert "21.000 t, más que la CBA del límite de 30 % de BRV" in folder.opening(CABALLA)
    assert "Es la que adoptó" not in folder.opening(CABALLA)
