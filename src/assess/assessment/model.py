"""A population by age or by length, set against its data: the predictions and the objective."""

from dataclasses import dataclass

import casadi as ca
import polars as pl

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.likelihoods import TINY, lognormal, multinomial
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.length_settings import AnyModel
from assess.assessment.observations import Composition, Observations, check_observations
from assess.assessment.population.age_builder import AgeBuilder
from assess.assessment.population.builder import block_of_each_year
from assess.assessment.population.length_builder import LengthBuilder
from assess.assessment.population.structured import StructuredPopulation
from assess.assessment.settings import FLEET, ModelSettings

LANDINGS = "landings"
FEMALE_SHARE = "female_share"


@dataclass(frozen=True)
class SeriesFit:
    name: str
    observed: pl.DataFrame  # year, observed, cv
    predicted: Matrix  # for every year


@dataclass(frozen=True)
class CompositionFit:
    observed: Composition
    predicted: Matrix  # for the observed years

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


def build_model(model: AnyModel, data: Observations) -> Model:
    check_observations(data, model)
    parameters = Parameters()
    builder = (
        AgeBuilder(model, data, parameters)
        if isinstance(model, ModelSettings)
        else LengthBuilder(model, data, parameters)
    )
    population = builder.population()
    years = data.years

    sampled = {FLEET: population.catch_numbers} | {
        name: population.vulnerable_numbers(index.selectivity, data.timing_by_year(name, index.timing))
        for name, index in model.indices.items()
    }
    series = [_series(LANDINGS, data.landings, "tonnes", population.biomass(sampled[FLEET]))]
    for name, index in model.indices.items():
        observed = data.indices.filter(series=name)
        if observed.is_empty():
            continue
        label = Label("catchability", f"model.indices.{name}.catchability", series=name)
        blocks = [years[0], *index.catchability_changes] if index.catchability_changes else [None]
        by_block = parameters.positive(label, index.catchability, (1e-15, 1e9), blocks)
        catchability = ca.vec(by_block[block_of_each_year(years, index.catchability_changes)])
        biomass = population.biomass(sampled[name])
        if index.exponent != 1:
            label = Label("exponent", f"model.indices.{name}.exponent", series=name)
            biomass = biomass ** parameters.positive(label, index.exponent, (0.05, 5.0))
        series.append(_series(name, observed, "value", catchability * biomass))
    if data.sex_ratios.height:
        males, females = (ca.sum1(numbers).T for numbers in sampled[FLEET])
        series.append(_series(FEMALE_SHARE, data.sex_ratios, "female_share", females / (males + females)))

    terms = {}
    for fit in series:
        predicted = fit.predicted[(fit.observed["year"] - years[0]).to_list()]
        terms[fit.name] = lognormal(fit.observed["observed"].to_numpy(), predicted, fit.observed["cv"].to_numpy())

    compositions = []
    for composition in data.compositions():
        sex = model.sexes.index(composition.sex)
        by_class = sampled[composition.source][sex][:, [year - years[0] for year in composition.years]]
        # The key's columns sum to 1, so normalising the classes normalises the lengths.
        predicted = population.sexes[sex].key @ (by_class / ca.repmat(ca.sum1(by_class) + TINY, by_class.size1(), 1))
        compositions.append(CompositionFit(composition, predicted))
        offset = model.conventions.survey_proportions_offset * (composition.source != FLEET)
        weights = composition.sample_sizes * composition.totals / (composition.totals + offset)
        terms[compositions[-1].term] = multinomial(composition.proportions, predicted, weights)

    terms |= builder.penalties | {"priors": parameters.prior_penalty}
    return Model(parameters, population, series, compositions, terms)


def _series(name: str, rows: pl.DataFrame, column: str, predicted: Matrix) -> SeriesFit:
    return SeriesFit(name, rows.select("year", pl.col(column).alias("observed"), "cv").sort("year"), predicted)
