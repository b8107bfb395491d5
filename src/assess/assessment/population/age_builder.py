"""An age-structured population, observed at length (after Maunder and Watters 2003)."""

from dataclasses import replace

import casadi as ca
import numpy as np

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.settings import start_of
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.population.ages import Ages
from assess.assessment.population.builder import Bounds, Builder, growth_bounds
from assess.assessment.population.dynamics import run_years
from assess.assessment.population.growth import length_key, mean_length
from assess.assessment.population.structured import Sex, StructuredPopulation


class AgeBuilder(Builder[ModelSettings]):
    def population(self) -> StructuredPopulation:
        conventions = self._model.conventions
        ages = Ages(conventions.equilibrium_plus_group)
        sexes = [self._grown_sex(name) for name in self._model.sexes]
        spawning = self._spawning(sexes[-1], ages)
        multipliers = self._recruitment_multipliers()
        first = [
            spawning.unfished_recruits
            * sex.recruit_ratio
            * ages.survivorship(sex.total_mortality[:, 0])
            * self._initial_multipliers(sex.name, self._model.ages)
            for sex in sexes
        ]
        mortality = [sex.total_mortality for sex in sexes]
        numbers, later = run_years(first, mortality, [sex.recruit_ratio * multipliers for sex in sexes], spawning, ages)
        return StructuredPopulation(
            sexes,
            numbers,
            ca.vertcat(first[-1][0], later),
            spawning,
            replace(ages, plus_group=conventions.projected_plus_group),
            self._per_recruit_timing,
            conventions.scenarios_scale_females_only,
        )

    def _grown_sex(self, sex: str) -> Sex:
        life = self._model.life_history.by_sex()[sex]
        longest = start_of(life.asymptotic_length_mm)
        safety_bounds = growth_bounds(life.asymptotic_length_mm) | {
            "first_age_length_mm": (longest / 20, longest),
            # Beside a constant sd, the CV may rightly vanish.
            "length_cv": (1e-6 if life.length_sd_mm else 0.018, 0.37),
            "length_sd_mm": (longest / 100, longest / 4),
            "natural_mortality": (0.01, 5.0),
        }
        asymptotic, rate, first, cv, sd, mortality = self._declare(life, "life_history", None, sex, safety_bounds)
        mean = mean_length(self._model.ages, asymptotic, rate, first)
        return self._sex(sex, mean, length_key(self._bins, mean, sd + cv * mean), mortality)

    def _logistic_axis(self) -> tuple[Matrix, Bounds]:
        ages = self._model.ages
        return np.arange(1.0, ages + 1), {"age_50": (0.1, ages), "width": (0.018, 5 * ages)}
