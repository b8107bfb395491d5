"""Made-up workbooks in the layout of SERNAPESCA's Anuario."""

import pytest
from made_up import notes, refusal, saved, values, xlsx

REGIONS = ("XV", "I", "VIII")
MONTHS = ("ENE", "FEB", "MAR")
SPECIES = (["JUREL", 1, "-", 10, 11], ["Sardina Comun", 2, 3, "-", 5])
TOTALS = (["TOTAL PECES", 3, 3, 10, 16], ["TOTAL GENERAL", 3, 3, 10, 16])
BY_REGION = [
    ("Jurel", "Arica y Parinacota", 1),
    ("Jurel", "Biobío", 10),
    ("Sardina común", "Arica y Parinacota", 2),
    ("Sardina común", "Tarapacá", 3),
]


def anuario(title="CHILE, DESEMBARQUE ARTESANAL AÑO 2031", across=REGIONS, rows=SPECIES, below=TOTALS):
    """The header is in row 5, and with two species, what is below starts in row 9."""
    subtitle = "POR ESPECIE Y MES" if across == MONTHS else "POR ESPECIE Y REGIÓN"
    return [[title], [subtitle], ["(En toneladas)"], [], ["ESPECIE", *across, "Total"], *rows, [], *below]


def test_by_region(folder):
    assert "sernapesca_anuario" in folder.run("ingest", saved(folder, "a.xlsx", xlsx(anuario())))
    sql = "SELECT species, region, tonnes FROM landings WHERE year = 2031 AND fleet = 'Artesanal' ORDER BY ALL"
    assert folder.query(sql).rows() == BY_REGION


def test_a_total_by_month_may_include_aquaculture():
    found = values(anuario("DESEMBARQUE TOTAL AÑO 2031", MONTHS), "month tonnes may_include_aquaculture")
    assert found == [(1, 1, True), (3, 10, True), (1, 2, True), (2, 3, True)]


@pytest.mark.parametrize(
    ("title", "fleet"),
    [
        ("CHILE, DESEMBARQUE INDUSTRIAL AÑO 2031", "Industrial"),
        ("CHILE, DESEMBARQUE DE BARCOS FÁBRICA AÑO 2031", "Fábrica"),
        ("CHILE, COSECHA DE CENTROS DE ACUICULTURA AÑO 2031", "Acuicultura"),
        ("CHILE, DESEMBARQUE ARTESANAL AÑO 2031 (actualizado el 10-06-2032)", "Artesanal"),
    ],
)
def test_the_title_gives_the_fleet(title, fleet):
    assert set(values(anuario(title), "year fleet")) == {(2031, fleet)}


def test_a_table_moved_down_and_right():
    assert values([[], [], *(["", "", *row] for row in anuario())], "species region tonnes") == BY_REGION


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (anuario("DESEMBARQUE ÁREAS DE MANEJO AÑO 2031"), "row 1: the title"),
        (anuario(across=("XV", "I", "Otras")), "row 5, column D: 'Otras' heads numbers"),
        (anuario(rows=[SPECIES[0], ["EN KILOS"], SPECIES[1]]), "row 7: 'EN KILOS' stands alone"),
        (anuario(below=[*TOTALS, ["Loco", 1, 1, 1, 3]]), "row 11: a second table"),
        (anuario(below=[["TOTAL", 3, 3, 10, 16], ["Loco", 1, 1, 1, 3]]), "row 10: a second table"),
        (anuario(below=[["OTROS", 2029, 2030, 2031], ["Loco", 1, 1, 1]]), "row 9: a second table"),
        (anuario(below=[["Harina de pescado", 1, 1, 1, 3]]), "row 9, column A: species 'Harina de pescado' is a group"),
        (anuario(rows=[["PECES", 9, 9, 10, 28], *SPECIES]), "row 6, column A: species 'PECES' is a group"),
        (anuario(rows=[SPECIES[0], ["Loco", 2, 3, 5]]), "row 7, column E: the row's total seems to be in the next"),
        (anuario(rows=[SPECIES[0], ["Loco", 2, 3, 9]]), "row 7, column E: the row's total seems to be in the next"),
        (anuario(across=("XV", "I", "Tarapacá")), "row 5, column D: 'Tarapacá' repeats"),
        (anuario(across=(15, 1, 8)), "row 5, column B: only the total of this table is understood"),
        (anuario("DESEMBARQUE X Y XI REGIÓN AÑO 2031", MONTHS), "row 1: the title"),
        (anuario("DESEMBARQUE LOS LAGOS Y AYSÉN AÑO 2031", MONTHS), "row 1: the title"),
        (anuario("DESEMBARQUE EN AGUAS INTERNACIONALES AÑO 2031"), "row 1: the title"),
    ],
)
def test_what_is_not_understood_is_refused_by_sheet_and_row(sheet, expected):
    assert f"sheet 'Otra', {expected}" in refusal({"Buena": anuario(), "Otra": sheet})


@pytest.mark.parametrize("region", ["XI REGIÓN", "REGIÓN DE AYSÉN DEL GENERAL CARLOS IBÁÑEZ DEL CAMPO"])
def test_one_region_by_month(region):
    assert set(values(anuario(f"{region}, DESEMBARQUE ARTESANAL AÑO 2031", MONTHS), "region")) == {("Aysén",)}


def test_landings_and_harvest_together_are_not_all_aquaculture():
    assert set(values(anuario("DESEMBARQUE Y COSECHA AÑO 2031"), "may_include_aquaculture")) == {(True,)}


def test_a_line_about_the_export_is_not_a_title():
    assert values([["Exportado: 2032-07-06"], *anuario()], "species region tonnes") == BY_REGION


def test_regions_by_number_can_be_named():
    assert values(anuario(across=(15, 1, 8)), "species region tonnes", columns={"region": "B:D"}) == BY_REGION


def test_a_rows_total_that_does_not_add_up_is_reported():
    said = notes(anuario(rows=[["JUREL", 1, "-", 10, 50], SPECIES[1]]))
    assert "The total of row 6 is 50, but its cells add up to 11" in said


def test_totals_whose_formulas_were_never_calculated_are_not_zero():
    assert "add up" not in notes(anuario(rows=[row[:-1] for row in SPECIES], below=[["TOTAL GENERAL"]]))
