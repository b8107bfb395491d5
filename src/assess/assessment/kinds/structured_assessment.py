"""A whole assessment by age or by length: fit the model, then derive the advice."""

from typing import Any

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.risk import risk_tables
from assess.assessment.advice.trends import trends
from assess.assessment.advice.yields import yield_tables
from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.fitting.optimiser import SAME_OPTIMUM, distinct_optima
from assess.assessment.fitting.tables import convergence, objective_table, parameter_table, starts_table
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, Assessment, ModelKind

# An optimum further above the best than this is no rival: its likelihood is 20,000 times lower.
_RIVAL_MARGIN = 10.0


def assess_stock(kind: ModelKind[Any], data: Observations, analyses: Analyses) -> Assessment:
    model, advice, advised_year = kind.settings, analyses.advice, analyses.advised_year
    assert advice
    built = kind.build(data)
    advisor = Advisor(built.population, advice, data.years, advised_year, model.conventions.spr_target_variance)
    # The matrices are too small to gain from threads, and one thread gives the same digits every time.
    with threadpool_limits(1):
        fit = fit_model(built.parameters, built.objective_terms, analyses.fitting, built.watched())
        tables = advisor.tables(fit.estimates) | kind.tables(built, data, fit.estimates)
        tables |= {
            "trends": trends(tables["trajectory"], tables["series_fits"]),
            "parameters": parameter_table(fit),
            "objective_terms": objective_table(fit),
            "starts": starts_table(fit),
            **_rival_optima(fit, advisor),
        }
        catches = data.landings["tonnes"].to_numpy()
        tables |= yield_tables(built.population, fit.estimates, analyses.yields, catches)
        if analyses.risk:
            tables |= risk_tables(built.population, fit.estimates, analyses.risk, advised_year == data.years[-1])
    return Assessment(tables, fit.optimum.value, convergence(fit))


def _rival_optima(fit: Fit, advisor: Advisor) -> dict[str, pl.DataFrame]:
    """The optimum that the advice rests on, and then any other that fits nearly as well."""
    best = fit.optimum
    others = [
        other for other in distinct_optima(best.starts) if SAME_OPTIMUM <= other.value - best.value < _RIVAL_MARGIN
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
    return {"optima": summary} | ({"optima_trajectories": histories, "optima_strategies": strategies} if others else {})
