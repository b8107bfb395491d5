"""`assess ingest` of SERNAPESCA's full file and of ten times its rows, beside DuckDB's bare read."""

import sys
import tempfile
from pathlib import Path

from timing import ASSESS, compare, reference_data

BARE_READ = (
    "import duckdb, sys; duckdb.connect('peer.duckdb').execute("
    "\"CREATE TABLE landings AS FROM read_csv(?, delim = ';', encoding = 'latin-1')\", [sys.argv[1]])"
)


def main() -> None:
    full = reference_data() / "landings/BD_desembarque.csv"
    header, _, rows = full.read_bytes().partition(b"\n")
    with tempfile.TemporaryDirectory() as folder:
        tenfold = Path(folder) / "tenfold.csv"
        tenfold.write_bytes(header + b"\n" + rows * 10)
        cases = {}
        for name, path in (("220,214 rows", full), ("ten times that", tenfold)):
            cases[f"`assess ingest`, {name}"] = [*ASSESS, "ingest", str(path)]
            cases[f"peer: DuckDB's bare read, {name}"] = [sys.executable, "-c", BARE_READ, str(path)]
        compare(cases)


if __name__ == "__main__":
    main()
