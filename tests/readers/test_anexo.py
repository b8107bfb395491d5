"""Made-up workbooks in the layout of IFOP's "Anexo 3" lengths."""

import pytest
from readers.made_up import notes, refusal, saved, values, xls

SUBJECT = "Capturas estimadas en número a la talla  de sardina austral"
PLACE = "Flota Artesanal. Región de Los Lagos, año 2031"
EXPECTED = [(1, 100, 1), (2, 100, 2), (2, 105, 30), (3, 105, 40)]


def anexo(subject=SUBJECT, place=PLACE, programme="Pesca Comercial", times=1, months=("Ene", "Feb", "Mar")):
    """The header is in row 7, and the TOTAL in row 10."""
    return [
        ["Tabla 1"],
        [],
        [subject],
        [f"{place} ({programme})"],
        [],
        ["", "MESES", "", "", "", "", "", 120, 110],
        ["TALLA (cm)", *months, "TOTAL", "TALLA (cm)", "", "ene: 67%"],
        [10, times, 2 * times, " ", 3 * times, 10, "", 90],
        [10.5, "", 30 * times, 40 * times, 70 * times, 10.5, "", 90],
        ["TOTAL", times, 32 * times, 40 * times, 73 * times],
        ["MODA (cm)", 10, 10.5, 10.5, 10.5],
        ["Fuente: IFOP"],
        [],
        [14, 14, 14.5, 15],
    ]


def test_titles_describe_the_table_and_scratch_work_is_skipped():
    assert values(xls(anexo()), "month length_mm frequency") == EXPECTED
    assert set(values(xls(anexo()), "year species region fleet programme")) == {
        (2031, "Sardina austral", "Los Lagos", "Artesanal", "Pesca comercial")
    }


def test_the_sheet_of_totals_is_not_added_to_its_parts(folder):
    sheets = {"A": anexo(), "B": anexo(programme="Monitoreo", times=2), "T": anexo(programme="total", times=3)}
    assert "Sheet 'T' is the sum of other sheets" in folder.run("ingest", saved(folder, "a.xls", xls(sheets)))
    assert folder.query("SELECT sum(frequency) FROM length_compositions").item() == 3 * 73


def test_a_sheet_of_totals_that_is_not_the_sum_is_refused():
    assert "sheet 'T' is a total, but not the sum of 'A'" in refusal(
        {"A": anexo(), "T": anexo(programme="total", times=3)}
    )


def test_a_table_moved_down_and_right():
    assert values([[], [], *(["", *row] for row in anexo())], "month length_mm frequency") == EXPECTED


def test_extra_sheets():
    assert "'Notas' holds no numbers" in notes({"A": anexo(), "Notas": [["Elaborado por IFOP"]]})
    assert "sheet 'Hoja1', row 1: no header" in refusal({"A": anexo(), "Hoja1": [[1, 2], [3, 4]]})


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (anexo("Peso medio a la talla de sardina austral"), "row 3: 'Peso medio"),
        (anexo() + anexo(), "a second table begins here"),
    ],
)
def test_what_is_not_understood_is_refused_by_sheet_and_row(sheet, expected):
    message = refusal({"Buena": anexo(), "Otra": sheet})
    assert "sheet 'Otra', row " in message
    assert expected in message
