"""The quick example and, with a folder to work in, the full design: time, and memory while it runs."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from timing import ASSESS, measure, reference_data

STOCK = ["--stock", "sardina_austral"]


def full_design(folder: Path) -> None:
    folder.mkdir(parents=True)
    inputs = reference_data() / "admb/sardina_austral_2022/input"
    measure([*ASSESS, "ingest", str(inputs), *STOCK, "--year", "2022"], str(folder))
    began, process = time.perf_counter(), psutil.Popen([*ASSESS, "mse", *STOCK], cwd=folder, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            memory = sum(one.memory_info().rss for one in (process, *process.children(recursive=True))) / 2**20
            saved = len(list(folder.glob("simulations/*/*.parquet")))
            print(
                f"{time.perf_counter() - began:.0f} s: {saved} simulations, {memory:.0f} MB in all processes",
                flush=True,
            )
        with suppress(psutil.TimeoutExpired):
            process.wait(60)
    print(f"The full design: {(time.perf_counter() - began) / 60:.1f} min")


if len(sys.argv) > 1:
    full_design(Path(sys.argv[1]))
else:
    for workers in ("2", "1"):
        seconds, megabytes = measure([*ASSESS, "mse", *STOCK, "--quick", "--workers", workers], None)
        print(f"The quick example with --workers {workers}: {seconds:.0f} s, {megabytes:.0f} MB")
