"""An assessment as something to refit: its data, its settings, and the fit to start from."""

import math
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import polars as pl

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.arrays import Array
from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.registry import build_model, kind_of
from assess.assessment.likelihood.predictions import Model
from assess.assessment.production.settings import ProductionSettings
from assess.errors import Refusal

Tables = dict[str, pl.DataFrame]


@dataclass(frozen=True)
class FitSetup:
    data: Observations
    model: AnyModel | ProductionSettings
    advice: AdviceSettings | None  # the production model has none
    fitting: FitSettings
    advised_year: int
    warm: WarmStart

    @classmethod
    def fitted_as(
        cls,
        parameters: pl.DataFrame,
        data: Observations,
        model: AnyModel | ProductionSettings,
        advice: AdviceSettings | None,
        fitting: FitSettings,
        advised_year: int,
    ) -> "FitSetup":
        """From a run's table of parameters, so that a stored run serves as well as a new one."""
        built = build_model(model, data)
        frees = built.parameters.free
        point = np.array(
            [
                math.log(value) if free.is_log else value
                for free, value in zip(frees, parameters["estimate"], strict=True)
            ]
        )
        hessian = Objective(built.parameters, built.objective_terms).hessian(point)
        return cls(data, model, advice, fitting, advised_year, WarmStart([free.key for free in frees], point, hessian))

    def build(self) -> tuple[Model, Objective, WarmStart]:
        built = build_model(self.model, self.data)
        return built, Objective(built.parameters, built.objective_terms), self.warm.suited_to(built.parameters)

    def refit(self, also_cold: bool = False) -> tuple[Model, Fit]:
        """With every check of a first fit, so it may be refused."""
        built = build_model(self.model, self.data)
        warm = self.warm.suited_to(built.parameters)
        return built, fit_model(built.parameters, built.objective_terms, self.fitting, built.watched(), warm, also_cold)

    def with_advice(self) -> tuple[AnyModel, AdviceSettings]:
        if not self.advice:
            raise Refusal("The production model has neither MCMC nor scenarios. Leave out --mcmc.")
        return cast(AnyModel, self.model), self.advice

    def advisor(self, built: Model) -> Advisor:
        model, advice = self.with_advice()
        variance = model.conventions.spr_target_variance
        return Advisor(built.population, advice, self.data.years, self.advised_year, variance)

    def until(self, year: int, keep_landings: bool = False) -> "FitSetup":
        """Without the later data, or the blocks that only they would inform."""
        return replace(self, data=self.data.until(year, keep_landings), model=kind_of(self.model).until(year))


def at_point(built: Model, point: Array) -> Estimates:
    return Estimates.exact(built.parameters.vector, point)
