"""`assess fit` killed at random moments. The folder must then be wholly one run's, or the next command repair it.

A third of the kills fall anywhere in the command, a third after it begins to write, and a third in the swap, which
lasts only milliseconds.
"""

import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from typer.testing import CliRunner

from assess.cli import app

KILLS = 200
DATA = Path(__file__).parent.parent / "docs" / "ejemplo"
EDITION = ("--stock", "merluza_ejemplo", "--year", "2024")
OUTPUT = "informes/merluza_ejemplo_2024"
# It prints a line as each phase begins, and as the last one ends.
ANNOUNCING = """
import sys
from assess.cli import app
from assess.writes import drafts, swap
def announce(): print("phase", flush=True)
start, finish = drafts.Drafts.__init__, swap.Swap.finish
drafts.Drafts.__init__ = lambda *given: announce() or start(*given)
swap.Swap.finish = lambda self: announce() or finish(self) or announce()
announce()
app(sys.argv[1:])
"""
PHASES = ("anywhere", "writing", "swapping")


def assess(folder: Path, *arguments: object) -> str:
    result = CliRunner().invoke(app, [*map(str, arguments), "--dir", str(folder)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def files(folder: Path) -> dict[str, bytes]:
    found = {path.relative_to(folder / OUTPUT).as_posix(): path for path in (folder / OUTPUT).rglob("*")}
    return {name: path.read_bytes() for name, path in found.items() if path.is_file() and name[0] != "."}


def fitting(folder: Path) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", ANNOUNCING, "fit", *EDITION, "--dir", folder]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def prepare(folder: Path) -> None:
    """A reported run, and then another M."""
    assess(folder, "new", *EDITION, "--name", "Merluza de ejemplo")
    tables = (DATA / f"{name}.csv" for name in ("desembarques", "indices", "tallas", "biologia"))
    assess(folder, "ingest", *tables, *EDITION)
    assess(folder, "report", *EDITION, "--no-diagnostics", "--format", "html,xlsx", "--workers", 1)
    stock = folder / "stocks/merluza_ejemplo/stock.toml"
    stock.write_text(stock.read_text("utf-8").replace("natural_mortality = 0.35", "natural_mortality = 0.25"), "utf-8")


def main() -> None:
    with TemporaryDirectory() as temporary:
        start, work = Path(temporary) / "start", Path(temporary) / "work"
        prepare(start)
        with fitting(shutil.copytree(start, work)) as process:
            marks = [time.monotonic() for line in process.stdout if line == b"phase\n"]
        old, new, outcomes, moments = files(start), files(work), Counter(), random.Random(1)
        assert old != new
        for number in range(KILLS):
            shutil.rmtree(work)
            phase = number % len(PHASES)
            with fitting(shutil.copytree(start, work)) as process:
                for _ in range(phase + 1):
                    process.stdout.readline()
                time.sleep(moments.uniform(0, marks[-1] - marks[phase]))
                process.kill()
            left, said = files(work), assess(work, "runs")
            outcome = "old" if left == old else "new" if left == new else "repaired, and said so"
            is_stored = said.count("merluza_ejemplo  2024") == 2
            is_whole = files(work) == old or (files(work) == new and is_stored)
            if not is_whole or (left not in (old, new) and "It is whole now" not in said):
                outcome = "WRONG"
            outcomes[PHASES[phase], outcome] += 1
    for (phase, outcome), count in sorted(outcomes.items()):
        print(f"{phase:9} {outcome:22} {count:3}")
    sys.exit(any(outcome == "WRONG" for _, outcome in outcomes))


if __name__ == "__main__":
    main()
