"""Caballa's risk projection, beside a plain loop over the values of F and the replicates."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import REPEATS

from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.long_term.simulation import Simulator
from assess.assessment.production.builder import build_production_model
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.workspace import Workspace

MORTALITIES, REPLICATES, YEARS = np.linspace(0, 0.8, 17), 600, 25


def plain_loop(stock: Simulator, scales: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """The last year's spawning biomass."""
    steepness, final = stock.steepness, np.empty((len(MORTALITIES), REPLICATES))
    for row, column in np.ndindex(final.shape):
        numbers, total = scales[column] * stock.numbers, stock.natural_mortality + stock.last_fishing
        for shock in shocks[:, column]:
            left = numbers * np.exp(-stock.spawning_timing * total) @ stock.output / stock.unfished_biomass
            recruits = stock.unfished_recruits * 4 * steepness * left / (1 - steepness + (5 * steepness - 1) * left)
            numbers = np.concatenate([[recruits * shock], (numbers * np.exp(-total))[:-1]])
            total = stock.natural_mortality + MORTALITIES[row] * stock.selectivity
        final[row, column] = numbers * np.exp(-stock.spawning_timing * total) @ stock.output
    return final


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subject = EditionInputs.read(Workspace(Path(folder)), "caballa_sur", 2010)
    data = observations_for(subject.edition, 2010, subject.data.datasets)
    model = build_production_model(subject.edition.model, data)
    stock = Simulator.of(model.population, Estimates.exact(model.parameters.vector, model.parameters.start))
    random = np.random.default_rng(1)
    scales, shocks = random.uniform(0.5, 1.5, REPLICATES), random.lognormal(0, 0.2, (YEARS, REPLICATES))
    cases = {
        "assess": lambda: stock.project(MORTALITIES, scales, shocks, None, False)[1][-1],
        "plain loop": lambda: plain_loop(stock, scales, shocks),
    }
    results = []
    for name, project in cases.items():
        seconds = []
        for _ in range(REPEATS):
            started = time.perf_counter()
            results.append(project())
            seconds.append(time.perf_counter() - started)
        print(f"{name}: median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s")
    print(f"Largest relative difference between the two: {np.abs(results[0] / results[-1] - 1).max():.0e}")


if __name__ == "__main__":
    main()
