"""From a virgin start through exact catches: the production model's population, predictions and objective."""

import math
from functools import cache

import casadi as ca
import numpy as np
import polars as pl

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.likelihoods import lognormal, normal_penalty
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import start_of
from assess.assessment.inputs.checks import check_series
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.inputs.observations import Observations
from assess.assessment.likelihood.predictions import LANDINGS, Model, series_fit
from assess.assessment.population.ages import Ages
from assess.assessment.population.builder import F_SAFETY_BOUNDS, RECRUITMENT_DEVIATION
from assess.assessment.population.dynamics import Spawning, baranov_catch
from assess.assessment.population.structured import Sex, StructuredPopulation
from assess.assessment.production.settings import ProductionSettings
from assess.errors import Refusal

_NEWTON_STEPS = 14
# Zero while every catch can be taken. It only leads the optimiser away from stocks too small for them.
_SHORTFALL_WEIGHT = 1e4


def check_production_data(data: Observations, model: ProductionSettings) -> None:
    check_series(data, set(model.indices))
    unknowns = 2 - len(model.recruitment.assumed)
    points = data.indices.height
    series = sum(not model.indices[name].catchability for name in data.indices["series"].unique())
    if unknowns and points - series <= unknowns:
        raise Refusal(
            f"{points} index values cannot determine the catchability and {unknowns} more of K and h. "
            "Fix model.recruitment.virgin_biomass_t and steepness as plain numbers, or load a longer index."
        )


def build_production_model(model: ProductionSettings, data: Observations) -> Model:
    check_production_data(data, model)
    parameters, catches = Parameters(), data.landings.sort("year")["tonnes"].to_numpy()
    spawning = _spawning(model, parameters)
    terms, multipliers = {}, ca.MX.ones(len(catches))
    if sd := model.recruitment.deviation_sd:
        lowest, highest = map(math.log, model.recruitment.deviation_limits)
        deviations = parameters.deviations(RECRUITMENT_DEVIATION, data.years, (lowest, highest))
        terms["recruitment_deviations"], multipliers = normal_penalty(deviations, sd), ca.exp(deviations)
    population = _population(model, spawning, catches, multipliers)

    caught = population.landed(population.catch_numbers)
    terms[LANDINGS] = _SHORTFALL_WEIGHT * ca.sumsqr((caught - ca.DM(catches)) / ca.DM(np.fmax(catches, 1e-9)))
    series = [series_fit(LANDINGS, data.landings.with_columns(cv=pl.lit(None, pl.Float64)), "tonnes", caught)]
    ages, mortality = np.arange(1, model.ages + 1), population.sexes[0].total_mortality
    for name, index in model.indices.items():
        observed = data.indices.filter(series=name).sort("year")
        if observed.is_empty():
            continue
        timing = ca.repmat(ca.DM(data.timing_by_year(name, index.timing)).T, model.ages, 1)
        each = np.ones(model.ages) if name in data.counted_indices else np.array(index.weight_g)
        counted = each * (index.ages[0] <= ages) * (ages <= index.ages[1])
        biomass = (population.numbers[0] * ca.exp(-timing * mortality)).T @ ca.DM(counted)
        values, cv = observed["value"].to_numpy(), observed["cv"].to_numpy()
        when_seen = biomass[(observed["year"] - data.years[0]).to_list()]
        catchability = index.catchability or ca.exp(
            ca.dot(ca.DM(cv**-2 / (cv**-2).sum()), ca.DM(np.log(values)) - ca.log(when_seen))
        )
        terms[name] = lognormal(values, catchability * when_seen, cv)
        series.append(series_fit(name, observed, "value", catchability * biomass))
        population.more_columns[f"{name}_millions" if name in data.counted_indices else f"{name}_biomass_t"] = biomass
    return Model(parameters, population, series, [], terms | {"priors": parameters.prior_penalty})


def _spawning(model: ProductionSettings, parameters: Parameters) -> Spawning:
    ages, recruitment = Ages(*["textbook" if model.plus_group else "none"] * 2), model.recruitment
    size = start_of(recruitment.virgin_biomass_t)
    virgin, steepness = (
        parameters.positive(Label(name, f"model.recruitment.{name}"), getattr(recruitment, name), bounds)
        for name, bounds in (("virgin_biomass_t", (size / 100, size * 100)), ("steepness", (0.21, 1.0)))
    )
    per_recruit = ages.survivorship(ca.DM.ones(model.ages) * model.natural_mortality)
    return Spawning(
        output=ca.DM(model.at_age.spawning_weight_g) * ca.DM(model.at_age.maturity),
        timing=model.spawning_timing,
        natural_mortality=model.natural_mortality,
        unfished_recruits=virgin / ca.dot(per_recruit, ca.DM(model.at_age.january_weight_g)),
        steepness=steepness,
        structure=ages,
    )


def _population(
    model: ProductionSettings, spawning: Spawning, catches: Matrix, multipliers: Matrix
) -> StructuredPopulation:
    """The year before the first catch is the virgin one."""
    at_age, structure = model.at_age, spawning.structure
    selectivity = ca.DM(at_age.selectivity)
    solve = _catch_solver(tuple(at_age.selectivity), tuple(at_age.catch_weight_g), model.natural_mortality)
    mortality = ca.DM.ones(model.ages) * model.natural_mortality
    numbers = spawning.unfished_recruits * structure.survivorship(mortality)
    history, fishing = [], []
    for catch, multiplier in zip(catches, ca.vertsplit(multipliers), strict=True):
        recruits = multiplier * spawning.expected_recruits(numbers, mortality)
        numbers = structure.advance(numbers, ca.exp(-mortality), recruits)
        history.append(numbers)
        fishing.append(solve(numbers, catch))
        mortality = model.natural_mortality + fishing[-1] * selectivity
    sex = Sex(
        name="combined",
        mean_length=None,
        key=None,
        weight=ca.DM(at_age.january_weight_g),
        catch_weight=ca.DM(at_age.catch_weight_g),
        natural_mortality=model.natural_mortality,
        selectivity={FLEET: ca.repmat(selectivity, 1, len(catches))},
        full_fishing_mortality=ca.vertcat(*fishing),
        recruit_ratio=1.0,
    )
    by_year = ca.horzcat(*history)
    return StructuredPopulation([sex], [by_year], by_year[0, :].T, spawning, structure, model.spawning_timing)


@cache
def _catch_solver(selectivity: tuple[float, ...], weight: tuple[float, ...], natural_mortality: float) -> ca.Function:
    """The F that takes a catch, or the highest allowed. Yield is concave, so Newton's steps rise to it from zero."""
    numbers, catch, trial = ca.SX.sym("numbers", len(weight)), ca.SX.sym("catch"), ca.SX.sym("trial")
    fishing = trial * ca.DM(selectivity)
    excess = ca.dot(baranov_catch(numbers, fishing, fishing + natural_mortality), ca.DM(weight)) - catch
    step = ca.fmin(trial - excess / ca.gradient(excess, trial), F_SAFETY_BOUNDS[1])
    solved = ca.SX(0)
    for _ in range(_NEWTON_STEPS):
        solved = ca.substitute(step, trial, solved)
    # At the root, one more step has the derivatives of them all.
    search = ca.Function("search", [numbers, catch], [solved], {"is_diff_out": [False]})
    given = [ca.MX.sym("numbers", len(weight)), ca.MX.sym("catch")]
    last = ca.Function("last", [trial, numbers, catch], [step])
    return ca.Function("solve", given, [last(search(*given), *given)], {"always_inline": True})
