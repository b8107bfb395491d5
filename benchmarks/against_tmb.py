"""Fit plus errors, beside TMB's on the same objective."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from north import load_north
from threadpoolctl import threadpool_limits
from timing import REPEATS

from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.registry import build_model
from assess.workflow.catalogue.edition import Edition

SOURCES = Path(__file__).with_name("tmb")
SEXES, GEARS = ("male", "female"), ("fleet", "survey")


def ours(edition: Edition, data: Observations, starts: int) -> tuple[float, Fit]:
    started = time.perf_counter()
    with threadpool_limits(1):
        model = build_model(edition.model, data)
        settings = edition.fit.model_copy(update={"starts": starts})
        fit = fit_model(model.parameters, model.objective_terms, settings, model.watched())
        fit.estimates.with_errors(model.population.trajectory(), {"b0": model.population.unfished_spawning_biomass()})
    return time.perf_counter() - started, fit


def in_tmb_layout(fit: Fit, values: np.ndarray) -> dict:
    """In the template's order. Matrices are lists of rows."""

    def of(name: str, series: str | None = None, sex: str | None = None) -> list[float]:
        pairs = zip(fit.parameters.free, values, strict=True)
        return [float(value) for free, value in pairs if free.key[:3] == (name, series, sex)]

    def by_sex(name: str) -> list[list[float]]:
        return np.transpose([of(name, None, sex) for sex in SEXES]).tolist()

    return {
        **{name: by_sex(name)[0] for name in ("first_age_length_mm", "length_cv")},
        **{name: [[of(name, gear, sex)[0] for gear in GEARS] for sex in SEXES] for name in ("age_50", "width")},
        "fishing_mortality": by_sex("fishing_mortality"),
        "unfished_millions": of("unfished_millions"),
        "recruitment_deviation": of("recruitment_deviation"),
        "initial_deviation": by_sex("initial_deviation"),
        "catchability": of("catchability", "cpue") + of("catchability", "survey"),
    }


def tmb_data(edition: Edition, data: Observations) -> dict:
    first, shape = data.years[0], (len(data.years), 4)
    observed, cv = np.zeros(shape), np.ones(shape)
    series = [data.landings, *(data.indices.filter(series=name) for name in ("cpue", "survey")), data.sex_ratios]
    for column, (rows, name) in enumerate(zip(series, ("tonnes", "value", "value", "female_share"), strict=True)):
        observed[rows["year"] - first, column], cv[rows["year"] - first, column] = rows[name], rows["cv"]
    counts = np.zeros((len(data.bins), len(data.years), 2, 2))
    for sample in data.compositions():
        place = np.array(sample.years) - first, SEXES.index(sample.sex), GEARS.index(sample.source)
        counts[:, *place] = sample.proportions * sample.sample_sizes
    changes = edition.model.indices["survey"].catchability_changes
    arrays = {
        "bins": data.bins,
        "weight": np.transpose([data.at_length("weight_g", sex) for sex in SEXES]),
        "maturity": data.at_length("maturity", "female"),
        "observed": observed,
        "cv": cv,
        "counts": counts,
        "q_block": 1 + np.searchsorted(changes, data.years, side="right"),
    }
    return {name: array.tolist() for name, array in arrays.items()}


def main() -> None:
    if not shutil.which("Rscript"):
        sys.exit("Install TMB: apt-get install r-cran-tmb r-cran-rcppeigen r-cran-jsonlite")
    edition, data = load_north()
    fit = ours(edition, data, 1)[1]
    vectors = {name: getattr(fit.parameters, name) for name in ("start", "lower", "upper")}
    problem = {name: in_tmb_layout(fit, values) for name, values in (vectors | {"optimum": fit.optimum.point}).items()}
    seconds: dict[str, list[float]] = {
        "TMB, one start": [],
        "assess, one start": [],
        "assess, its usual four starts": [],
    }
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(SOURCES / "langostino.cpp", folder)
        Path(folder, "problem.json").write_text(json.dumps(problem | {"data": tmb_data(edition, data)}))
        for _ in range(REPEATS):
            said = subprocess.run(["Rscript", SOURCES / "fit.R"], cwd=folder, capture_output=True, text=True)
            if said.returncode:
                sys.exit(said.stderr)
            theirs = json.loads(said.stdout.splitlines()[-1])
            times = theirs["seconds"], ours(edition, data, 1)[0], ours(edition, data, 4)[0]
            for measured, one in zip(seconds.values(), times, strict=True):
                measured.append(one)
    print("| Fit plus errors | Median (s) | Slowest (s) |\n|---|--:|--:|")
    for name, measured in seconds.items():
        print(f"| {name} | {statistics.median(measured):.2f} | {max(measured):.2f} |")
    print(
        f"\nOur objective: {fit.optimum.value:.6f}. TMB's there: {theirs['at_ours']:.6f}; "
        f"at its own end: {theirs['objective']:.6f}."
    )


if __name__ == "__main__":
    main()
