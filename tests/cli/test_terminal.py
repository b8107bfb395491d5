"""Users' text stays text in a terminal, and exact in a file."""

import os

from helpers import as_process

CLEAR = "\x1b[2J"


def test_control_characters_are_escaped(folder, monkeypatch):
    # Typer strips some escapes itself, but only where there is no terminal.
    monkeypatch.setattr("typer.echo", lambda text, nl=True, err=False: print(text, end="\n" * nl))
    table = f"year,port,species,tonnes,x{CLEAR}\n2020,Puerto{CLEAR},Pez{CLEAR},1,a"
    said = [
        folder.ingest(f"a{CLEAR}.csv", table),
        folder.run("history"),
        folder.run("query", f'SELECT port AS "p{CLEAR}", species FROM landings'),
        folder.call("ingest", f"b{CLEAR}.csv").output,
    ]
    assert all("\\x1b[2" in text and "\x1b" not in text for text in said)


def test_a_cell_stays_on_its_line(folder):
    sql = "SELECT 'a' || chr(10) || 'b' AS text, NULL::INTEGER AS n, 10 AS n"
    assert folder.run("query", sql).splitlines() == ["text     n   n", "a\\nb  NULL  10"]


def test_csv_is_exact_utf8_whatever_the_terminals_encoding(folder):
    sql, environment = "SELECT 'í ≥' || chr(27) || '[2J' AS a", os.environ | {"PYTHONIOENCODING": "cp1252"}
    found = as_process(folder, "query", sql, "--format", "csv", env=environment, text=False)
    assert found.stdout == f"a\ní ≥{CLEAR}\n".encode()
