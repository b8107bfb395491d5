"""Wall time and peak memory of whole commands, each beside a peer. Prints the table in docs/performance.md.

Needs ASSESS_REFERENCE_DATA, and Linux.
"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 5
ASSESS = [sys.executable, "-m", "assess"]
PEERS = [sys.executable, str(Path(__file__).with_name("peers.py"))]


def measure(command: list[str], folder: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    errors = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{errors.decode()}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main() -> None:
    if "ASSESS_REFERENCE_DATA" not in os.environ:
        sys.exit("Set ASSESS_REFERENCE_DATA to the folder that holds admb/.")
    admb = Path(os.environ["ASSESS_REFERENCE_DATA"]).resolve() / "admb"
    cases = {"`assess --help`": [*ASSESS, "--help"]}
    with tempfile.TemporaryDirectory() as folder:
        for unit, stock in (("north", "langostino_uan"), ("south", "langostino_uas")):
            edition = ["--stock", stock, "--year", "2018"]
            measure([*ASSESS, "ingest", str(admb / f"{stock}_2018/input"), *edition], folder)
            measure([*PEERS, "html", stock], folder)
            cases |= {
                f"`assess fit`, {unit}": [*ASSESS, "fit", *edition],
                f"peer: one plain SciPy start, {unit}": [*PEERS, "scipy", stock],
                f"`assess report`, {unit}": [*ASSESS, "report", *edition],
                f"peer: WeasyPrint alone, {unit}": [sys.executable, "-m", "weasyprint", f"{stock}.html", "peer.pdf"],
            }
        # Rounds, so that a slow spell of the machine falls on every case alike.
        rounds = [[measure(command, folder) for command in cases.values()] for _ in range(REPEATS)]

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {REPEATS} runs each\n")
    print("| Command | Median (s) | Slowest (s) | Peak memory (MB) |\n|---|--:|--:|--:|")
    for name, results in zip(cases, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = zip(*results, strict=True)
        print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} | {max(megabytes):.0f} |")


if __name__ == "__main__":
    main()
