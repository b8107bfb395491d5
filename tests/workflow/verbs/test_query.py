import zipfile

import polars as pl
import pytest
from helpers import SIMULATED
from python_calamine import CalamineWorkbook


def test_bundled_data_are_there_before_any_load_and_nothing_is_created(folder):
    sql = "SELECT discarded_t FROM discards WHERE stock = 'langostino_uan' AND year = 2016 ORDER BY 1"
    assert folder.query(sql)["discarded_t"].to_list() == [0.13, 0.42, 38.10]  # Tabla 26
    assert not folder.path.exists()


def test_csv_is_unrounded_and_quoted(folder):
    sql = "SELECT 1 / 3 AS a, 'x,y' AS a, NULL AS b, DATE '2020-01-02' AS c;"
    assert folder.run("query", sql, "--format", "csv") == 'a,a,b,c\n0.3333333333333333,"x,y",,2020-01-02\n'


@pytest.mark.parametrize("sql", ["SHOW ALL TABLES", "DESCRIBE landings", "SUMMARIZE discards", "FROM loads"])
def test_ways_of_looking_around(folder, inputs, sql):
    folder.run("ingest", inputs, *SIMULATED)
    assert len(folder.run("query", sql).splitlines()) > 3


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("DELETE FROM core.landings", "changes nothing"),
        ("SELECT 1; DROP VIEW landings", "one SELECT"),
        ("COPY landings TO '{folder}/out.csv'", "one SELECT"),
        ("FROM read_csv('{folder}/mine.csv')", "only the warehouse"),
        ("FROM read_text('{folder}/mine.csv')", "only the warehouse"),
        ("FROM glob('{folder}/*')", "only the warehouse"),
        ("ATTACH '{folder}/other.duckdb'", "one SELECT"),
        ("SET enable_external_access = true", "one SELECT"),
        ("SELECT tons FROM landings", "tons"),
        ("SELEC 1", "syntax error"),
    ],
)
def test_refusals(folder, inputs, sql, message):
    folder.run("ingest", inputs, *SIMULATED)
    folder.write("mine.csv", "a\n1\n")
    assert message in folder.refusal("query", sql.format(folder=folder.path))


EXPORTED = "SELECT '=1+1' AS text, 1 / 3 AS number, 2024 AS year, NULL::DOUBLE AS nothing"


@pytest.mark.parametrize(("name", "read"), [("out.csv", pl.read_csv), ("out.parquet", pl.read_parquet)])
def test_exports(folder, name, read):
    folder.run("query", EXPORTED, "--out", folder.path / name)
    assert read(folder.path / name).rows() == [("=1+1", 1 / 3, 2024, None)]


def test_text_stays_text_in_a_workbook(folder):
    path = folder.path / "out.xlsx"
    folder.run("query", EXPORTED, "--out", path)
    row = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[1]
    assert row == ["=1+1", pytest.approx(1 / 3), 2024, ""]
    assert b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_an_export_cannot_overwrite_the_warehouse(folder):
    out = folder.path / "assess.duckdb"
    assert "name of a warehouse" in folder.refusal("query", "SELECT 1", "--out", out, "--format", "csv")
