"""A header or a title gets its meaning from the cells, and the summary says where each thing came from."""

import pytest
from made_up import notes, read, refusal, taken, values

JUREL = {"values": {"species": "Jurel"}}


def test_the_summary_gives_the_origin_of_each():
    assert taken("Desembarque de jurel en Chile (kg)\naño,captura\n2020,5\n2022,6\n") == (
        "Unit: kg (title). Country: CL (title). Species: Jurel (title). Period: 2020 to 2022 (column A)."
    )
    assert taken("especie,captura\nJurel,5\n", values={"year": "2020"}) == (
        "Unit: t (assumed). Country: CL (assumed). Species: Jurel (column A). Period: 2020 (--set)."
    )


@pytest.mark.parametrize(
    ("row", "country"),
    [("Merluza hubbsi,", "AR"), ("Jurel,Mar del Plata", "AR"), ("Reineta,", "CL"), ("Langostino,", "CL")],
)
def test_a_country_by_its_species_or_ports(row, country):
    assert values(f"año,especie,puerto,toneladas\n2020,{row},5\n", "country") == [(country,)]


def test_only_the_anuario_lists_every_species():
    table = "Desembarque por especie y mes, 2020\nespecie,Ene,Feb\nJurel,1,2\n"
    assert not read(table).tables[0].layout.lists_all_species
    assert read(f"{table}TOTAL GENERAL,1,2\n").tables[0].layout.lists_all_species


@pytest.mark.parametrize(
    ("title", "species"),
    [
        ("Desembarque de congrio dorado por año", "Congrio dorado"),
        ("Desembarque de congrio dorado norte", "Congrio dorado"),
        ("Especie: Pejerrey de mar, flota artesanal", "Pejerrey de mar"),
    ],
)
def test_a_species_in_a_title(title, species):
    assert values(f"{title}\naño,toneladas\n2020,5\n", "species") == [(species,)]


@pytest.mark.parametrize("name", ["pelágicos", "Talcahuano", "langostino enano"])
def test_a_name_that_may_be_no_species_or_another_is_not_taken(name):
    assert "does not give the species" in refusal(f"Desembarque de {name}\naño,toneladas\n2020,5\n")


def test_a_month_in_a_title_or_a_sheets_name():
    rows = [["especie", "toneladas"], ["Jurel", 5]]
    assert values([["Desembarque de julio de 2021"], *rows], "year month") == [(2021, 7)]
    assert values({name: [["Desembarque 2021"], *rows] for name in ("Ene", "Feb")}, "month") == [(1,), (2,)]
    dated = read("Valparaíso, marzo de 2025\naño,especie,toneladas\n2020,Jurel,5\n")
    assert "month" not in dated.tables[0].datasets["landings"].columns


def test_a_column_of_species_under_any_header_is_not_added_up_for_the_stock():
    table = "año,nombre,toneladas\n2020,Jurel,5\n2020,Caballa,6\n"
    assert values(table, "species", defaults={"species": "Jurel"}) == [("Jurel",), ("Caballa",)]


def test_a_unit_that_is_not_known_is_not_taken_for_a_fishery():
    assert "the unit of quota_t must be one of" in refusal("unidad,año,cuota\ncajas,2020,5\n", **JUREL)


def test_a_period_that_names_part_of_a_year_is_not_ignored():
    assert "'Ene-Jun' is not a" in refusal("periodo,año,toneladas\nEne-Jun,2020,5\n", **JUREL)


def test_a_balance_with_no_catch_beside_it_is_a_carry_over():
    assert values("año,saldo\n2020,5\n", "carry_over_t", **JUREL) == [(5,)]


def test_two_units_in_a_title():
    assert "names two units, kg and t" in refusal("Desembarque (kg o toneladas)\naño,captura\n2020,5\n", **JUREL)


def test_each_column_of_a_wide_table_may_have_its_unit_and_its_cv():
    assert values("año,Artesanal (kg),Industrial (t)\n2020,500,2\n", "tonnes", kind="landings", **JUREL) == [
        (0.5,),
        (2,),
    ]
    table = "año,crucero verano,cv,crucero otoño,cv otoño\n2020,10,0.1,20,0.3\n"
    assert values(table, "series cv", **JUREL) == [("crucero_verano", 0.1), ("crucero_otono", 0.3)]


def test_a_fishery_unit_in_landings_is_one_region_or_refused():
    table = "año,especie,toneladas\n2020,Anchoveta {},5\n"
    assert values(table.format("IV"), "species region") == [("Anchoveta", "Coquimbo")]
    assert "is a species with its fishery unit" in refusal(table.format("V-X"))


@pytest.mark.parametrize(
    ("cell", "year"), [("2021*", 2021), ("2021 (1)", 2021), ("2021 (p)", 2021), ("1999/00", 2000), ("2020-2021", 2021)]
)
def test_a_year_with_a_mark_or_as_a_season(cell, year):
    assert values(f"año,toneladas\n{cell},5\n", "year", **JUREL) == [(year,)]


@pytest.mark.parametrize("cell", ["2018-2021", "2018.25", "2021 (sin julio)"])
def test_what_is_no_year(cell):
    assert "is not a year" in refusal(f"año,toneladas\n{cell},5\n", **JUREL)


