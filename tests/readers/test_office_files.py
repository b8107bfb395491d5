"""Invented files in the layouts of IFOP, SERNAPESCA and Argentina's fisheries office. Each total is a hand sum."""

import re
import shlex
from pathlib import Path

import pytest

SAMPLES = Path(__file__).with_name("samples")
BLOCK = "crucero_bloques.xlsx --kind lengths --columns length_cm=Talla,zone=B:C --set year=2021 --range"
FISH = "sum(frequency) FROM length_compositions"
BY_YEAR = "year, sum(frequency) FROM length_compositions"
SEMESTERS = (
    "year, semester, month, discarded_t FROM discards",
    [(2018, "S1", None, 50), (2018, "S2", None, 10), (2019, "S1", None, 30)],
)
# The command, a query of what it stored, the answer, and words of its summary.
CASES = {
    "anuario_serie_peces.xlsx": (
        "may_include_aquaculture, sum(tonnes) FROM landings",
        [(True, 5750)],
        "Its totals agree with what was read: row 5",
    ),
    "tallas_flota_total.xlsx": (FISH, [(1210,)], "Sheet 'VIII R FT' is the sum of other sheets"),
    "tallas_monitoreo_sin_titulo.xlsx": (
        f"programme, {FISH}",
        [("Monitoreo", 10), ("Pesca comercial", 1200)],
        "programme Monitoreo (sheet's name)",
    ),
    "argentina_especie_mes.csv": (
        "country, year, sum(tonnes) FROM landings",
        [("AR", 2022, 3712)],
        "Country: AR (title)",
    ),
    "cuota_saldo.csv --kind quotas": ("sum(quota_t) FROM quotas", [(10000,)], "is the quota less the catch"),
    "cuota_pesqueria.csv": ("species, species_code, area FROM quotas", [("Anchoveta", 205, "V-X")], "Anchoveta in V-X"),
    f"{BLOCK} A9:C11": (f"unit, {FISH}", [("t", 153)], "Unit: t (title), lengths in cm (header)"),
    f"{BLOCK} A3:C5": (f"unit, {FISH}", [("number", 20e6)], "Unit: millions (title)"),
    "serie_yy.csv": ("year, tonnes FROM landings", [(2001, 100), (2002, 120), (2003, 90)], "2001 to 2003 (column B)"),
    "flotas_subtotales.csv --kind landings --columns fleet=B:F --set species=Caballa,country=AR": (
        "sum(tonnes) FROM landings",
        [(78,)],
        "as sums of others: Subtotal fresqueros, Poteros totales",
    ),
    "descarte_semestres.csv --set species=Anchoveta --columns date=A": (*SEMESTERS, "its second semester"),
    "descarte_semestres.csv --set species=Anchoveta": (*SEMESTERS, "its second semester"),
    "tallas_hoja_vacia.xlsx": (FISH, [(1200,)], "Sheet 'V R ART' has no values, and was left out"),
    "tallas_hoja_borrador.xlsx": (FISH, [(1200,)], "Sheet 'Hoja1' has no header that is recognised"),
    "desembarque_apuntes_al_lado.xlsx": (
        "region, fleet, sum(tonnes) FROM landings",
        [("Los Lagos", "Artesanal", 300)],
        "beside the table: columns H to I",
    ),
    "anuario_serie_bloques.xlsx": (
        "year, sum(tonnes) FROM landings",
        [(2015, 580), (2016, 685)],
        "rows 17 to 21 of sheet 'Series' is titled",
    ),
    "control_cuota.xlsx": (
        "species, year, fleet, quota_t FROM quotas",
        [("Anchoveta", 2021, "Artesanal", 8000), ("Anchoveta", 2021, "Industrial", 2000)],
        "Columns not read: Movimientos, Cuota Efectiva",
    ),
    "cuota_unidad.csv": ("area, quota_t FROM quotas", [("Anchoveta V-X", 10000)], "Unit: t (assumed)"),
    "descarte_periodo.csv --set species=Anchoveta": (
        "year, discarded_t FROM discards",
        [(2018, 50), (2019, 30)],
        "Columns not read: Periodo",
    ),
    "bitacora_retenida.csv": (
        "hold_capacity_m3, catch_kg FROM logbooks",
        [(45, 800), (60, 2500)],
        "Unit: kg (assumed)",
    ),
    "tallas_de_r_x.csv --set species=Reineta,length_unit=cm": (BY_YEAR, [(2019, 14), (2020, 11)], "2020 (header)"),
    "tallas_de_r_filas.csv --set species=Reineta,length_unit=cm": (BY_YEAR, [(2019, 16), (2020, 12)], "by its cells"),
    "columna_sin_encabezado.csv --set species=Reineta": ("sum(tonnes) FROM landings", [(3300,)], "not read: column C"),
    "cruceros_anchos.csv --set species=Anchoveta,unit=t": (
        "series, year, value FROM surveys",
        [
            ("crucero_otono", 2019, 900),
            ("crucero_otono", 2020, 700),
            ("crucero_verano", 2019, 1500),
            ("crucero_verano", 2020, 1800),
        ],
        "Unit: t (--set)",
    ),
    "descarte_temporadas.csv --set species=Anchoveta --columns year=A": (
        "year, discarded_t FROM discards",
        [(2019, 50), (2020, 30)],
        "the year in which it ends: 2018-19 is 2019",
    ),
    "desembarque_anio_parcial.csv": (
        "year, tonnes, months_covered FROM landings",
        [(2020, 100, None), (2021, 60, 7)],
        "2021 is marked as a part year",
    ),
}
INGESTED = "load_id IN (SELECT load_id FROM loads WHERE origin = 'ingested')"


