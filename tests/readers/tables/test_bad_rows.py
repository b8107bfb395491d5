"""What is wrong is named by line and column, and nothing is stored."""

import gzip

import pytest
from made_up import parquet, refusal, saved, values, xlsx

GOOD = "año,mes,región,especie,toneladas\n2024,1,X,Jurel,5\n"
BAD_LINES = {
    "2024,2,X,Jurel,-5": "column E: tonnes '-5' is negative",
    "2024,13,X,Jurel,5": "column B: month '13' is not a month",
    "2024,2,X,Jurel,5,7": "column F: 6 fields where the table has 5",
    "2024,2,X": "column D: the line ends after 3 fields",
    "2024,2,X,Jurel,unas 5": "column E: tonnes 'unas 5' is not a number",
    "2024,2,X,Jurel,1e12": "column E: tonnes '1e12' is above 100,000,000",
    "2024,2,X,Jurel,#####": "column E: tonnes '#####' is not a number",
    "224,2,X,Jurel,5": "column A: year '224' is not a year",
    "2024,2,X,,5": "column D: the species is missing",
    "2024,2,Los Lgos,Jurel,5": "column C: region 'Los Lgos' is not a region or coastal province; did you mean",
    "2024,2,X,Sardina austrl,5": "column D: species 'Sardina austrl' looks like a misspelling of Sardina austral",
}


@pytest.mark.parametrize("line", BAD_LINES)
def test_a_bad_line(folder, line):
    path = folder.write("a.csv", f"{GOOD}\n{line}\n2024,3,X,Jurel,5\n")
    assert f"a.csv, line 4, {BAD_LINES[line]}" in folder.refusal("ingest", path)


def test_one_bad_sheet_keeps_out_the_other_sheets_and_files(folder):
    folder.ingest("earlier.csv", GOOD)
    header = ["año", "especie", "toneladas"]
    book = xlsx({"Buena": [header, [2022, "Jurel", 1]], "Mala": [[], header, [2023, "Jurel", -1]]})
    paths = folder.write("a.csv", GOOD.replace("2024", "2021")), saved(folder, "b.xlsx", book)
    assert "b.xlsx, sheet 'Mala', row 3, column C: tonnes '-1' is negative" in folder.refusal("ingest", *paths)
    assert folder.query("SELECT year, tonnes FROM landings").rows() == [(2024, 5)]


def test_the_first_five_are_named_and_the_rest_counted():
    *named, last = refusal(GOOD + "2024,13,X,Jurel,5\n" * 8).splitlines()
    assert [line.split(", ")[1] for line in named] == [f"line {number}" for number in range(3, 8)]
    assert last == "There are 3 more. Nothing was stored."


def test_lines_are_counted_through_a_quoted_line_break():
    assert "line 4, column D" in refusal(
        'año,especie,puerto,toneladas\n2024,Jurel,"San\nVicente",1\n2024,Jurel,Lota,-1'
    )


def test_a_bad_cell_of_a_wide_table():
    assert "line 3, column C: tonnes '-4'" in refusal("especie,2023,2024\nJurel,1,2\nCaballa,3,-4\n", kind="landings")


def test_a_quota_given_twice():
    assert "line 3: this repeats line 2" in refusal("año,especie,cuota\n2024,Jurel,5\n2024,Jurel,6\n")


def test_ragged_lines_are_named_even_without_a_header():
    assert "line 21, column D: 6 fields where the table has 3" in refusal("1\t2\t3\n" * 20 + "1\t2\t3\t4\t5\t6\n")


def test_tables_side_by_side():
    header = ["año", "especie", "toneladas"]
    assert "row 1, column E: 'año' repeats" in refusal(
        [[*header, "", *header], [2023, "Jurel", 1, "", 2024, "Jurel", 2]]
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "is empty"),
        (b" \r\n\r\n", "is empty"),
        (b"%PDF-1.7", "is not a table"),
        (xlsx([["año"], [2024]])[:900], "cannot be opened as a workbook"),
        (parquet([["año"], [2024]])[:60], "cannot be read as a flat Parquet table"),
        (GOOD + '2024,2,"X,Jurel,5\n2024,3,X,Jurel,5\n', "line 3 has a quote that is never closed"),
        ('año;toneladas;especie\n2023;1;"Jurel\n2024;2\n', "line 2 has a quote that is never closed"),
        ("<html><table><tr><td>año", "is a web page or XML"),
        (gzip.compress(GOOD.encode()), "is not a table"),
    ],
    ids=["empty", "blank", "pdf", "half a workbook", "half a parquet", "open quote", "last quote", "html", "gzip"],
)
def test_a_damaged_file(content, expected):
    assert expected in refusal(content)


def test_a_short_line_may_have_shifted_unless_short_lines_are_the_rule():
    content = "año,especie,viaje,toneladas,precio\n2022,Jurel,1,50,900\n2023,Jurel,60,900\n"
    assert "line 3, column E: the line ends after 4 fields" in refusal(content)
    assert values("año,especie,toneladas,nota\n2023,Jurel,1\n2024,Jurel,2\n", "tonnes") == [(1,), (2,)]


def test_data_above_the_header():
    assert "line 1: this looks like data, but lies above the header" in refusal("2023,1,X,Jurel,5\n" + GOOD)


def test_a_wide_table_continued_below_with_other_years():
    content = "especie,2021,2022\nJurel,1,2\n\nrecurso,2023,2024\nCaballa,3,4\n"
    assert values(content, "year tonnes", kind="landings") == [(2021, 1), (2022, 2), (2023, 3), (2024, 4)]
    assert "line 4: a second table seems to begin" in refusal(content.replace("recurso", "otros"), kind="landings")


def test_months_that_run_into_another_year():
    content = "Desembarque 2023\nespecie,Nov,Dic,Ene\nJurel,1,2,3\n"
    assert "line 2, column D: the months run into another year" in refusal(content)
