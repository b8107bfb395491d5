"""What a gradient costs with ten times the years, or ten times the length bins, beside the plain one."""

import timeit
from dataclasses import replace

import numpy as np
import polars as pl
from north import load_north

from assess.assessment.fitting.objective import Objective
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.registry import build_model

FACTOR = 10


def more_years(data: Observations) -> Observations:
    span = len(data.years)

    def repeated(rows: pl.DataFrame) -> pl.DataFrame:
        return pl.concat(rows.with_columns(pl.col("year") + span * copy) for copy in range(FACTOR))

    return replace(
        data, **{name: repeated(getattr(data, name)) for name in ("landings", "indices", "sex_ratios", "lengths")}
    )


def more_bins(data: Observations) -> Observations:
    offsets = pl.DataFrame({"offset": (data.bins[1] - data.bins[0]) * (np.arange(FACTOR) - (FACTOR - 1) / 2) / FACTOR})

    def split(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.join(offsets, how="cross").with_columns((pl.col("length_mm") + pl.col("offset")).round(6))

    return replace(data, lengths=split(data.lengths), biology=split(data.biology))


def main() -> None:
    edition, data = load_north()
    cases = {"As it is": data, "Ten times the years": more_years(data), "Ten times the bins": more_bins(data)}
    timers = {}
    for name, observations in cases.items():
        model = build_model(edition.model, observations)
        objective, start = Objective(model.parameters, model.objective_terms), model.parameters.start
        timers[name] = timeit.Timer(lambda objective=objective, start=start: objective(start))
    rounds = np.array([[timer.timeit(50) / 50 for timer in timers.values()] for _ in range(15)])
    print("| Gradient of langostino north | Median (ms) | Times the plain one |\n|---|--:|--:|")
    for name, seconds in zip(timers, rounds.T, strict=True):
        print(f"| {name} | {1000 * np.median(seconds):.2f} | {np.median(seconds / rounds[:, 0]):.1f} |")


if __name__ == "__main__":
    main()
