"""A whole assessment by age or by length: fit the model, then derive the advice."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.status import classify
from assess.assessment.advice.trends import recent_years, trends
from assess.assessment.arrays import Matrix
from assess.assessment.cautions import residuals
from assess.assessment.cautions.biology import with_rates_exchanged
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.determination import Advised, bound_cautions, check_determined
from assess.assessment.cautions.effects import SERIOUS_EFFECT, Outcome, weighed, with_effect
from assess.assessment.cautions.results import check_sustained
from assess.assessment.fitting.correlations import correlation_tables
from assess.assessment.fitting.fit import Fit, fit_model, refit_point
from assess.assessment.fitting.optimiser import SAME_OPTIMUM, distinct_optima
from assess.assessment.fitting.settings import start_of
from assess.assessment.fitting.tables import convergence, objective_table, parameter_table, starts_table
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, Assessment, ModelKind, Tables
from assess.assessment.likelihood.predictions import Model
from assess.assessment.long_term.risk import risk_tables
from assess.assessment.long_term.yields import yield_tables
from assess.errors import Refusal

# An optimum further above the best than this is no rival: its likelihood is 20,000 times lower.
_RIVAL_MARGIN = 10.0
# A likelihood twenty times higher.
_BETTER_FIT = 3.0


def assess_stock(kind: ModelKind[Any], data: Observations, analyses: Analyses) -> Assessment:
    model, advice, advised_year = kind.settings, analyses.advice, analyses.advised_year
    assert advice
    check_sustained(advice, model.recruitment.steepness)
    built = kind.build(data)
    advisor = _advisor(kind, built, data, analyses)
    # The matrices are too small to gain from threads, and one thread gives the same digits every time.
    with threadpool_limits(1):
        fit = fit_model(built.parameters, built.objective_terms, analyses.fitting, built.watched(), analyses.warm)
        zones = advice.zones
        limits = (
            [zones.depleted_below, zones.overexploited_below, zones.underexploited_above],
            [zones.overfishing_above],
        )
        advised = Advised(advisor.advised(fit.estimates), list(limits))
        check_determined(fit, advised)
        mortality = start_of(list(model.life_history.by_sex().values())[-1].natural_mortality)
        tables = advisor.tables(fit.estimates, recent_years(mortality)) | kind.tables(built, data, fit.estimates)
        tables |= {
            "catch_options": advisor.catch_options(
                fit.estimates, tables, analyses.known_catches, analyses.catch_options
            ),
            "trends": trends(tables["trajectory"], tables["series_fits"]),
            "parameters": parameter_table(fit),
            "objective_terms": objective_table(fit),
            "starts": starts_table(fit),
            **_rival_optima(fit, advisor),
        }
        tables |= correlation_tables(fit.estimates, tables["parameters"], built.population.trajectory(), data.years)
        catches = data.landings["tonnes"].to_numpy()
        tables |= yield_tables(built.population, fit.estimates, analyses.yields, catches)
        if analyses.risk:
            tables |= risk_tables(built.population, fit.estimates, analyses.risk, advised_year == data.years[-1])
        doubts = [*analyses.doubts, *_residual_doubts(tables, data, model)]
        refit = partial(_refitted, kind, analyses, fit.as_warm_start)
        base = _outcome(advisor, fit.estimates, fit.optimum.value, advised.column)
        cautions = [
            *weighed(doubts, data, base, refit),
            *_swapped_rates(kind, analyses, fit, data, base),
            *_early_penalty(kind, analyses, fit, data, base),
            *bound_cautions(fit, advised),
        ]
    return Assessment(tables, fit.optimum.value, convergence(fit), cautions)


def _advisor(kind: ModelKind[Any], built: Model, data: Observations, analyses: Analyses) -> Advisor:
    model = kind.settings
    assert analyses.advice
    changes = getattr(model.selectivity[FLEET], "changes", [])
    variance = model.conventions.spr_target_variance
    return Advisor(built.population, analyses.advice, data.years, analyses.advised_year, variance, changes)


def _residual_doubts(tables: Tables, data: Observations, model: AnyModel) -> Iterator[Caution]:
    yield from residuals.index_residuals(tables["series_fits"], data)
    yield from residuals.catchabilities(tables, data)
    yield from residuals.truncated_lengths(tables, data, model.life_history.by_sex())
    if "length_fits" in tables:
        yield from residuals.length_residuals(tables["length_fits"])
        yield from residuals.extreme_recruits(tables["parameters"], data, model.recruitment.deviation_sd)


def _refitted(kind: ModelKind[Any], analyses: Analyses, warm: WarmStart, data: Observations) -> Outcome:
    built = kind.build(data)
    suited = warm.suited_to(built.parameters)
    found = refit_point(built.parameters, built.objective_terms, analyses.fitting, built.watched(), suited)
    return _outcome(_advisor(kind, built, data, analyses), *found)


def _refitted_afresh(kind: ModelKind[Any], analyses: Analyses, warm: WarmStart, data: Observations) -> Outcome:
    built = kind.build(data)
    suited = warm.suited_to(built.parameters)
    fit = fit_model(built.parameters, built.objective_terms, analyses.fitting, built.watched(), suited, also_cold=True)
    return _outcome(_advisor(kind, built, data, analyses), fit.estimates, fit.optimum.value)


def _swapped_rates(
    kind: ModelKind[Any], analyses: Analyses, fit: Fit, data: Observations, base: Outcome
) -> Iterator[Caution]:
    if exchanged := with_rates_exchanged(kind.settings):
        life = next(iter(kind.settings.life_history.by_sex().values()))
        doubt = Caution("swapped_rates", "warning", "natural_mortality", life.natural_mortality, life.growth_rate)
        with suppress(Refusal):
            other = _refitted(type(kind)(exchanged), analyses, fit.as_warm_start, data)
            if other.objective and other.objective < fit.optimum.value - _BETTER_FIT:
                yield with_effect(doubt, base, other)


def _early_penalty(
    kind: ModelKind[Any], analyses: Analyses, fit: Fit, data: Observations, base: Outcome
) -> Iterator[Caution]:
    conventions = kind.settings.conventions
    if weight := conventions.early_fishing_penalty:
        free = kind.settings.model_copy(
            update={"conventions": conventions.model_copy(update={"early_fishing_penalty": 0.0})}
        )
        doubt = Caution("early_penalty", "warning", "model.conventions.early_fishing_penalty", weight)
        with suppress(Refusal):
            # The quick refit tells whether it matters. If so, the optimum without it may be far from this one.
            for refit in (_refitted, _refitted_afresh):
                doubt = with_effect(doubt, base, refit(type(kind)(free), analyses, fit.as_warm_start, data))
                if abs(doubt.cba_effect or 0) <= SERIOUS_EFFECT:
                    return
            yield doubt


def _figures(advisor: Advisor, estimates: Estimates, advised: Matrix | None = None) -> pl.DataFrame:
    values = estimates.values({"advised": advisor.advised(estimates) if advised is None else advised})["advised"]
    rows = pl.DataFrame(values.T, ["cba_mean_t", "biomass_ratio", "fishing_ratio"], orient="row")
    return classify(rows, advisor.settings.zones)


def _outcome(advisor: Advisor, estimates: Estimates, objective: float, advised: Matrix | None = None) -> Outcome:
    catch, *status = _figures(advisor, estimates, advised).select("cba_mean_t", "zone", "overfishing").row(0)
    return Outcome(catch, tuple(status), objective)


def _rival_optima(fit: Fit, advisor: Advisor) -> dict[str, pl.DataFrame]:
    """The optimum that the advice rests on, and then any other that fits nearly as well."""
    best = fit.optimum
    others = [
        other
        for other in distinct_optima(best.starts)
        if abs(other.value - best.value) >= SAME_OPTIMUM and other.value - best.value < _RIVAL_MARGIN
    ]
    objectives = [best.value, *(other.value for other in others)]
    found = [
        Estimates.exact(fit.parameters.vector, point) for point in (best.point, *(other.point for other in others))
    ]
    histories, strategies = (
        pl.concat(
            table(at).insert_column(0, pl.lit(rank, pl.Int64).alias("optimum")) for rank, at in enumerate(found, 1)
        )
        for table in (advisor.history, advisor.strategies)
    )
    summary = histories.filter(year=advisor.years[-1]).select(
        objective=pl.Series(objectives),
        spawning_biomass_t="spawning_biomass_t",
        depletion="depletion",
        cba_mean_t=strategies.filter(strategy=advisor.settings.msy_strategy)["cba_mean_t"],
    )
    summary = summary.hstack(pl.concat(_figures(advisor, at) for at in found).drop("cba_mean_t"))
    return {"optima": summary} | ({"optima_trajectories": histories, "optima_strategies": strategies} if others else {})
