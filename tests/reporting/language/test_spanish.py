import pytest

from assess.reporting.language import spanish


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (spanish.number(1455.01), "1.455"),
        (spanish.number(1234567.891, 2), "1.234.567,89"),
        (spanish.number(0.405, 2), "0,41"),
        (spanish.number(-0.001, 2), "0,00"),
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
