import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.reporting.language import spanish


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (spanish.number(1455.01), "1.455"),
        (spanish.number(1234567.891, 2), "1.234.567,89"),
        (spanish.number(0.405, 2), "0,41"),
        (spanish.fixed(-0.001, 2), "0,00"),
        (spanish.number(0.00468, 2), "0,0047"),
        (spanish.number(-0.0123, 2), "−0,012"),
        (spanish.number(0.0996, 2), "0,10"),
        (spanish.number(0.0701, 2), "0,070"),
        (spanish.number(0.05, 2), "0,05"),
        (spanish.number(0.0, 2), "0,00"),
        (spanish.number(-3e-16, 2), "0,00"),
        (spanish.number(3), "3"),
        (spanish.number(3.0), "3"),
        (spanish.number(float("nan")), "–"),
        (spanish.tonnes(3.24), "3,2\xa0t"),
        (spanish.tonnes(0.412), "0,41\xa0t"),
        (spanish.tonnes(9.96), "10\xa0t"),
        (spanish.tonnes(3_240_000.4), "3.240.000\xa0t"),
        (spanish.percent(0.0046), "0,46\xa0%"),
        (spanish.percent(0.046), "4,6\xa0%"),
        (spanish.percent(0.07), "7\xa0%"),
        (spanish.percent(0), "0\xa0%"),
        (spanish.probability(0.046), "5\xa0%"),
        (spanish.ratio(0.00468, [0.5, 1]), "0,0047"),
        (spanish.ratio(0.05004, [0.05]), "0,05004"),
        (spanish.number(None), "–"),
        (spanish.significant(0.00033456), "0,000335"),
        (spanish.plain(0.3), "0,3"),
        (spanish.plain(1000), "1.000"),
        (spanish.percent(0.005, None), "0,5\xa0%"),
        (spanish.probability(0.9999), "más de 99\xa0%"),
        (spanish.ratio(0.7971, [0.8]), "0,797"),
        (spanish.ratio(0.8, [0.8]), "0,80"),
        (spanish.listing(["datos", "índices"]), "datos e índices"),
        (spanish.year_list([1988, 1981, 1982, 1983, 1987]), "1981–1983, 1987 y 1988"),
    ],
)
def test_spanish_forms(text, expected):
    assert text == expected


@given(st.floats(1e-6, 1e9), st.integers(0, 3))
def test_a_number_is_never_further_from_its_value_than_two_digits_allow(value, decimals):
    read = float(spanish.number(value, decimals).replace(".", "").replace(",", "."))
    assert read == pytest.approx(value, rel=0.05)
