"""Each stored/schema_N.duckdb.xz was written by the release with that schema, from invented numbers.

All hold the simulated stock as langostino_uan 2031, one fitted run, and then a revision whose 2030 landings are 900.
"""

import lzma
from pathlib import Path

import duckdb
import pytest
from helpers import SIMULATED

from assess.warehouse import database
from assess.warehouse.runs import read_run

STORED = sorted(Path(__file__).with_name("stored").glob("schema_*.duckdb.xz"))


def stored_rows(path, columns=None):
    """Each table's columns, and its rows in those columns."""
    with duckdb.connect(path, read_only=True) as connection:
        columns = columns or dict(
            connection.execute(
                "SELECT schema_name || '.' || table_name, string_agg(column_name, ', ') FROM duckdb_columns() "
                "SEMI JOIN duckdb_tables() USING (table_oid) GROUP BY 1"
            ).fetchall()
        )
        rows = {
            table: connection.execute(f"SELECT {names} FROM {table}").fetchall() for table, names in columns.items()
        }
    return columns, {table: set(map(repr, found)) for table, found in rows.items()}


def test_every_schema_has_a_stored_database():
    assert len(STORED) == len(list(Path(database.__file__).with_name("migrations").glob("*.sql")))


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)
def test_a_stored_database_opens_whole(folder, inputs, stored):
    path = folder.write("assess.duckdb", "")
    path.write_bytes(lzma.decompress(stored.read_bytes()))
    columns, before = stored_rows(path)

    sql = "SELECT tonnes FROM landings WHERE stock = 'langostino_uan' AND year = 2030"
    assert folder.query(sql).rows() == [(900,)]
    first, revision = folder.query("SELECT load_id FROM loads WHERE edition = 2031 ORDER BY 1")["load_id"]
    assert folder.query(sql, "--as-of", first).item() != 900
    assert f"superseded by {revision}" in folder.run("history")
    after = stored_rows(path, columns)[1]
    assert all(rows <= after[table] for table, rows in before.items())
    run_id = folder.query("SELECT run_id FROM runs").item()
    with database.reading(path) as connection:
        assert read_run(connection, run_id).tables["trajectory"].height == 15
    assert "agrees" in folder.run("reproduce", run_id)

    folder.run("ingest", inputs, *SIMULATED)
    assert folder.query(sql).rows() == folder.query(sql, "--as-of", first).rows()
    folder.run("fit", *SIMULATED)
