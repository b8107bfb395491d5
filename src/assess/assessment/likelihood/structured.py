"""A population by age or by length, set against its data: the predictions and the objective."""

from typing import Any

import casadi as ca
import numpy as np

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.likelihoods import TINY, multinomial
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.inputs.checks import check_observations
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.inputs.observations import Composition, Observations
from assess.assessment.likelihood.predictions import FEMALE_SHARE, LANDINGS, CompositionFit, Model, series_fit
from assess.assessment.population.builder import Builder, block_of_each_year


def structured_model(builder_class: type[Builder[Any]], model: AnyModel, data: Observations) -> Model:
    check_observations(data, model)
    parameters = Parameters()
    builder = builder_class(model, data, parameters)
    population = builder.population()
    years = data.years

    sampled = {FLEET: population.catch_numbers} | {
        name: population.vulnerable_numbers(index.selectivity, data.timing_by_year(name, index.timing))
        for name, index in model.indices.items()
    }
    series = [series_fit(LANDINGS, data.landings, "tonnes", population.landed(sampled[FLEET]))]
    for name, index in model.indices.items():
        observed = data.indices.filter(series=name)
        if observed.is_empty():
            continue
        label = Label("catchability", f"model.indices.{name}.catchability", series=name)
        blocks = [years[0], *index.catchability_changes] if index.catchability_changes else [None]
        by_block = parameters.positive(label, index.catchability, (1e-15, 1e9), blocks)
        catchability = ca.vec(by_block[block_of_each_year(years, index.catchability_changes)])
        is_counted = name in data.counted_indices
        biomass = sum(ca.sum1(one).T for one in sampled[name]) if is_counted else population.biomass(sampled[name])
        if index.exponent != 1:
            label = Label("exponent", f"model.indices.{name}.exponent", series=name)
            biomass = biomass ** parameters.positive(label, index.exponent, (0.05, 5.0))
        series.append(series_fit(name, observed, "value", catchability * biomass))
    if data.sex_ratios.height:
        males, females = (ca.sum1(numbers).T for numbers in sampled[FLEET])
        nothing_caught = ca.DM(1.0 * (data.landings.sort("year")["tonnes"] == 0).to_numpy())
        share = females / (males + females + nothing_caught)
        series.append(series_fit(FEMALE_SHARE, data.sex_ratios, "female_share", share))

    terms = {}
    for fit in series:
        terms[fit.name] = fit.term(fit.observed["observed"].to_numpy(), fit.observed["cv"].to_numpy(), years[0])

    compositions = []
    for composition in data.compositions():
        sex = model.sexes.index(composition.sex)
        by_class = sampled[composition.source][sex][:, [year - years[0] for year in composition.years]]
        # The key's columns sum to 1, so normalising the classes normalises the lengths.
        predicted = population.sexes[sex].key @ (by_class / ca.repmat(ca.sum1(by_class) + TINY, by_class.size1(), 1))
        if composition.is_regrouped:
            predicted = _in_own_bins(predicted, composition)
        offset = model.conventions.survey_proportions_offset * (composition.source != FLEET)
        weights = composition.sample_sizes * composition.totals / (composition.totals + offset)
        compositions.append(CompositionFit(composition, predicted, weights))
        terms[compositions[-1].term] = multinomial(composition.proportions, predicted, weights)

    terms |= builder.penalties | {"priors": parameters.prior_penalty}
    return Model(parameters, population, series, compositions, terms)


def _in_own_bins(predicted: Matrix, composition: Composition) -> Matrix:
    """A wide bin or a plus group has its whole share in its first bin, and none in the others."""
    bins, years = composition.labels.shape
    targets = (composition.labels + bins * np.arange(years)).ravel(order="F").tolist()
    sums = ca.DM(ca.Sparsity.triplet(bins * years, bins * years, targets, list(range(bins * years))), 1.0)
    return ca.densify(ca.reshape(sums @ ca.vec(predicted), bins, years))
