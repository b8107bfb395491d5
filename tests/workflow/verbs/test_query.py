import zipfile

import polars as pl
import pytest
from helpers import EXAMPLE, SIMULATED, as_process, full_disk_at
from python_calamine import CalamineWorkbook

from assess.warehouse import database, query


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
        ("FROM nothing", 'assess query "SHOW ALL TABLES"'),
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


ENDLESS = "SELECT count(*) FROM range(100000000000) WHERE hash(range) % 7 = 1"


@pytest.mark.parametrize(
    "inner",
    [
        "COPY (FROM range(1000)) TO '{folder}/assess.duckdb.tmp/x.csv' (USE_TMP_FILE false)",
        "DELETE FROM core.landings RETURNING *",
        "UPDATE loads SET stock = 'x' RETURNING *",
        "INSERT INTO schema_version VALUES (9) RETURNING *",
    ],
)
def test_nothing_is_written_inside_with(example, inner):
    (example.path / "assess.duckdb.tmp").mkdir()
    assert "changes nothing" in example.refusal("query", f"WITH d AS ({inner.format(folder=example.path)}) SELECT 1")


@pytest.mark.parametrize("sql", [ENDLESS, "FROM range(100000000000) WHERE hash(range) % 1000 = 1"])
def test_a_query_has_a_time_limit(folder, sql):
    assert "stopped after 0.2 s" in folder.refusal("query", sql, "--timeout", 0.2)
    assert folder.query("SELECT 1").item() == 1


def test_a_query_ends_before_others_give_up_waiting():
    assert query.QUERY_SECONDS < database.LOCK_WAIT_SECONDS


def test_a_query_has_a_memory_limit(example, monkeypatch):
    monkeypatch.setitem(database._CONFINED, "memory_limit", "50MB")
    assert "of memory" in example.refusal("query", "SELECT count(DISTINCT range) FROM range(100000000)")


def test_a_result_has_a_size_limit(folder, monkeypatch):
    monkeypatch.setattr(query, "LARGEST_RESULT_GB", 0.001)
    assert "gives more than" in folder.refusal("query", "FROM range(1000000)")


def test_many_batches_are_one_table(folder):
    sql, path = "SELECT range AS n FROM range(120001)", folder.path / "out"
    lines = folder.run("query", sql).splitlines()
    assert (len(lines), lines[:2], lines[-1]) == (120_002, ["     n", "     0"], "120000")
    assert folder.query(sql)["n"].to_list() == list(range(120_001))
    for ending, read in ((".csv", pl.read_csv), (".parquet", pl.read_parquet)):
        folder.run("query", sql, "--out", path.with_suffix(ending))
        assert read(path.with_suffix(ending))["n"].to_list() == list(range(120_001))


def test_no_rows_still_have_their_header(folder):
    assert [folder.run("query", "SELECT 1 AS a WHERE false", "--format", one) for one in ("csv", "table")] == [
        "a\n"
    ] * 2


def test_ctrl_c_exits_with_130(folder):
    code = """
import os, signal, threading
from assess.warehouse import query
signal.signal(signal.SIGINT, signal.default_int_handler)
checked = query._select_only
interrupt = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
query._select_only = lambda *given: interrupt.start() or checked(*given)
"""
    stopped = as_process(folder, "query", ENDLESS, code=code)
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (130, False)


def test_nor_can_one_value_pass_the_memory_limit(folder):
    assert "of memory" in as_process(folder, "query", "SELECT len(range(600000000))").stderr


def test_an_export_says_when_it_replaces_a_file(example):
    path = example.output(EXAMPLE) / "tables/mine.csv"
    first, second = (example.call("query", f"SELECT {number} AS a", "--out", path) for number in (1, 2))
    assert (first.output, second.stderr) == (f"Wrote 1 row to {path}\n", f"It replaced the earlier {path}.\n")
    assert path.read_text() == "a\n2\n"


@pytest.mark.parametrize("name", ["informe.html", "informe.xlsx", "manifest.json", "tables/../tables/cba.csv"])
def test_an_export_never_replaces_a_runs_file(example, name):
    said = example.refusal("query", "SELECT 1", "--format", "csv", "--out", example.output(EXAMPLE) / name)
    assert "belongs to the run" in said


@pytest.mark.parametrize(("name", "rows"), [("q.csv", 100_000), ("q.csv", 300), ("q.xlsx", 100), ("q.parquet", 9000)])
def test_an_export_without_room_names_its_file(folder, name, rows):
    sql = f"SELECT random() FROM range({rows})"
    refused = as_process(folder, "query", sql, "--out", folder.path / name, before=full_disk_at(2000))
    assert (refused.returncode, len(refused.stderr.splitlines())) == (1, 1), refused.stderr
    assert str(folder.path / name) in refused.stderr


def test_the_stocks_of_a_folder_that_does_not_exist_come_with_a_note(folder):
    assert f"There is no folder {folder.path}" in folder.call("stocks").stderr
    folder.path.mkdir()
    assert not folder.call("stocks").stderr
