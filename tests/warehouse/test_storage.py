import subprocess
import sys

import duckdb
import polars as pl
import pytest
from helpers import SIMULATED

from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse import database
from assess.warehouse.loads import Load, store_load
from assess.warehouse.runs import read_run, store_run


def test_a_load_keeps_its_files_bytes(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    with database.reading(folder.path / "assess.duckdb") as connection:
        stored = connection.execute(
            "SELECT content FROM raw.files JOIN load_files USING (sha256) WHERE name = 'sim.dat'"
        )
        assert stored.fetchall() == [((inputs / "sim.dat").read_bytes(),)]


def test_a_load_that_fails_midway_leaves_nothing(tmp_path):
    path = tmp_path / "assess.duckdb"
    duckdb.connect(path).close()
    with database.writing(path):
        pass
    datasets = {"quotas": pl.DataFrame({"year": [2020]}), "discards": pl.DataFrame({"year": [2020, None]})}
    with pytest.raises(duckdb.ConstraintException), database.writing(path) as connection:
        store_load(connection, Load("test", "ingested", "stock", 2021, [SourceFile("a", b"a")], datasets))
    with database.reading(path) as connection:
        for table in ("loads", "raw.files", "core.quotas"):
            assert connection.execute(f"FROM {table}").fetchall() == []


def test_a_stored_run_comes_back_exactly(tmp_path):
    table = pl.DataFrame({"year": [1, 2], "value": [0.1 + 0.2, None], "zone": ["á", None], "flag": [True, False]})
    manifest = {"stock": "s", "year": 2020, "estimates": "fitted", "objective": 1 / 3}
    run = Run.identified({"full": table, "empty": table.clear()}, manifest)
    with database.writing(tmp_path / "assess.duckdb") as connection:
        store_run(connection, run)
        store_run(connection, run)
        stored = read_run(connection, run.run_id)
    assert stored.manifest == run.manifest
    for name, original in run.tables.items():
        assert (stored.tables[name].schema, stored.tables[name].rows()) == (original.schema, original.rows())


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("CREATE TABLE schema_version AS SELECT 99 AS version", "schema version 99"),
        ("CREATE TABLE mine (x INTEGER)", "not an assess warehouse"),
    ],
)
def test_a_newer_or_foreign_database_is_refused_untouched(folder, inputs, sql, message):
    folder.path.mkdir()
    with duckdb.connect(folder.path / "assess.duckdb") as connection:
        connection.execute(sql)
    assert message in folder.refusal("ingest", inputs, *SIMULATED)
    assert message in folder.refusal("stocks")


def test_a_damaged_database_is_refused_untouched(folder):
    folder.write("assess.duckdb", "not a database")
    assert "Cannot open the warehouse" in folder.refusal("stocks")


def test_a_held_lock_names_its_holder(folder, inputs, monkeypatch):
    folder.run("ingest", inputs, *SIMULATED)
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.1)
    hold = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    command = [sys.executable, "-c", hold, folder.path / "assess.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert f"PID {holder.pid}" in folder.refusal("stocks")