def test_dates_are_not_taken_for_seasons_or_semesters():
    assert values("fecha,toneladas\n2011-11,5\n2011-12,6\n", "year month", **JUREL) == [(2011, 11), (2011, 12)]
    assert values("fecha,toneladas\n2018.4,5\n2018.5,6\n", "year month", **JUREL) == [(2018, 4), (2018, 5)]


def test_landings_by_semester_add_up():
    table = "año,toneladas\n2018.0,5\n2018.5,6\n2019.0,7\n"
    assert values(table, "year tonnes months_covered", **JUREL) == [(2018, 11, None), (2019, 7, 6)]


def test_a_part_year_in_a_title():
    table = "Desembarque\nPeríodo: 01/01/2023 - 15/08/2023\nespecie,toneladas\nJurel,5\n"
    assert values(table, "year months_covered") == [(2023, 8)]


def test_a_header_of_two_rows():
    sheet = [
        ["Desembarque"],
        ["Especie", "Artesanal", "", "Industrial", ""],
        ["", 2019, 2020, 2019, 2020],
        ["Jurel", 1, 2, 3, 4],
    ]
    assert values(sheet, "fleet year tonnes") == [
        ("Artesanal", 2019, 1), ("Artesanal", 2020, 2), ("Industrial", 2019, 3), ("Industrial", 2020, 4)
    ]  # fmt: skip


def test_headings_among_the_rows():
    sheet = [["Desembarque"], ["Especie", 2020], ["Flota artesanal"], ["Jurel", 1], ["Flota industrial"], ["Jurel", 2]]
    assert values(sheet, "fleet tonnes") == [("Artesanal", 1), ("Industrial", 2)]


def test_a_pivot_tables_outer_label_is_written_once():
    rows = [["X", "Jurel", 1], ["", "Caballa", 2], ["XI", "Jurel", 3], ["", "Caballa", 4]]
    sheet = [["Desembarque 2020"], ["Región", "Especie", "t"], *rows]
    assert values(sheet, "region") == [("Los Lagos",)] * 2 + [("Aysén",)] * 2
    assert "In column A, an empty cell repeats the one above it" in notes(sheet)


ONE_ROW = "especie,toneladas\nJurel,5\n"


@pytest.mark.parametrize(
    ("table", "months"),
    [
        (f"Desembarque, primer semestre 2023\n{ONE_ROW}", 6),
        (f"Desembarque 2023, 1er trimestre\n{ONE_ROW}", 3),
        ("año,especie,toneladas\n2023*,Jurel,5\n(*) Hasta marzo\n", 3),
    ],
)
def test_a_part_year_by_its_term_or_a_footnote(table, months):
    assert values(table, "year months_covered") == [(2023, months)]


def test_a_unit_in_a_footnote():
    table = "año,especie,captura\n2023,Jurel,500\nNota: {}\n"
    assert values(table.format("cifras en kilogramos"), "tonnes") == [(0.5,)]
    assert values(table.format("faltan 3 kg de muestras"), "tonnes") == [(500,)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"Desembarque de Perú, 2020\n{ONE_ROW}", "keeps the data of Chile and Argentina"),
        ("Desembarque de jurel\naño,Chile,Perú,Total\n2020,1,2,3\n", "--columns tonnes=B --set country=CL"),
        (f"Desembarque según Res. Ex. N° 1987\n{ONE_ROW}", "does not give the year"),
        ("Desembarque acumulado 2020\nespecie,Ene,Feb\nJurel,1,3\n", "each figure includes those before it"),
        ("Desembarque (unidades)\nespecie,2020\nLoco,300\n", "these are counts"),
        ("año,especie,toneladas\n2020,Erizo (kg),5\n", "has a unit of its own"),
        ("año,mes,especie,toneladas\n2021-22,11,Jurel,5\n", "a season's months fall in two years"),
        ("Fauna acompañante en la pesquería de jurel\naño,toneladas\n2020,5\n", "does not give the species"),
    ],
)
def test_what_would_pass_for_something_else(table, expected):
    assert expected in refusal(table)


def test_a_percentage_is_not_tonnes_even_if_named():
    table = "año,especie,descarte (%)\n2020,Jurel,10\n"
    assert "is not in a unit of discarded_t" in refusal(table, kind="discards", columns={"discarded_t": "C"})


def test_rs_row_numbers():
    table = '"year" "species" "catch"\n"1" 2020 "Jurel" 100\n"2" 2021 "Jurel" 200\n'
    assert values(table, "year tonnes") == [(2020, 100), (2021, 200)]


def test_a_logbook_in_tonnes():
    assert values("cod_barco;fecha_hora_recalada;especie;captura (t)\n1;13/02/2022 10:00;Jurel;1,5\n", "catch_kg") == [
        (1500,)
    ]


def test_a_fuller_spelling_is_no_change_of_a_total(folder):
    folder.ingest("a.csv", "año,especie,toneladas\n2020,Pejegallo,50\n")
    said = folder.ingest("b.csv", "año,especie,toneladas\n2020,Peje gallo,50\n2021,Peje gallo,60\n")
    assert "No yearly total of landings changed" in said


def test_a_hauls_catch_in_two_rows_adds_up():
    rows = [f"2023,{haul},Jurel,0.02,{haul}" for haul in range(1, 41)] + ["2023,2,Jurel,0.02,40"]
    table = "\n".join(["año,lance,especie,área barrida (km2),captura (kg)", *rows])
    assert values(table, "catch_kg") == [(42 if haul == 2 else haul,) for haul in range(1, 41)]
