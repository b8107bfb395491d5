"""An egg survey's parameters are the same rows in every layout and unit."""

import pytest

from assess.errors import Refusal
from assess.readers.table_files import read_tables
from assess.readers.tables.options import ReadOptions
from assess.source_file import SourceFile

EXPECTED = {
    "p0": (400, 0.15),
    "spawning_area_km2": (3000, None),
    "weight_g": (20, 0.04),
    "batch_fecundity": (10000, 0.1),
    "spawning_fraction": (0.2, 0.1),
    "female_share": (0.5, 0.02),
}
LONG = "year,Zona,Parm,Mean,CV\n" + "".join(
    f"2024,Centro,{row}\n"
    for row in ("P0,400,0.15", "AD,3000,NA", "W,20,0.04", "F,10000,0.1", "S,0.2,0.1", "R,0.5,0.02")
)
LAYOUTS = {
    "long": LONG,
    "percent signs in the cells": LONG.replace("S,0.2", "S,20%").replace("Centro,W", "Centro.,W"),
    "units said twice": "Año,Zona,P0,CV,A (km2),W,CV,F,CV,S (%),CV,R,CV\n,,-,,km2,g,,,,%,,,\n"
    "2024,Centro,400,15%,3000,20,0.04,10000,0.1,20 %,0.1,0.5,0.02\n",
    "a unit column, and standard errors": """Año;Estrato;Parámetro;Unidad;Valor;Error estándar
2024;Centro;Estaciones;;120;
2024;Centro;Producción diaria de huevos;huevos/0,05 m²/día;20;3
2024;Centro;Área de desove;m2;3.000.000.000;
2024;Centro;Peso medio de las hembras;kg;0,02;0,0008
2024;Centro;Fecundidad parcial;ovocitos;10.000;1.000
2024;Centro;Fracción desovante;%;20;2
2024;Centro;Proporción sexual;-;0,5;0,01
""",
    "English, and variances": """year,stratum,variable,estimate,variance
2024,Centro,Daily egg production (eggs per 10 m2 per day),4000,360000
2024,Centro,Spawning area (sq nm),874.66049,
2024,Centro,Mean female weight (g),20,0.64
2024,Centro,Batch fecundity,10000,1000000
2024,Centro,Spawning fraction,0.2,0.0004
2024,Centro,Sex ratio,0.5,0.0001
""",
    "named errors across": "Año,Zona,P0,A,W,F,S (%),R,cvP0,W_sd,Var F,CV(S) %,EE R\n"
    "2024,Zona Centro,400,3000,20,10000,20,0.5,0.15,0.8,1000000,10,0.01\n",
    "bare errors across, and a row of units": "Año,Zona,P0,CV,Área,W,CV,F,CV,S,CV,R,CV\n"
    ",,huevos/0.05m2,%,km2,g,,,,,,%,\n2024,Centro,20,15,3000,20,0.04,10000,0.1,0.2,0.1,50,0.02\nFuente: inventada\n",
    "years across, errors below": "Zona,Parámetro,2023,2024\n"
    + "".join(
        f"Centro,{row.replace(',', ',,')}\n"
        for row in [
            "P0,400",
            "CV,0.15",
            "A,3000",
            "W,20",
            "CV,0.04",
            "F,10000",
            "CV,0.1",
            "S,0.2",
            "CV,0.1",
            "R,0.5",
            "CV,0.02",
        ]
    ),
    "years across, errors beside": "Zona,Parámetro,2024,CV\n" + LONG.partition("\n")[2].replace("2024,", ""),
    "strata across": "Crucero de 2024\nParámetro,Centro,CV\n" + LONG.partition("\n")[2].replace("2024,Centro,", ""),
}


def read(text, **options):
    options = ReadOptions(defaults={"species": "Anchoveta"}, **options)
    (table,) = read_tables(SourceFile("tabla.csv", text.encode()), options).tables
    return table


