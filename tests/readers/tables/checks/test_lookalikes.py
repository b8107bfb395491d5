"""Tables that could be stored as a kind that they are not."""

import pytest
from made_up import notes, read, refusal, values

PEZ = {"defaults": {"species": "Jurel"}}


def datasets(content, **options):
    return list(read(content, **PEZ, **options).tables[0].datasets)


@pytest.mark.parametrize("title", ["", "Muestreo de 2023\n"])
@pytest.mark.parametrize("header", ["talla_cm,peso,madurez", "length_cm,weight,maturity", "talla_cm,peso,otra"])
def test_a_weight_without_a_unit_is_biology_in_grams(title, header):
    table = f"{title}{header}\n10,8.5,0\n12,15,1\n"
    assert values(table, "length_mm weight_g", **PEZ) == [(100, 8.5), (120, 15)]
    assert "read as grams" in notes(table, **PEZ)


def test_a_stated_unit_needs_no_note():
    table = "talla_cm,weight_kg\n10,0.5\n"
    assert (values(table, "weight_g", **PEZ), notes(table, **PEZ)) == ([(500,)], "")


def test_a_year_does_not_make_frequencies_of_weights():
    table = "talla_cm,peso,madurez\n10,8.5,0\n"
    assert "biology has no field 'year'" in refusal(table, **PEZ, values={"year": "2023"})
    assert "'peso' is not a count" in refusal(table, **PEZ, values={"year": "2023"}, kind="lengths")


def test_weights_by_year_may_be_either_and_both_remedies_work():
    table = "año,talla_cm,peso\n2023,10,8.5\n"
    assert "line 1, column C: 'peso' is not a count" in refusal(table, **PEZ)
    assert values(table, "weight_g", **PEZ, kind="biology") == [(8.5,)]
    assert values(table, "frequency unit", **PEZ, kind="lengths", values={"unit": "t"}) == [(8.5, "t")]
    assert values(table.replace("peso", "peso (t)"), "frequency unit", **PEZ) == [(8.5, "t")]


def test_biology_with_the_number_weighed():
    table = "talla_cm,n,peso_g,madurez\n10,30,8.5,0\n"
    assert "--kind biology" in refusal(table, **PEZ)
    assert datasets(table, kind="biology") == ["biology"]


@pytest.mark.parametrize(("title", "name"), [("Ojiva de madurez\n", "a.csv"), ("", "pesos.csv")])
def test_a_wide_table_of_maturity_or_weight(title, name):
    table = f"{title}talla_cm,2022,2023\n10,0.1,0.2\n12,0.8,0.9\n"
    assert "suggests weight or maturity" in refusal(table, **PEZ, name=name)
    assert datasets(table, name=name, kind="lengths") == ["length_compositions"]


def test_a_catch_at_length_or_age_is_not_added_up_as_landings():
    table = "año,talla_cm,captura\n2023,10,500\n2023,12,700\n"
    assert "--kind lengths --columns frequency=C" in refusal(table, **PEZ)
    assert values(table, "frequency", **PEZ, kind="lengths", columns={"frequency": "C"}) == [(500,), (700,)]
    by_age = table.replace("talla_cm", "edad")
    assert "line 1, column B: a catch by 'edad'" in refusal(by_age, **PEZ)
    assert datasets(by_age, kind="landings") == ["landings"]
