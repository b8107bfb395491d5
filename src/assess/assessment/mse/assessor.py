"""The edition's assessment inside the loop: one graph for each last year, refitted from the fit before."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import casadi as ca
import numpy as np

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.per_recruit import MsyMortality, reference_mortalities
from assess.assessment.advice.recruitment import Recruitment
from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.fitting.fit import estimates_along, principal_curvatures
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.optimiser import descend_from
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.kinds.registry import build_model
from assess.assessment.likelihood.predictions import LANDINGS
from assess.assessment.mse.design import Design
from assess.assessment.mse.record import Record, open_terms, with_future
from assess.assessment.mse.rules import fishing_ratio
from assess.assessment.mse.settings import Ramp
from assess.assessment.population.dynamics import recruits_at
from assess.errors import Refusal


@dataclass(frozen=True)
class Advice:
    cba_t: float
    biomass_ratio: float  # as estimated, in the last year of the data
    fit: WarmStart


class Assessor:
    """For data that end `step` years after the real ones."""

    def __init__(self, design: Design, step: int) -> None:
        assessed, cycle = design.assessed, design.settings.cycle
        data = with_future(assessed.data, step, cycle.discontinued)
        self._assessed, self._cycle, years = assessed, cycle, data.years
        built = build_model(assessed.model, data)
        self._parameters, vector = built.parameters, built.parameters.vector
        terms, symbols, self._rows = open_terms(built, years[0])
        self.objective = Objective(built.parameters, terms, symbols)
        self._last_fishing = built.parameters.places("fishing_mortality", years[-1])
        self._renewed = [
            place
            for place, free in enumerate(built.parameters.free)
            if (free.position or 0) >= years[-2] or (free.is_log and free.label.name != "fishing_mortality")
        ]
        self._advisors = [Advisor(built.population, assessed.advice, years, years[-1] + ahead) for ahead in (0, 1)]
        now, trial = self._advisors[0], ca.MX.sym("trial")
        self._recruitment: Matrix = 1.0
        if cycle.recruitment_years:
            # The projection scales the curve's recruits, and the recent mean must take their place.
            depletion = (
                built.population.trajectory()["spawning_biomass_t"][-1] / built.population.unfished_spawning_biomass()
            )
            expected = recruits_at(depletion, 1.0, assessed.model.recruitment.steepness)
            self._recruitment = Recruitment(now.recent_recruitment(cycle.recruitment_years) / expected)
        self._catch = [
            Compiled([vector, trial], [one.advised_catch(trial, self._recruitment)]) for one in self._advisors
        ]
        self._depletion = Compiled([vector], [now.last_depletion])
        self._landed = Compiled([vector], [built.series[0].predicted[-1]])
        self._msy_mortality = MsyMortality(built.population, vector, assessed.advice)

    def advise(self, record: Record, previous: WarmStart, rule: Ramp, years_ahead: int) -> Advice | None:
        """None if the fit does not converge, or gives no CBA."""
        if not (fit := self.fit(record, previous)):
            return None
        biomass_ratio = float(self._depletion(fit.point)[0][0]) / self._assessed.advice.msy_depletion
        share = fishing_ratio(rule, biomass_ratio)
        try:
            catch = float(self._catch[years_ahead](fit.point, share * self._msy_mortality(fit.point))[0][0])
            if self._cycle.risk != 0.5 and share:
                catch += NormalDist().inv_cdf(self._cycle.risk) * self._catch_sd(fit.point, share, years_ahead)
        except Refusal:
            return None
        return Advice(max(catch, 0.0), biomass_ratio, fit) if math.isfinite(catch) else None

    def fit(self, record: Record, previous: WarmStart) -> WarmStart | None:
        self.objective.data[:] = record.as_data_of(self._rows)
        warm = previous.suited_to(self._parameters)
        landings = record.values[LANDINGS][self._rows[LANDINGS] - 1]
        if self._last_fishing:
            warm.point[self._last_fishing] += np.log(landings / self._landed(warm.point)[0][0])
        # The curvature of the distant past hardly changes, so only the rest is measured again.
        warm.hessian[self._renewed] = self.objective.hessian_rows(warm.point, self._renewed)
        warm.hessian[:, self._renewed] = warm.hessian[self._renewed].T
        if not np.isfinite(warm.hessian).all():
            return None
        descent = descend_from(self.objective, warm, self._assessed.fitting)
        return replace(warm, point=descent.point) if descent.converged else None

    def _catch_sd(self, point: Array, share: float, years_ahead: int) -> float:
        objective, advisor, advice = self.objective, self._advisors[years_ahead], self._assessed.advice
        free = ~objective.held(point, objective(point)[1])
        estimates = estimates_along(self._parameters, point, *principal_curvatures(objective.hessian(point), free))
        variance = self._assessed.model.conventions.spr_target_variance
        solved, estimates = reference_mortalities(
            advisor.population, estimates, {advice.msy_strategy: advice.msy_spr}, variance
        )
        catch = advisor.advised_catch(share * advisor.adopted(solved)[advice.msy_strategy], self._recruitment)
        return float(estimates.with_errors({"cba": catch})[0]["cba"].sd.item())
