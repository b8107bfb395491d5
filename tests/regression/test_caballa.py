"""Caballa 2010, out of the box. Expected values are printed in INIDEP (2010)."""

import re

import pytest
from helpers import CABALLA, Folder

EDITION = "stocks/caballa_sur/editions/2010.toml"


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("caballa"))
    folder.run("report", *CABALLA)
    return folder


def test_every_printed_cell_is_within_its_tolerance(reported):
    [total] = [line.split() for line in reported.run("verify", *CABALLA).splitlines() if line.startswith("all ")]
    assert total[1] == "25"
    assert total[4:6] == ["0", "0"]


def test_verify_fails_under_another_k(folder):
    folder.write(EDITION, "model.recruitment.virgin_biomass_t = 160000")
    verified = folder.call("verify", *CABALLA)
    assert verified.exit_code == 1
    assert "printed 108474" in verified.stdout


def test_the_summary_says_what_is_assumed_and_what_is_decided(reported):
    summary, tried = reported.pages(CABALLA)[1], reported.table(CABALLA, "assumptions")["cba_t"]
    moves = f"la CBA va de {tried.min():,.0f} a {tried.max():,.0f} t".replace(",", ".")
    for words in (
        "Dos datos del índice no permiten identificar la biomasa virgen (K) ni el escarpamiento (h)",
        "ambos son supuestos",
        "K = 132.041 t; h = 0,6",
        moves,
        "La captura recomendada es de 12.000 t, menos que cualquiera de las CBA calculadas, aunque supera el RMS",
        "Es una decisión del analista",
    ):
        assert words in summary


def test_the_report_has_inideps_form(reported):
    text = " ".join(reported.pages(CABALLA))
    assert re.search("Resumen.*2 Métodos.*3 Resultados.*4 Consideraciones finales", text)
    assert all(f"{kind} 8." in text for kind in ("Tabla", "Figura"))
    assert "se trunca en cero" in text
    assert not re.search(r"\b(nan|inf|None|null|survey|BD)\b|\{\{|&\w+;|</", text)


def test_the_wording_follows_a_worse_stock_and_a_higher_decision(folder):
    folder.write(EDITION, "model.recruitment.virgin_biomass_t = 70000\nrisk.limits = [0.5]\nrisk.main_limit = 0.5")
    folder.run("report", *CABALLA)
    summary = folder.pages(CABALLA)[1]
    for words in ("por debajo del límite", "más que la CBA calculada", "Esta corrida cambia la configuración"):
        assert words in summary
