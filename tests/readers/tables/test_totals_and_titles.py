"""Subtotals are never counted, and a title is never taken to say more or less than it does."""

import pytest
from made_up import notes, read, refusal, values

BY_FLEET = "año,especie,flota,toneladas\n2024,Jurel,Artesanal,1\n2024,Jurel,Industrial,2\n"


@pytest.mark.parametrize("labels", ["Jurel,Total", "Jurel,Todas", "Jurel,Ambas flotas", "Jurel Total,"])
def test_a_subtotal_is_left_out_and_named(labels):
    content = f"{BY_FLEET}2024,{labels},3\n"
    assert values(content, "tonnes") == [(1,), (2,)]
    assert "Left out as totals: line 4" in notes(content)


def test_a_subtotal_without_a_label_is_refused_but_another_row_without_one_is_not():
    assert "line 4, column C: this row has no fleet, and is the sum of others" in refusal(BY_FLEET + "2024,Jurel,,3\n")
    assert values(BY_FLEET + "2024,Jurel,,4\n", "tonnes") == [(1,), (2,), (4,)]


@pytest.mark.parametrize("labels", ["2023,Jurel", "2024,Caballa"])
def test_what_is_given_only_as_a_total_is_not_lost(labels):
    assert "line 4: this is a total of rows that are not in the table" in refusal(f"{BY_FLEET}{labels},Total,9\n")


def test_names_that_only_resemble_a_total():
    assert values("año,especie,puerto,toneladas\n2024,Jurel,Todos los Santos,1\n", "tonnes") == [(1,)]
    assert values("año,especie,sexo,talla_mm,n\n2024,Jurel,todos,90,1\n", "sex") == [("combined",)]


def titled(title):
    return [[title], ["especie", 2023, 2024], ["Jurel", 1, 2]]


@pytest.mark.parametrize("aside", ["(no incluye cosechas)", "(incluye barcos fábrica)", "sin acuicultura"])
def test_what_a_title_includes_or_leaves_out_is_not_the_fleet(aside):
    [table] = read(titled(f"Desembarque {aside}")).tables
    assert "fleet" not in table.datasets["landings"].columns


@pytest.mark.parametrize("title", ["Precio del desembarque", "Desembarque (%)", "Desembarque y producción"])
def test_a_title_of_something_else_needs_confirming(title):
    assert f"row 1: the title '{title}' suggests that these are not landings" in refusal(titled(title))
    assert values(titled(title), "tonnes", kind="landings") == [(1,), (2,)]


@pytest.mark.parametrize("scale", ["t x 1000", "10³ t", "miles", "millones de toneladas"])
def test_a_scale_that_is_not_understood(scale):
    assert "gives a scale that is not understood" in refusal(titled(f"Desembarque ({scale})"))


def test_a_scale_that_is_understood_or_stated():
    assert values(titled("Desembarque (miles de t)"), "tonnes") == [(1000,), (2000,)]
    assert values(titled("Desembarque (t x 1000)"), "tonnes", values={"unit": "kt"}) == [(1000,), (2000,)]
    assert "No unit" not in notes(titled("Desembarque (t)"))
