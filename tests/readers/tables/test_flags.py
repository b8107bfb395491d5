"""One-off layouts, described on the command line."""

import pytest
from made_up import notes, refusal, saved, values, xlsx

PLAIN = "año,especie,toneladas\n2024,Jurel,1\n"
LANDINGS = "SELECT year, month, species, tonnes FROM landings ORDER BY ALL"


def test_one_block_of_one_sheet(folder):
    block = [["Talla", "Norte", "Sur", "Ambas"], [10, 1, 2, 3], [11, 4, 5, 9]]
    path = saved(folder, "a.xlsx", xlsx({"Otra": [[1]], "Biomasa": [*block, [], block[0], [10, 6, 7, 13]]}))
    folder.run(
        *("ingest", path, "--kind", "lengths", "--sheet", "biomasa", "--range", "A5:D"),
        *("--columns", "length_cm=Talla,zone=B:C", "--set", "year=2021,species=Jurel,unit=t"),
    )
    found = folder.query(
        "SELECT year, zone, length_mm, frequency, unit FROM length_compositions WHERE stock IS NULL ORDER BY zone"
    )
    assert found.rows() == [(2021, "Norte", 100, 6, "t"), (2021, "Sur", 100, 7, "t")]


def test_columns_by_header_and_by_letter(folder):
    folder.ingest("a.csv", "cuando,ZEN,ZES\n2019,7,26\n", "--columns", "year=A,tonnes=zes", "--set", "species=Jurel")
    assert folder.query(LANDINGS).rows() == [(2019, None, "Jurel", 26)]


def test_header(folder):
    flags = ("--header", "year,month,5.5:6.5:0.5", "--set", "species=Jurel,length_unit=cm")
    folder.ingest("a.txt", "2005 1 1 2 3\n\n2005   2 4 5 6\n", *flags)
    found = folder.query("SELECT month, length_mm, frequency FROM length_compositions WHERE stock IS NULL ORDER BY ALL")
    assert found.rows() == [(1, 55, 1), (1, 60, 2), (1, 65, 3), (2, 55, 4), (2, 60, 5), (2, 65, 6)]


def test_fill_down(folder):
    path = folder.write("a.csv", "año,especie,mes,toneladas\n2023,Jurel,1,5\n,,2,6\n2024,,1,7\n")
    assert "line 3, column A: the year is missing" in folder.refusal("ingest", path)
    folder.run("ingest", path, "--fill-down")
    assert folder.query(LANDINGS).rows() == [(2023, 1, "Jurel", 5), (2023, 2, "Jurel", 6), (2024, 1, "Jurel", 7)]


def test_dates(folder):
    path = folder.write("a.csv", "fecha,especie,toneladas\n01/01/2024,Jurel,5\n02/01/2024,Jurel,6\n")
    assert "Settle it with --dates" in folder.refusal("ingest", path)
    folder.run("ingest", path, "--dates", "month-first")
    assert folder.query(LANDINGS).rows() == [(2024, 1, "Jurel", 5), (2024, 2, "Jurel", 6)]
    assert values(path.read_bytes(), "month", dates="day-first") == [(1,), (1,)]


def test_encoding(folder):
    path = saved(folder, "a.csv", "año,especie,toneladas\n2024,Sardina común,5\n".encode("cp850"))
    assert "cannot be read as utf-8" in folder.refusal("ingest", path, "--encoding", "utf-8")
    folder.run("ingest", path, "--encoding", "cp850")
    assert folder.query(LANDINGS).rows() == [(2024, None, "Sardina común", 5)]


def test_a_column_can_be_overridden():
    assert values(PLAIN, "species", columns={"species": ""}, values={"species": "Caballa"}) == [("Caballa",)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"sheets": ["1"]}, "is not a workbook"),
        ({"cell_range": "5-9"}, "--range must look like"),
        ({"cell_range": "F1:G9"}, "has nothing in the range F1:G9"),
        ({"kind": "landings", "columns": {"price": "C"}}, "landings has no field 'price'"),
        ({"columns": {"tonnes": "ZEN"}}, "that has all of --columns"),
        ({"values": {"month": "13"}}, "--set month: '13' is not a month"),
        ({"values": {"year": "2020"}}, "the table has a column for year"),
        ({"header": ["a", "b", "c", "d"]}, "--header names 4 columns"),
    ],
)
def test_a_flag_that_does_not_fit_the_file(options, expected):
    assert expected in refusal(PLAIN, **options)


def test_a_missing_sheet_lists_the_others():
    assert "has no sheet 'Tres'. Its sheets are: 'Uno', 'Dos'" in refusal({"Uno": [[1]], "Dos": [[2]]}, sheets=["Tres"])


def test_fill_down_is_suggested_and_never_fills_a_subtotal():
    content = "año,especie,región,toneladas\n2024,Jurel,X,1\n2024,Caballa,,2\n"
    assert "1 of the rows have no region. If an empty cell repeats the one above it, use --fill-down" in notes(content)
    assert "line 4: this row has no label" in refusal(content + ",,,3\n2025,Jurel,X,9\n", fills_down=True)


def test_a_header_may_leave_columns_unnamed():
    assert values("2024,x,Jurel,1,y\n", "year tonnes", header=["year", "", "species", "tonnes", ""]) == [(2024, 1)]


def test_a_header_that_is_not_understood_is_the_one_shown():
    assert "no header is recognised in 'foo', 'bar'" in refusal(PLAIN, header=["foo", "bar"])


def test_columns_by_letter_take_neither_data_nor_a_title_for_the_header():
    options = {"kind": "landings", "columns": {"year": "A", "species": "B", "tonnes": "C"}}
    assert "line 1, column A: '2023' looks like data" in refusal("2023,Jurel,1\n2024,Jurel,2\n", **options)
    assert values("Informe\nx,y,z\n2024,Jurel,2\n", "year tonnes", **options) == [(2024, 2)]


def test_one_year_of_a_wide_table():
    options = {"columns": {"tonnes": "2024"}, "values": {"year": "2024"}}
    assert values("especie,2023,2024\nJurel,1,2\n", "year tonnes", **options) == [(2024, 2)]


def test_naming_a_wide_tables_columns_does_not_say_what_they_measure():
    content, columns = "año,especie,X,XI\n2024,Jurel,1,2\n", {"region": "C:D"}
    assert "Say which with --kind" in refusal(content, columns=columns)
    assert values(content, "region tonnes", columns=columns, kind="landings") == [("Los Lagos", 1), ("Aysén", 2)]


def test_a_column_without_a_header():
    options = {"columns": {"tonnes": "C"}, "values": {"year": "2024", "species": "Jurel"}}
    assert values("Informe\nx,y,\n1,2,3\n", "tonnes", **options) == [(3,)]


def test_one_column_for_two_fields():
    content = "año,especie,lugar,biomasa\n2024,Jurel,X,5\n"
    assert values(content, "region zone", columns={"region": "C", "zone": "C"}) == [("Los Lagos", "X")]
