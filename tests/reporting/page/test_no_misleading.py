"""Sentences that once misled, in the bundled reports. Expected values are IFOP's and INIDEP's, or worked by hand."""

import re

import pytest
from helpers import CABALLA, NORTH, SARDINA_2014, SARDINA_2025, SARDINA_2025_INITIAL, Folder

PROGRAM_WORDS = r"(?i)\b(corridas?|semilla|edición|configuración|escarpamiento|azar|y otros)\b|\.(csv|toml|json)\b"


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("bundled"))
    found = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assess.reporting.figures.style.Canvas.svg", lambda *arguments: "")
        for edition in (CABALLA, NORTH, SARDINA_2014, SARDINA_2025, SARDINA_2025_INITIAL):
            folder.write_up(*edition, "--no-diagnostics")
            found[edition] = folder.text(edition)
    return found


def test_an_assumed_catch_is_told_as_one_beside_what_was_landed(texts):
    text = texts[SARDINA_2025]
    assert "se supone que la captura llega a 10.553 t; a la fecha de los datos se habían desembarcado 5.451 t" in text
    assert "la captura fue de 10.553" not in text
    # The last observed catch: 3,148 t after 3,418.
    assert re.search(r"Captura \(t\) ?0,10 a 0,20 ?2024 ?3\.148 ?−7,9 % \(2023\)", text)


def test_assumed_years_are_marked_and_explained(texts):
    text = texts[SARDINA_2025]
    assert re.findall(r"(\d\d\.\d{3})\*", text)[:5] == ["38.974", "32.843", "36.545", "52.569", "10.553"]
    assert "La captura de 2002–2005 es un supuesto" in text
    assert "se le atribuye el 70 %" not in texts[SARDINA_2014]  # its series starts in 2006


def test_two_figures_for_one_years_landings_are_reconciled(texts):
    assert "en 2010 (20.000 frente a 20.519 t) y 2011 (14.433 frente a 14.344 t)" in texts[SARDINA_2014]


def test_discards_already_in_the_series_and_the_origin_of_their_rate(texts):
    assert (
        "ya trae su corrección por descarte, y no se le suma otra: en 2024 es de 3.148 t, con 3.036 t"
        in texts[SARDINA_2025]
    )
    assert "es el promedio de esas estimaciones" in texts[SARDINA_2025]  # (7.36 + 1.23 + 6.22 + 0) / 4 = 3.7
    assert "es un valor fijado para la asesoría" in texts[NORTH]


def test_a_report_from_print_assumes_the_conventions_and_keeps_the_printed_ratios(texts):
    text = texts[SARDINA_2025]
    assert "Se supone que son las del modelo de IFOP (2025)" in text
    assert "F/FRMS = 0,64" in text  # 0.19 / 0.30 would be 0.63
    assert "de 25 para las tallas de la flota y 20 para las tallas del crucero" in text
    assert "El CV es de 0,1 para el desembarque, 0,15 para la CPUE" in texts[NORTH]


def test_the_production_report_says_where_it_differs_from_its_source_and_from_itself(texts):
    text = texts[CABALLA]
    assert "INIDEP (2010) publicó una CBA de 18.000 t para el límite de 30 %, con la BR en el 67 % de BRV" in text
    assert "menos que las tres CBA del caso base" in text
    assert "la CBA puede quedar bajo esa captura" in text
    assert "porque este es determinístico" in text


def test_the_f_of_the_mean_catch_is_not_called_the_current_one(texts):
    for edition in (CABALLA, SARDINA_2014):
        assert "Fcaptura media, la que daría en equilibrio" in texts[edition]
        assert "Factual" not in texts[edition]


def test_each_report_disclaims_its_own_countrys_institute(texts):
    assert "oficial del INIDEP ni de la autoridad" in texts[CABALLA]
    assert "oficial del IFOP ni de la autoridad" in texts[NORTH]


@pytest.mark.parametrize("edition", [CABALLA, SARDINA_2014, SARDINA_2025, SARDINA_2025_INITIAL])
def test_no_program_word_comes_before_the_provenance(texts, edition):
    body = texts[edition].rpartition("Procedencia de los resultados")[0].partition("Índice")[2]
    assert len(body) > 5000
    assert re.findall(PROGRAM_WORDS, body) == []


def test_each_edition_discusses_its_own_results(texts):
    assert "La de 2013, en cambio, es la menor" in texts[SARDINA_2014]
    assert "pasó de 16.118 t en 2023 a 35.504 t en 2025" in texts[SARDINA_2025]
    assert "subió de 16.194 t en 2023 a 28.054 t en 2024" in texts[SARDINA_2025_INITIAL]


@pytest.mark.usefixtures("no_figures")
def test_a_changed_edition_loses_what_was_said_of_the_original(folder):
    folder.write("stocks/sardina_austral/editions/2025.toml", "[advice]\ndiscard_rate = 0.05")
    folder.write_up(*SARDINA_2025)
    assert "El stock se recupera" not in folder.text(SARDINA_2025)
    assert "En un stock de vida tan corta" in folder.text(SARDINA_2025)


@pytest.mark.usefixtures("no_figures")
def test_a_text_may_name_a_figure_that_was_left_out(folder):
    folder.write("stocks/sardina_austral/discussion.md", "Véase la {{ figure-coverage }}, o {{ table-series }}.")
    folder.write_up(*SARDINA_2025)
    assert re.search(r"Véase la (Tabla \d+), o \1\.", folder.text(SARDINA_2025))
