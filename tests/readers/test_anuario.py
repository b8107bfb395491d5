"""Made-up workbooks in the layout of SERNAPESCA's Anuario."""

import pytest
from readers.made_up import refusal, saved, values, xlsx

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
        (anuario(rows=[SPECIES[0], ["MOLUSCOS"], SPECIES[1]]), "row 7: 'MOLUSCOS' stands alone"),
        (anuario(below=[*TOTALS, ["Loco", 1, 1, 1, 3]]), "row 11: a second table"),
    ],
)
def test_what_is_not_understood_is_refused_by_sheet_and_row(sheet, expected):
    assert f"sheet 'Otra', {expected}" in refusal({"Buena": anuario(), "Otra": sheet})
