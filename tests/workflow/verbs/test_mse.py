"""`assess mse` on a small design: wherever and however it runs, the tables are the same."""

import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import polars as pl
import psutil
import pytest
from distributed import Client
from helpers import SARDINA_2025, Folder

from assess.cli.output.mse import describe
from assess.reporting.run_folder import Written
from assess.run import Run

DESIGN = "stocks/sardina_austral/mse.toml"
SMALL = """years = 4
periods = { medium = { first = 2, last = 3 }, long = { first = 3, last = 4 } }
quick.simulations = 6
comparisons = [["pm5", "pm1"]]
procedures.pm2 = "none"
procedures.pm4 = "none"
procedures.pm6 = "none"
"""
QUICK = ("mse", "--stock", "sardina_austral", "--quick")
OUTPUT = "informes/sardina_austral_mse_quick"
SIMULATIONS = 12


def results(folder):
    output = folder.path / OUTPUT
    # Only a run that has a document lists figures.
    manifest = json.loads((output / "manifest.json").read_bytes()) | {"figures": None}
    return {path.name: path.read_bytes() for path in output.glob("tables/*.csv")} | {"manifest.json": manifest}


def saved(folder):
    return sorted(folder.path.glob("simulations/*/*.parquet"))


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("mse"))
    folder.write(DESIGN, SMALL)
    return folder, folder.run(*QUICK, "--format", "html")


@pytest.fixture
def copy(alone, folder):
    shutil.copytree(alone[0].path, folder.path)
    return folder


@contextmanager
def process(*arguments):
    with psutil.Popen(
        [sys.executable, "-m", *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as one:
        try:
            yield one
        finally:
            for member in [*one.children(recursive=True), one] if one.poll() is None else []:
                member.kill()


def wait_for(condition, running):
    deadline = time.monotonic() + 300
    while not condition():
        assert running.poll() is None, running.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.01)


def kill_midway(folder, flags, victim):
    folder.write(DESIGN, SMALL)
    with process("assess", *QUICK, "--no-pdf", *flags, "--dir", folder.path) as command:
        wait_for(lambda: len(saved(folder)) >= 2, command)
        victim(command).kill()
        assert len(saved(folder)) < SIMULATIONS
        said = command.communicate()[0]
    return command.returncode, said


def test_it_is_labelled_as_an_illustration(alone):
    folder, said = alone
    assert "ILLUSTRATION" in said
    assert "0 of 192 fits failed" in said  # four a year, over pm1, pm3 and pm5
    assert "Ilustración: no sirve para decidir" in (folder.path / OUTPUT / "informe.html").read_text("utf-8")


def test_two_workers_of_which_one_is_killed(alone, folder):
    def busiest(command):
        return max(command.children(), key=lambda child: child.memory_info().rss)

    code, said = kill_midway(folder, ["--workers", 2], busiest)
    assert (code, results(folder)) == (0, results(alone[0])), said


def test_a_killed_run_resumes_on_two_workers(alone, folder):
    assert kill_midway(folder, ["--workers", 1], lambda command: command)[0] == -signal.SIGKILL
    count = len(saved(folder))
    saved(folder)[0].write_bytes(b"")  # as a power cut may leave it
    assert (
        f"{count - 1} of {SIMULATIONS} simulations are already"
        in folder.call(*QUICK, "--no-pdf", "--workers", 2).stderr
    )
    assert results(folder) == results(alone[0])


def test_a_scheduler_with_two_workers_of_which_one_is_killed(alone, folder, tmp_path):
    file, loopback = tmp_path / "scheduler.json", ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0")
    shared = ("--no-dashboard", "--scheduler-file", file, *loopback)
    with ExitStack() as running:
        scheduler = running.enter_context(process("dask", "scheduler", "--port", 0, *shared))
        wait_for(file.exists, scheduler)
        options = ("--no-nanny", "--nthreads", 1, "--local-directory", tmp_path, *shared)
        workers = [running.enter_context(process("dask", "worker", *options)) for _ in range(2)]
        with Client(scheduler_file=str(file), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            flags = ["--scheduler", client.scheduler.address, "--workers", 1]
        code, said = kill_midway(folder, flags, lambda command: workers[0])
    assert (code, results(folder)) == (0, results(alone[0])), said


def test_a_new_ramp_is_all_that_is_simulated_again(alone, copy, monkeypatch):
    from assess.assessment.mse.loop import Laboratory

    asked, simulate = set(), Laboratory.simulate
    monkeypatch.setattr(Laboratory, "simulate", lambda *given: asked.update(given[-1]) or simulate(*given))
    ramp = "rules.mine = { label = 'Mía', kind = 'ramp', points = [[0, 0], [1, 0.5]] }\n"
    copy.write(DESIGN, SMALL + ramp + "procedures.pm10 = { label = 'Mío', initial = 'mine' }")
    copy.run(*QUICK, "--no-pdf")
    assert asked == {"pm10"}
    rows = [line for line in results(copy)["mse_performance.csv"].splitlines() if b"pm10" not in line]
    assert rows == results(alone[0])["mse_performance.csv"].splitlines()


def test_a_status_report_sums_it_up_and_the_run_reproduces(copy):
    copy.write_up(*SARDINA_2025)
    assert "Evaluación de estrategias de manejo Ilustración: no sirve para decidir" in copy.text(SARDINA_2025)
    assert "Of 6 tables: 6 identical" in copy.run("reproduce", copy.path / OUTPUT)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("rules.plan.assumed.stepp = 0.5", "no point uses assumed.stepp"),
        ("procedures.pm5.initial = 'plna'", "procedures.pm5.initial names 'plna'"),
        ("procedures.pm5.revision_floor = 0.5", "needs a revised rule"),
        ("metrics.green.of = 'catch_t'", "only the kinds mean and variability"),
        ("rules.empirical_b = { series = 'cpue', intercept = 1, slope = 1 }", "comes after the initial advice"),
        ("cycle.revised_timing = 0.1\nprocedures.pm3 = 'none'", "before any index is at hand"),
        ("operating_models.mo1.model.indices.survey.timing = 0.9", "its data give their own"),
    ],
)
def test_a_setting_that_would_mislead_is_refused(folder, setting, message):
    folder.write(DESIGN, SMALL + setting)
    assert message in folder.refusal(*QUICK)


def test_the_full_design_says_how_to_get_its_inputs(folder):
    assert "assess fetch --stock sardina_austral --year 2022" in folder.refusal(*QUICK[:-1])


def test_tonnes_are_printed_whole_and_one_of_a_thing_is_singular():
    metrics = {name: {"kind": name, "of": "cba_t", "periods": ["all"]} for name in ("mean", "variability")}
    design = {"operating_models": ["mo"], "procedures": ["pm"], "simulations": 1, "years": 2, "metrics": metrics}
    manifest = {"run_id": "a", "stock": "s", "year": 2030, "is_illustration": True, "borrowed_lengths_from": None}
    rows = [("mo", "pm", name, "all", 0, 0, 0.0) for name in metrics]
    tables = {
        "mse_performance": pl.DataFrame(rows, ["operating_model", *"abcdef"], orient="row"),
        "mse_incidents": pl.DataFrame(dict.fromkeys(("failed_fits", "fits", "short_years", "years"), 0)),
    }
    said = describe(Written(Run(tables, manifest | {"settings": {"mse": design}}), Path(), [], [])).splitlines()
    assert said[1] == "1 operating model, 1 procedure, 1 simulation of 2 years."
    assert said[5].split() == ["pm", "0", "0.00"]
