"""Killed, failing and simultaneous commands, as real processes."""

import random
import signal
import subprocess
import sys
import time

from helpers import SIMULATED, full_disk_at

from assess.assessment.kinds import structured_assessment as science

ROWS = 20_000
# It says when its transaction begins, so that kills fall inside it on a machine of any speed.
ANNOUNCING = """
import sys
from assess.cli import app
from assess.warehouse import database
writing = database.writing
database.writing = lambda *given: print(flush=True) or writing(*given)
app(sys.argv[1:])
"""


def year_file(folder, year):
    rows = (f"{year},{row % 12 + 1},Puerto {row},Jurel,1" for row in range(ROWS))
    return folder.write(f"{year}.csv", "\n".join(["year,month,port,species,tonnes", *rows]))


def start_ingest(folder, year, **options):
    command = [sys.executable, "-c", ANNOUNCING, "ingest", year_file(folder, year), "--dir", folder.path]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def whole_years(folder):
    """The years in force, once it is checked that each load is all there."""
    years = dict(folder.query("SELECT year, sum(tonnes) FROM landings WHERE species = 'Jurel' GROUP BY 1").rows())
    assert set(years.values()) <= {ROWS}
    counts = folder.query(
        "SELECT (SELECT count(*) FROM loads WHERE reader = 'table') AS loads, "
        "(SELECT count(*) FROM raw.files WHERE contains(content::VARCHAR, 'Puerto 1,')) AS files, "
        f"(SELECT count(*) / {ROWS} FROM core.landings WHERE species = 'Jurel') AS stored"
    )
    assert set(counts.row(0)) == {len(years)}
    return set(years)


def test_killed_ingests_leave_each_load_whole_or_absent(folder):
    with start_ingest(folder, 1950) as process:
        process.stdout.readline()
        started = time.monotonic()
        process.communicate()
    duration = time.monotonic() - started
    (folder.path / "assess.duckdb").unlink()

    moments, years, killed = random.Random(1), set(), 0
    for year in range(1951, 1981):
        with start_ingest(folder, year) as process:
            process.stdout.readline()
            time.sleep(moments.uniform(0, duration))
            process.kill()
        killed += process.returncode == -signal.SIGKILL
        found = whole_years(folder)
        assert years <= found <= years | {year}
        years = found
    assert killed
    folder.run("ingest", year_file(folder, 1981))
    assert whole_years(folder) == years | {1981}


def test_a_full_disk_leaves_the_warehouse_as_it_was(folder):
    folder.run("ingest", year_file(folder, 1950))

    with start_ingest(folder, 1951, preexec_fn=full_disk_at(100_000)) as process:
        errors = process.communicate()[1]
    assert process.returncode == 1
    assert "nothing was stored" in errors
    assert "Traceback" not in errors
    assert whole_years(folder) == {1950}


def test_commands_at_once_wait_for_each_other(folder):
    processes = [start_ingest(folder, year) for year in (1950, 1951, 1952)]
    errors = [process.communicate()[1] for process in processes]
    assert [process.returncode for process in processes] == [0, 0, 0], errors
    assert whole_years(folder) == {1950, 1951, 1952}


def test_a_fit_does_not_hold_the_lock(folder, inputs, monkeypatch):
    folder.run("ingest", inputs, *SIMULATED)
    assess_stock = science.assess_stock

    def ingest_meanwhile(*arguments):
        with start_ingest(folder, 1950) as process:
            process.communicate()
        return assess_stock(*arguments)

    monkeypatch.setattr(science, "assess_stock", ingest_meanwhile)
    folder.run("fit", *SIMULATED)
    assert whole_years(folder) == {1950}