def ingest(folder, command):
    name, *flags = shlex.split(command)
    return folder.run("ingest", SAMPLES / name, *flags)


def stored(folder, sql):
    return folder.query(f"SELECT {sql} WHERE {INGESTED} GROUP BY ALL ORDER BY ALL").rows()


@pytest.mark.parametrize("command", CASES)
def test_a_file_is_read_rightly(folder, command):
    sql, expected, words = CASES[command]
    assert words in ingest(folder, command)
    assert stored(folder, sql) == expected
    assert stored(folder, "count(*) FROM carry_overs") == [(0,)]


@pytest.mark.parametrize("flags", ["", "--kind landings --set year=2022"])
def test_argentinas_table_leaves_chiles_alone(folder, flags):
    ingest(folder, "anuario_mes.xlsx")
    assert re.search(r"caballa_sur +2022 +1,210.5 t", ingest(folder, f"argentina_especie_mes.csv {flags}"))
    assert stored(folder, "country, sum(tonnes) FROM landings") == [("AR", 3712), ("CL", 7200)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_part_year_never_replaces_the_whole_year(folder, order):
    for name, year, tonnes in [("a.csv", "2021", 100), ("b.csv", "2021 (a julio)", 60)][::order]:
        folder.ingest(name, f"año,especie,toneladas\n{year},Jurel,{tonnes}\n")
    assert stored(folder, "tonnes FROM landings") == [(100,)]


def test_a_part_year_is_not_fitted_as_a_whole_one(pez):
    pez.folder.ingest("a.csv", "año,toneladas\n2023 (enero a julio),500\n", *pez.edition)
    assert "2023 cover only 7 of its months" in pez.folder.refusal("fit", *pez.edition)


# A file that is refused, and the total that its remedy must lead to.
REMEDIES = {
    "especie,cuando,toneladas\nJurel,2001,5\nJurel,2004,6\n": ("year, tonnes FROM landings", [(2001, 5), (2004, 6)]),
    "especie,toneladas\nJurel,5\n": ("year, tonnes FROM landings", [(2019, 5)]),
    "año,especie,cuota,captura,saldo\n2021,Jurel,100,60,7\n": ("carry_over_t FROM carry_overs", [(7,)]),
    "año,especie,toneladas\n2021,Anchoveta,1\n2021,Anchoíta,2\n": ("country, sum(tonnes) FROM landings", [("CL", 3)]),
    "Desembarque 2021\nespecie,Ene,Feb,Otro\nJurel,1,2,9\n": ("sum(tonnes) FROM landings", [(3,)]),
}


@pytest.mark.parametrize("content", REMEDIES)
def test_a_remedy_followed_to_the_letter(folder, content):
    path = folder.write("datos_2019.csv", content)
    flag = re.search(r"--(columns|set) \w+=[\w:]+", folder.refusal("ingest", path))[0]
    folder.run("ingest", path, *flag.split())
    sql, expected = REMEDIES[content]
    assert stored(folder, sql) == expected


def test_a_logbook_without_a_known_catch_says_that_only_it_is_missing(folder):
    path = folder.write("a.csv", (SAMPLES / "bitacora_retenida.csv").read_text().replace("CAPTURA_RETENIDA", "KG_ESP"))
    remedy = re.search(r"lacks only catch_kg: name it with (.*?)\. ", folder.refusal("ingest", path))[1]
    folder.run("ingest", path, *remedy.replace("COLUMN", "KG_ESP").split())
    assert stored(folder, "sum(catch_kg) FROM logbooks") == [(3300,)]
