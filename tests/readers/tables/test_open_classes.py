"""Length classes such as 42+ and <10."""

import pytest
from made_up import FORMATS, read, refusal, values

PEZ = {"values": {"species": "Jurel"}}
IN_CM = {"values": {"species": "Jurel", "length_unit": "cm"}, "kind": "lengths"}
FIELDS = "year length_mm frequency is_plus_group"
SIGNS = ["42+", "+42", ">42", ">=42", "≥42", "≥ 42", "42 o más", "42 y más", "42 Y MAS", "42,0 +", "más de 42"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("written", SIGNS)
def test_a_plus_group_in_each_shape(written, form):
    shapes = [
        [["año", "talla", "n"], [2020, 38, 5], [2020, 40, 6], [2020, written, 7]],
        [["año", 38, 40, written], [2020, 5, 6, 7]],
        [["talla", 2020], [38, 5], [40, 6], [written, 7]],
    ]
    for rows in shapes:
        expected = [(2020, 380, 5, None), (2020, 400, 6, None), (2020, 420, 7, True)]
        assert values(FORMATS[form](rows), FIELDS, **IN_CM) == expected


@pytest.mark.parametrize("written", ["42+ cm", ">42 cm", "42 cm o más", "42 cm+"])
def test_a_plus_group_among_cells_with_units(written):
    table = f"año,talla,n\n2020,40 cm,6\n2020,{written},7\n"
    assert values(table, FIELDS, **PEZ) == [(2020, 400, 6, None), (2020, 420, 7, True)]


def test_each_sample_has_its_own_largest_class():
    table = "año,talla_cm,n\n2020,40,1\n2020,42+,2\n2021,42,3\n2021,44,4\n"
    assert values(table, "is_plus_group", **PEZ) == [(None,), (True,), (None,), (None,)]


@pytest.mark.parametrize("other", ["42", "44", "44+"])
def test_a_plus_group_must_be_the_largest(other):
    long = refusal(f"año,talla_cm,n\n2020,42+,1\n2020,{other},2\n", **PEZ)
    assert "line 2, column B: this class takes in all longer fish" in long
    assert "line 2, column C: this class takes in" in refusal(f"año,40,42+,{other}\n2020,1,2,3\n", **IN_CM)


@pytest.mark.parametrize("written", ["<10", "≤10", "<= 10", "10 o menos"])
def test_a_class_open_below(written):
    message = f"length_mm '{written}' is open below"
    assert f"line 2, column B: {message}" in refusal(f"año,talla_cm,n\n2020,{written},1\n2020,12,2\n", **PEZ)
    assert f"line 1, column B: {message}" in refusal(f"año,{written},12,14\n2020,1,2,3\n", **IN_CM)


def test_in_biology_it_is_only_a_length():
    plain, plus = (read(f"talla_cm,peso_g\n40,500\n{last},600\n", **PEZ).tables[0] for last in ("42", "42+"))
    assert plus.datasets["biology"].equals(plain.datasets["biology"])
    assert "line 2, column A: this class" in refusal("talla_cm,peso_g\n40+,500\n42,600\n", **PEZ)


def test_a_table_without_one_has_no_such_column():
    [table] = read("año,talla_cm,n\n2020,40,1\n", **PEZ).tables
    assert "is_plus_group" not in table.datasets["length_compositions"].columns


def test_it_is_the_last_column_of_the_view(folder):
    folder.ingest("a.csv", "año,especie,talla_cm,n\n2020,Jurel,40,1\n2020,Jurel,42+,2\n")
    rows = folder.query("FROM length_compositions WHERE stock IS NULL ORDER BY length_mm")
    assert rows.columns[-1] == "is_plus_group"
    assert rows.select("length_mm", "is_plus_group").rows() == [(400, None), (420, True)]
