"""What every model hands to the fitting: its parameters, its predictions and the terms of its objective."""

from dataclasses import dataclass

import casadi as ca
import polars as pl

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.likelihoods import lognormal
from assess.assessment.fitting.parameters import Parameters
from assess.assessment.inputs.observations import Composition
from assess.assessment.population.structured import StructuredPopulation

LANDINGS = "landings"
FEMALE_SHARE = "female_share"


@dataclass(frozen=True)
class SeriesFit:
    name: str
    observed: pl.DataFrame  # year, observed, cv
    predicted: Matrix  # for every year

    def term(self, values: Matrix, cvs: Matrix, first_year: int) -> Matrix:
        """A closed year's catch is exactly zero on both sides, so it is made one on both."""
        predicted = self.predicted[(self.observed["year"] - first_year).to_list()]
        if (is_closed := (self.observed["observed"] == 0).to_numpy()).any():
            values, predicted, cvs = (ca.vec(one) + ca.DM(1.0 * is_closed) for one in (values, predicted, cvs))
        return lognormal(values, predicted, cvs)


@dataclass(frozen=True)
class CompositionFit:
    observed: Composition
    predicted: Matrix  # for the observed years
    weights: Array | float = 1.0  # of each year in the likelihood

    @property
    def term(self) -> str:
        return f"lengths/{self.observed.source}/{self.observed.sex}"


@dataclass(frozen=True)
class Model:
    parameters: Parameters
    population: StructuredPopulation
    series: list[SeriesFit]
    compositions: list[CompositionFit]
    objective_terms: dict[str, Matrix]

    def watched(self) -> Matrix:
        """What the advice rests on, and the data must therefore determine."""
        last = self.population.trajectory()["spawning_biomass_t"][-1]
        return ca.vertcat(last, self.population.unfished_spawning_biomass())


def series_fit(name: str, rows: pl.DataFrame, column: str, predicted: Matrix) -> SeriesFit:
    return SeriesFit(name, rows.select("year", pl.col(column).alias("observed"), "cv").sort("year"), predicted)
