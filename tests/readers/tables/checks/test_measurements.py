"""Codes for missing values, and other numbers that nobody measured."""

import pytest
from made_up import notes, refusal, values

PEZ = {"defaults": {"species": "Jurel"}}
CODE = "looks like a code for a missing value"


def yearly(header, *cells):
    return f"año,{header}\n" + "".join(f"{year},{cell}\n" for year, cell in enumerate(cells, 2001))


def hauls(name, *cells):
    header = f"vessel_code,landed_at,{name}" + ",catch_kg" * (name != "catch_kg")
    return header + "\n" + "".join(f"1,2020-01-20,{cell}" + ",50" * (name != "catch_kg") + "\n" for cell in cells)


@pytest.mark.parametrize("code", ["999", "9999", "99999", "999.9", "9999.99"])
@pytest.mark.parametrize("header", ["indice", "desembarque (kg)", "tasa captura", "cuota"])
def test_nines_far_above_the_others(header, code):
    message = refusal(yearly(header, 2.1, code, 1.8, 2.4), **PEZ)
    assert "line 3, column B" in message
    assert f"{code} {CODE}" in message


def test_nines_far_below_the_others_and_the_remedy():
    assert "round it to 1000" in refusal(yearly("biomasa", 150000, 999, 210000), **PEZ)
    assert values(yearly("biomasa", 150000, 1000, 210000), "value", **PEZ)[1] == (1000,)


def test_each_series_has_its_own_scale():
    table = "año,cpue,crucero\n2001,2.5,8000\n2002,9999,9999\n2003,1.5,12000\n"
    assert refusal(table, **PEZ).splitlines()[0].startswith("file, line 3, column B: value 9999")
    assert "column C" not in refusal(table, **PEZ)


def test_true_nines_among_their_like():
    assert values(yearly("desembarque", 8000, 9999, 7000), "tonnes", **PEZ)[1] == (9999,)
    assert values(hauls("catch_kg", 400, 999, 650), "catch_kg", **PEZ)[1] == (999,)
    assert values(hauls("depth_m", 800, 999, 1200), "depth_m", **PEZ)[1] == (999,)
    assert len(values(hauls("hold_capacity_m3", 700, 1200, *[999] * 20), "year", **PEZ)) == 22


@pytest.mark.parametrize("name", ["depth_m", "duration_min", "catch_kg"])
def test_a_heap_of_nines_within_the_range(name):
    usual = range(500, 1500, 10)
    assert f"{name} 999 {CODE}" in refusal(hauls(name, *usual, *[999] * 12), **PEZ)
    assert values(hauls(name, *[*usual, 999] * 12), name, **PEZ).count((999,)) == 12


@pytest.mark.parametrize(("depth", "words"), [(9999, CODE), (99999, CODE), (8888, "that any gear reaches")])
def test_a_depth_that_no_gear_reaches(depth, words):
    assert words in refusal(hauls("depth_m", depth), **PEZ)
    assert words in refusal(yearly("profundidad,tasa captura", f"{depth},5"), **PEZ)
    assert values(hauls("depth_m", depth), "catch_kg", **PEZ, columns={"depth_m": ""}) == [(50,)]


@pytest.mark.parametrize(("weights", "line"), [((0, 15, 20), 2), ((8, 0, 20), 3), ((8, 15, 0), 4)])
def test_a_weight_of_zero(weights, line):
    table = "talla_cm,peso_g,madurez\n10,{},0\n12,{},0\n14,{},1\n".format(*weights)
    assert f"line {line}, column B: weight_g is 0" in refusal(table, **PEZ)


@pytest.mark.parametrize(
    "table", ["año,toneladas\n2022,5\n2023,7\n2023,7", "fecha,captura,cv\n2022,5,\n2023,7,\n2023,8,"]
)
def test_a_yearly_series_has_each_year_once(table):
    assert "line 4: the year 2023 is also in line 3. Keep one row" in refusal(table, **PEZ)


def test_rows_that_add_up_are_noted_with_their_years_and_copies():
    rows = ["2019,A,1", "2019,B,1", "2020,A,2", "2020,B,3", "2021,A,4", "2022,A,5", "2022,A,5"]
    table = "año,barco,toneladas\n" + "\n".join(rows)
    said = notes(table, **PEZ)
    assert "6 rows share their labels with another, and add up: in 2019 to 2020, 2022." in said
    assert (said.count("exact cop"), "Line 8 is an exact copy of line 7" in said) == (1, True)
    assert len(values(table, "tonnes", **PEZ)) == 7


def test_many_copies_take_one_line():
    rows = "".join(f"2020,{month},5\n" for month in range(1, 13))
    assert notes("año,mes,toneladas\n" + rows, **PEZ) == ""
    [said] = notes("año,mes,toneladas\n" + rows * 2, **PEZ).splitlines()
    assert said.endswith("in 2020. 12 are exact copies, from line 14.")
