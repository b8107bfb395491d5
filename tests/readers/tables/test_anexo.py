"""Made-up workbooks in the layout of IFOP's "Anexo 3" lengths."""

import pytest
from made_up import notes, read, refusal, saved, values, xls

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
    assert folder.query("SELECT sum(frequency) FROM length_compositions WHERE stock IS NULL").item() == 3 * 73


def test_a_sheet_of_totals_that_is_not_the_sum_is_refused():
    assert "sheet 'T' is a total, but not the sum of 'A'" in refusal(
        {"A": anexo(), "T": anexo(programme="total", times=3)}
    )


def test_a_table_moved_down_and_right():
    assert values([[], [], *(["", *row] for row in anexo())], "month length_mm frequency") == EXPECTED


def test_extra_sheets():
    assert "'Notas' holds no numbers" in notes({"A": anexo(), "Notas": [["Elaborado por IFOP"]]})
    assert "Sheet 'Hoja1' has no header that is recognised" in notes({"A": anexo(), "Hoja1": [[1, 2], [3, 4]]})


@pytest.mark.parametrize("subject", ["Peso medio a la talla de jurel", "Varianza de la captura en número a la talla"])
def test_a_sheet_of_something_else_is_left_out_or_alone_refused(subject):
    sheets = {"A": anexo(), "B": anexo(subject)}
    assert values(sheets, "month length_mm frequency") == EXPECTED
    assert f"Sheet 'B' is titled '{subject}', and was left out" in notes(sheets)
    assert f"row 3: '{subject}' is not a table of numbers at length" in refusal(anexo(subject))


def test_tables_stacked_in_a_sheet():
    sheet = anexo() + anexo(place=PLACE.replace("Los Lagos", "Aysén"), times=2)
    assert values(sheet, "region frequency") == [
        (region, times * count) for region, times in (("Los Lagos", 1), ("Aysén", 2)) for *_, count in EXPECTED
    ]


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (anexo("Captura en número a la talla de jurel (x 1000)"), "gives a scale that is not understood"),
        (anexo(months=("Enreo", "Feb", "Mar")), "row 7, column B: 'Enreo' heads numbers"),
        (anexo(months=("Ene", "Feb", "")), "row 7, column D: '' heads numbers"),
        ([[*row, *[""] * (10 - len(row)), *row] for row in anexo()], "if two tables lie side by side"),
        ([*anexo()[:10], [11, 5, 5, 5, 15]], "row 11: the lengths go on below the total"),
        ([*anexo()[:8], [10.5, "", "", 30, 40, 70], *anexo()[9:]], "row 9, column E: the row's total seems to be"),
    ],
)
def test_what_is_not_understood_is_refused_by_sheet_and_row(sheet, expected):
    message = refusal({"Buena": anexo(), "Otra": sheet})
    assert "sheet 'Otra', row " in message
    assert expected in message


@pytest.mark.parametrize(
    ("ending", "species", "sex"),
    [
        ("jurel año 2031", "Jurel", "combined"),
        ("merluza del sur en la zona sur", "Merluza del sur", "combined"),
        ("reineta hembras", "Reineta", "female"),
        ("langostino amarillo, machos", "Langostino amarillo", "male"),
        ("langostino amarillo, machos y hembras", "Langostino amarillo", "combined"),
    ],
)
def test_the_species_and_the_sex_in_the_title(ending, species, sex):
    assert set(values(anexo(f"Captura en número a la talla de {ending}"), "species sex")) == {(species, sex)}


@pytest.mark.parametrize("place", ["V - X Región", "Región de Ñuble y Biobío", "Caldera", "Zona norte"])
def test_a_place_that_is_not_one_region_is_a_zone(place):
    [table] = read(anexo(place=f"Flota Industrial. {place}, año 2031")).tables
    rows = table.datasets["length_compositions"]
    assert set(rows["zone"]) == {place}
    assert "region" not in rows.columns


def test_the_months_to_read_can_be_named():
    sheet = anexo(months=("Ene", "Feb", "Otro"))
    assert values(sheet, "month length_mm frequency", columns={"month": "B:C"}) == EXPECTED[:3]


def test_a_sheet_of_two_regions_beside_one_of_another(folder):
    places = {"V": "Región de Valparaíso", "VIII": "Regiones de Ñuble y Biobío"}
    sheets = {name: anexo(place=f"Flota Artesanal. {places[name]}, año 2031", times=len(name)) for name in places}
    folder.run("ingest", saved(folder, "a.xls", xls(sheets)))
    assert folder.query("SELECT sum(frequency) FROM length_compositions WHERE stock IS NULL").item() == 5 * 73


def test_a_port_that_may_lie_within_another_sheets_region():
    sheets = {"A": anexo(times=5), "B": anexo(place="Flota Artesanal. Calbuco, año 2031")}
    assert "may or may not hold the same fish" in refusal(sheets)
    sheets["B"][7][3] = 9  # a month and a length that the region lacks
    assert "To keep it apart from the other sheets: zone Los Lagos" in notes(sheets)


def test_rows_below_a_total_are_never_dropped():
    rows = [["X", 10, 1, 2], ["X", "Total", 1, 2], ["XI", 10, 3, 4], ["XI", "Total", 3, 4]]
    sheet = [[SUBJECT], ["Año 2031"], ["Región", "Talla (cm)", "Ene", "Feb"], *rows]
    assert values(sheet, "frequency") == [(1,), (2,), (3,), (4,)]
    assert "row 11: the lengths go on below the total" in refusal([*anexo()[:10], [9, 5, 5, 5, 15]])