def parameters(text, **options):
    rows = read(text, **options).datasets["egg_parameters"]
    assert rows.select("year", "stratum").unique().rows() == [(2024, "centro")]
    return {name: pytest.approx(tuple(rest)) for name, *rest in rows.select("parameter", "value", "cv").rows()}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_parameters(layout):
    assert parameters(LAYOUTS[layout]) == EXPECTED


def test_what_was_assumed_or_left_out_is_named_and_its_flags_work():
    text = LONG.replace("P0,400", "P0,20").replace("3000", "874.66049") + "2024,Centro,Fecundidad relativa,500,0.1\n"
    notes = " ".join(read(text).notes)
    assert all(words in notes for words in ("Fecundidad relativa", "p0_unit=0.05m2", "area_unit=nmi2"))
    assert parameters(text, values={"p0_unit": "0.05m2", "area_unit": "nmi2"}) == EXPECTED


@pytest.mark.parametrize(
    ("right", "wrong", "name"),
    [
        ("S,0.2", "S,20", "S (%)"),
        ("R,0.5", "R,50", "R (%)"),
        ("W,20", "W,0.02", "W (kg)"),
        ("F,10000", "F,10", "F (miles)"),
    ],
)
def test_an_impossible_value_is_refused_and_its_remedy_works(right, wrong, name):
    with pytest.raises(Refusal, match="must be from") as refusal:
        read(LONG.replace(right, wrong))
    assert f"name it {name}" in str(refusal.value)
    assert parameters(LONG.replace(right, name + wrong[1:])) == EXPECTED


def test_an_area_in_square_metres_is_refused_until_it_says_so():
    with pytest.raises(Refusal, match="--set area_unit=m2"):
        read(text := LONG.replace("3000", "3000000000"))
    assert parameters(text, values={"area_unit": "m2"}) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG + "2024,Centro,Po,410,0.1\n", "line 8: 'Po' repeats what line 2"),
        (LAYOUTS["a unit column, and standard errors"].replace(";m2;", ";acres;"), "cannot be in acres"),
        ("Parm,2023,2024,CV\nP0,1,2,0.1\nA,3,4,0.1\n", "which year"),
        ("Año,P0,A,W\n2023,400,3000,20\n2024,400,5,3000,20\n2025,400,3000,20\n", "line 3: 5 fields"),
        ("Año,P0,CV,A\n2024,400,15,3000\n", "in percent"),
        ("Año,P0,CV (%),A\n2024,400,0.15,3000\n", "remove the %"),
        ("Año,P0,A\n,,acres\n2024,400,3000\n", "cannot be in acres"),
    ],
)
def test_a_doubtful_table_is_refused(text, message):
    with pytest.raises(Refusal, match=message):
        read(text)


@pytest.mark.parametrize("whole", ["Total", "Centro-Sur"])
def test_the_whole_survey_is_no_third_stratum(whole):
    rows = read(f"Año,Zona,P0,A\n2024,Centro,4,3\n2024,Sur,4,2\n2024,{whole},4,5\n").datasets["egg_parameters"]
    assert rows.filter(parameter="spawning_area_km2")["stratum"].to_list() == ["centro", "sur", None]


def test_adult_hauls_with_short_headers():
    text = "year,Zona,Haul,m,F,W,S,R\n2024,Sur,1,30,9000,20,0.10,0.5\n2024,Sur,2,20,11000,25,0.20,0.5\n"
    rows = read(text).datasets["adult_hauls"]
    assert rows.select("stratum", "mature_females", "batch_fecundity").rows() == [("Sur", 30, 9000), ("Sur", 20, 11000)]
    counts = text.replace("9000", "28").replace("11000", "31")
    with pytest.raises(Refusal, match="--columns batch_fecundity=,mature_females="):
        read(counts)
    rows = read(counts, columns={"batch_fecundity": "", "mature_females": ""}).datasets["adult_hauls"]
    assert not {"batch_fecundity", "mature_females"} & set(rows.columns)
