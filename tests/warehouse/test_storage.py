import lzma
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import pytest
from helpers import CABALLA, EXAMPLE, SIMULATED, Folder, as_process

from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse import database
from assess.warehouse.loads import Load, store_load
from assess.warehouse.runs import read_run, store_run
from assess.workflow.runs import write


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


def test_a_command_says_that_it_waits_and_a_fit_is_not_lost(example, monkeypatch):
    hold = "import duckdb, sys, time; held = duckdb.connect(sys.argv[1], True); print(flush=True); time.sleep(1)"
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(database, "_SILENT_SECONDS", 0)
    check, holders = write.draft_run_folder, []

    def draft_while_another_reads(*arguments):
        holders.append(
            subprocess.Popen([sys.executable, "-c", hold, example.path / "assess.duckdb"], stdout=subprocess.PIPE)
        )
        holders[0].stdout.readline()
        return check(*arguments)

    monkeypatch.setattr(write, "draft_run_folder", draft_while_another_reads)
    result = example.call("fit", *EXAMPLE)
    holders[0].communicate()
    assert (result.exit_code, f"(PID {holders[0].pid}). Waiting for it" in result.stderr) == (0, True)


def test_a_damaged_block_is_a_refusal_whichever_command_reads_it(example):
    path, block, refusals = example.path / "assess.duckdb", 256 * 1024, 0
    whole = path.read_bytes()
    commands = [("history",), ("landings", *EXAMPLE), ("query", "FROM raw.files"), ("export", example.output(EXAMPLE))]
    for number, start in enumerate(range(3 * 4096 + 100, len(whole), 3 * block)):
        path.write_bytes(whole[:start] + b"damaged!" + whole[start + 8 :])
        for command in (commands[number % 4], commands[(number + 1) % 4]):
            result = example.call(*command)
            assert result.exit_code == 0 or "Restore it from a copy" in result.stderr
            refusals += result.exit_code
    assert refusals > 1


def test_a_read_only_warehouse_is_read_and_a_fit_says_that_it_must_be_writable(folder):
    path = folder.write("assess.duckdb", "")
    path.write_bytes(content := lzma.decompress((Path(__file__).parent / "stored/schema_3.duckdb.xz").read_bytes()))
    path.chmod(0o444)
    assert "langostino_uan  2031" in as_process(folder, "runs").stdout
    assert "must be writable" in as_process(folder, "fit", *CABALLA).stderr
    assert path.read_bytes() == content


def test_a_new_warehouse_is_made_in_its_own_folder(folder):
    """On Windows, one made in a private temporary folder would stay private."""
    code = (
        "import duckdb as d; connect = d.connect; d.connect = lambda path, **more: print(path) or connect(path, **more)"
    )
    table = folder.write("a.csv", "year,species,tonnes\n2020,Jurel,1")
    opened = [line for line in as_process(folder, "ingest", table, code=code).stdout.splitlines() if ".duckdb" in line]
    assert (len(opened), {Path(line).parent for line in opened}) == (2, {folder.path})
    assert {path.name for path in folder.path.iterdir()} == {"a.csv", "assess.duckdb"}


def test_a_question_mark_in_the_folder_is_named(tmp_path, inputs):
    assert "has a '?'" in Folder(tmp_path / "a? b").refusal("ingest", inputs, *SIMULATED)
    assert not (tmp_path / "a? b").exists()
