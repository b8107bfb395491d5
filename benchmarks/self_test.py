"""Bias and coverage of the final spawning biomass, on data simulated from a known truth with the errors assumed."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from simulation import ADVICE, YEARS, assess_stock, model_of, settings_for, simulate

DATA_SETS = 100
SAMPLE_SIZE = 50
RECRUITMENT_SD = 0.6


def with_errors(data: Observations, random: np.random.Generator) -> Observations:
    def lognormal(rows: pl.DataFrame, column: str) -> pl.DataFrame:
        return rows.with_columns(pl.col(column) * np.exp(random.normal(0, rows["cv"].to_numpy())))

    samples = [
        rows.with_columns(
            frequency=random.multinomial(SAMPLE_SIZE, rows["frequency"] / rows["frequency"].sum()).astype(float),
            sample_size=pl.lit(float(SAMPLE_SIZE)),
        )
        for rows in data.lengths.partition_by("source", "sex", "year")
    ]
    return replace(
        data,
        landings=lognormal(data.landings, "tonnes"),
        indices=lognormal(data.indices.with_columns(cv=0.2), "value"),
        sex_ratios=lognormal(data.sex_ratios, "female_share"),
        lengths=pl.concat(samples),
    )


def main() -> None:
    settings = settings_for()
    # The truth begins at equilibrium.
    settings["recruitment"] |= {"deviation_sd": RECRUITMENT_SD, "initial_deviation_sd": 0.0}
    errors, covered = [], 0
    for seed in range(DATA_SETS):
        random = np.random.default_rng(seed)
        truth = simulate(recruitment=np.exp(random.normal(0, RECRUITMENT_SD, len(YEARS))))
        try:
            result = assess_stock(
                with_errors(truth.data, random), model_of(settings), ADVICE, FitSettings(), YEARS[-1] + 1
            )
        except Refusal as refusal:
            print(f"Data set {seed} failed: {refusal}")
            continue
        estimate, sd = result.tables["trajectory"].select("spawning_biomass_t", "spawning_biomass_t_sd").row(-1)
        errors.append(estimate / truth.spawning_biomass[-1] - 1)
        covered += abs(estimate - truth.spawning_biomass[-1]) <= 1.96 * sd
    low, median, high = 100 * np.quantile(errors, [0.25, 0.5, 0.75])
    print(f"{len(errors)} of {DATA_SETS} fitted. Median bias {median:+.1f} % (quartiles {low:+.1f} to {high:+.1f}).")
    print(f"The 95 % interval covered the truth in {covered} of {len(errors)}.")


if __name__ == "__main__":
    main()
