"""The numbers, mortality and catch in each class of age or length, by sex and year."""

import numpy as np
import polars as pl

from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.population.structured import StructuredPopulation


def class_table(
    population: StructuredPopulation, years: list[int], classes: pl.Series, estimates: Estimates
) -> pl.DataFrame:
    """Numbers are on 1 January. The males' mature weight is zero, as the spawning biomass is the females'."""
    wanted = {
        (sex.name, name): matrix
        for sex, numbers, catch in zip(population.sexes, population.numbers, population.catch_numbers, strict=True)
        for name, matrix in {
            "numbers_millions": numbers,
            "fishing_mortality": sex.fishing_mortality,
            "total_mortality": sex.total_mortality,
            "catch_millions": catch,
            "weight_g": sex.weight,
            "catch_weight_g": sex.catch_weight,
            "mature_weight_g": population.spawning.output * float(sex is population.sexes[-1]),
        }.items()
    }
    found = estimates.values({str(key): matrix for key, matrix in wanted.items()})
    shape = len(classes), len(years)
    grid = {"year": np.repeat(years, len(classes)), classes.name: np.tile(classes.to_numpy(), len(years))}
    columns = {sex.name: {"sex": sex.name, **grid} for sex in population.sexes}
    for (sex_name, name), values in zip(wanted, found.values(), strict=True):
        columns[sex_name][name] = np.broadcast_to(values, shape).T.ravel()
    return pl.concat(map(pl.DataFrame, columns.values()))
