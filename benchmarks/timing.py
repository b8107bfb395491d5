"""Wall time and peak memory of whole processes, printed as in docs/reference/performance.md. Needs Linux."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3
ASSESS = [sys.executable, "-m", "assess"]


def reference_data() -> Path:
    if "ASSESS_REFERENCE_DATA" not in os.environ:
        sys.exit("Set ASSESS_REFERENCE_DATA to the folder that holds admb/ and landings/.")
    return Path(os.environ["ASSESS_REFERENCE_DATA"]).resolve()


def measure(command: list[str], folder: str | None) -> tuple[float, float]:
    """Seconds and megabytes. Without a folder, it runs in an empty one."""
    with tempfile.TemporaryDirectory() as empty:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder or empty, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{errors.decode()}")
    return seconds, usage.ru_maxrss / 1024


def compare(cases: dict[str, list[str]], folder: str | None = None) -> None:
    # Rounds, so that a slow spell of the machine falls on every case alike.
    rounds = [[measure(command, folder) for command in cases.values()] for _ in range(REPEATS)]

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {REPEATS} runs each\n")
    print("| Command | Median (s) | Slowest (s) | Peak memory (MB) |\n|---|--:|--:|--:|")
    for name, results in zip(cases, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = zip(*results, strict=True)
        print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} | {max(megabytes):.0f} |")
