from pathlib import Path

import pytest

from assess.errors import Refusal
from assess.workflow.catalogue.printed.cells import plain_numbers, rows_of

PATH = Path("tabla.csv")


@pytest.mark.parametrize(
    ("cells", "mark", "plain"),
    [
        (["1.455", "0,410"], None, ["1455", "0.410"]),
        (["1,455", "0.410"], None, ["1455", "0.410"]),
        (["1.455"], "point", ["1.455"]),
        (["1.234.567,0", "12 345", "12\u00a0345,50"], None, ["1234567.0", "12345", "12345.50"]),
        (["12,0 %", "10%", "\u22120,05", "0,00"], "comma", ["0.120", "0.10", "-0.05", "0.00"]),
        (["1,2E+04", "3,0e-3"], "comma", ["1.2E+4", "0.0030"]),
        (["-", "s/i", "7"], None, ["", "", "7"]),
    ],
)
def test_a_number_keeps_its_printed_digits(cells, mark, plain):
    found = plain_numbers(cells, mark, PATH)
    assert [found[cell] for cell in cells] == plain


@pytest.mark.parametrize(
    ("cells", "mark", "named"),
    [
        (["1.455", "12"], None, 'decimal = "comma"'),
        (["0.4", "0,4"], None, "does not show whether"),
        (["0.41"], "comma", "does not use the decimal comma"),
        (["12*"], "comma", "is not a number"),
        (["1e999"], "point", "is not a number"),
        (["%"], "point", "is not a number"),
    ],
)
def test_a_number_is_never_guessed(cells, mark, named):
    with pytest.raises(Refusal, match=named):
        plain_numbers(cells, mark, PATH)


@pytest.mark.parametrize(
    "text", ["a;b\n1.455;0,4%", "a\tb\n1.455\t0,4%\n\n", "a  b\n 1.455 0,4 %", 'a,b\n1.455,"0,4%"']
)
def test_the_header_says_what_separates_the_cells(text):
    assert rows_of(text, PATH) == [["a", "b"], ["1.455", "0,4%"]]


@pytest.mark.parametrize("text", ["a,b\n1,0,4", "a b\n1 455 2", "a;b\n1"])
def test_a_row_of_another_width_is_refused(text):
    with pytest.raises(Refusal, match="line 2 has"):
        rows_of(text, PATH)
