"""A stored run's fit, built again from its estimates. Nothing is searched for: only its Hessian is computed anew."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.harvest_path import FittedStock
from assess.assessment.advice.per_recruit import reference_mortalities
from assess.assessment.advice.projection import Projector
from assess.assessment.advice.recruitment import Recruitment
from assess.assessment.advice.settings import CURRENT_F, MEAN_RECRUITMENT, NO_FISHING
from assess.assessment.advice.trends import recent_years
from assess.assessment.fitting.fit import estimates_along, principal_curvatures
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.settings import start_of
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, ModelKind
from assess.assessment.likelihood.predictions import Model
from assess.assessment.long_term.settings import BASE_RECRUITMENT
from assess.errors import Refusal

_SAME = 1e-6
_CHANGED = (
    "This assess no longer gives that run's figures from its estimates, so it cannot project it. "
    "Fit its edition again, and project the new run."
)


def fitted_stock(
    kind: ModelKind[Any], data: Observations, analyses: Analyses, tables: Mapping[str, pl.DataFrame]
) -> FittedStock:
    built = kind.build(data)
    estimates, population = _estimates(built, tables), built.population
    trajectory = population.trajectory()
    others = {NO_FISHING: 0.0, CURRENT_F: trajectory["fishing_mortality"][-1]}
    if not (advice := analyses.advice):
        points = dict(tables["reference_points"].select("name", "value").rows())
        limits = tables["risk_cba"].filter(recruitment=BASE_RECRUITMENT)["fishing_mortality"]
        return FittedStock(
            Projector(population, refishes=False),
            estimates,
            data.years,
            dict(zip(tables["cba"]["strategy"], limits, strict=True)) | others,
            {MEAN_RECRUITMENT: Recruitment()},
            points["f_msy"],
            points["b_msy_t"] and points["b_msy_t"] / points["b0_t"],
            None,
        )
    model = kind.settings
    advisor = Advisor(population, advice, data.years, analyses.advised_year)
    solved, estimates = reference_mortalities(
        population, estimates, advice.strategies, model.conventions.spr_target_variance
    )
    strategies = advisor.adopted(solved)
    mortality = start_of(list(model.life_history.by_sex().values())[-1].natural_mortality)
    return FittedStock(
        advisor.projector,
        estimates,
        data.years,
        strategies | others,
        advisor.recruitment_levels(recent_years(mortality)),
        strategies[advice.msy_strategy],
        advice.msy_depletion,
        advice.zones,
    )


def _estimates(built: Model, tables: Mapping[str, pl.DataFrame]) -> Estimates:
    parameters = built.parameters
    estimates = Estimates.exact(parameters.vector, parameters.start)
    if parameters.free:
        rows = tables["parameters"].select("parameter", "series", "sex", "position", "estimate", "at_bound").rows()
        if [row[:4] for row in rows] != [free.key for free in parameters.free]:
            raise Refusal(_CHANGED)
        point = np.array(
            [math.log(row[4]) if free.is_log else row[4] for free, row in zip(parameters.free, rows, strict=True)]
        )
        hessian = Objective(parameters, built.objective_terms).hessian(point)
        free = np.array([row[5] is None for row in rows])
        estimates = estimates_along(parameters, point, *principal_curvatures(hessian, free))
    for name, values in estimates.values(built.population.trajectory()).items():
        stored = tables["trajectory"].get_column(name, default=None)
        if stored is not None and (len(stored) != values.size or not np.allclose(values.ravel(), stored, rtol=_SAME)):
            raise Refusal(_CHANGED)
    return estimates
