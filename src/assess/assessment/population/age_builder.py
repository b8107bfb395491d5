"""From settings to an age-structured population whose unknowns are parameters."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.likelihoods import normal_penalty
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import Estimated, start_of
from assess.assessment.observations import Observations
from assess.assessment.population.age_population import AgePopulation, Sex
from assess.assessment.population.ages import Spawning, run_years, survivorship
from assess.assessment.population.growth import length_key, mean_length
from assess.assessment.population.selectivity import double_normal, logistic
from assess.assessment.settings import Flat, Logistic, ModelSettings
from assess.strict import Strict

F_SAFETY_BOUNDS = (2e-9, 5.0)
F_START = 0.22


def block_of_each_year(years: Sequence[int], changes: Sequence[int]) -> list[int]:
    return [int(block) for block in np.searchsorted(changes, years, side="right")]


class AgeBuilder:
    """Declares the parameters, and gathers the penalties on deviations in `penalties`."""

    def __init__(self, model: ModelSettings, data: Observations, parameters: Parameters) -> None:
        self.penalties: dict[str, Matrix] = {}
        self._model = model
        self._data = data
        self._parameters = parameters
        self._years = data.years
        self._bins = data.bins
        self._ages: Array = np.arange(1.0, model.ages + 1)

    def population(self) -> AgePopulation:
        model = self._model
        sexes = [self._sex(name) for name in model.sexes]
        spawner = sexes[-1]
        weight, maturity = (self._data.at_length(column, spawner.name) for column in ("weight_g", "maturity"))
        spawning = Spawning(
            output=spawner.key.T @ ca.DM(weight * maturity),
            timing=model.spawning_timing,
            natural_mortality=spawner.natural_mortality,
            unfished_recruits=self._recruitment_parameter("unfished_millions", (1e-6, 1e9)),
            steepness=model.recruitment.steepness,
            plus_group=model.conventions.equilibrium_plus_group,
        )
        multipliers = self._recruitment_multipliers()
        numbers = run_years(
            [self._first_year(sex, spawning) for sex in sexes],
            [sex.total_mortality for sex in sexes],
            [sex.recruit_ratio * multipliers for sex in sexes],
            spawning,
        )
        return AgePopulation(sexes, numbers, spawning, model.conventions.scenarios_scale_females_only)

    def _sex(self, sex: str) -> Sex:
        life = self._model.life_history.by_sex()[sex]
        longest = start_of(life.asymptotic_length_mm)
        safety_bounds = {
            "asymptotic_length_mm": (longest / 2, longest * 2),
            "growth_rate": (0.01, 5.0),
            "first_age_length_mm": (longest / 20, longest),
            "length_cv": (0.018, 0.37),
            "natural_mortality": (0.01, 5.0),
        }
        asymptotic, rate, first, cv, mortality = self._declare(life, "life_history", None, sex, safety_bounds)
        mean = mean_length(self._model.ages, asymptotic, rate, first)
        key = length_key(self._bins, mean, cv * mean)
        share = self._recruitment_parameter("male_share", (0.1, 0.9)) if sex == "male" else 0.5
        return Sex(
            name=sex,
            mean_length=mean,
            key=key,
            weight=key.T @ ca.DM(self._data.at_length("weight_g", sex)),
            natural_mortality=mortality,
            selectivity={gear: self._selectivity(gear, sex, key) for gear in self._model.selectivity},
            full_fishing_mortality=self._fishing_mortality(sex),
            recruit_ratio=share / (1 - share),
        )

    def _selectivity(self, gear: str, sex: str, key: Matrix) -> Matrix:
        settings = self._model.selectivity[gear]
        if isinstance(settings, Flat):
            return ca.MX.ones(len(self._ages), len(self._years))
        bins, ages = self._bins, self._ages
        widths = (bins[1] - bins[0], 3 * bins[-1])
        safety_bounds = (
            {"age_50": (0.1, ages[-1]), "width": (0.018, 5 * ages[-1])}
            if isinstance(settings, Logistic)
            else {"mode_mm": (bins[0], 1.6 * bins[-1]), "left_width_mm": widths, "right_width_mm": widths}
        )
        curves = []
        for first_year in [self._years[0], *settings.changes]:
            block = first_year if settings.changes else None
            values = self._declare(settings.by_sex()[sex], "selectivity", gear, sex, safety_bounds, block)
            if isinstance(settings, Logistic):
                curves.append(logistic(ages, *values))
            else:
                curves.append(key.T @ double_normal(bins, *values))
        return ca.horzcat(*curves)[:, block_of_each_year(self._years, settings.changes)]

    def _fishing_mortality(self, sex: str) -> Matrix:
        cap = self._model.conventions.fishing_mortality_cap or F_SAFETY_BOUNDS[1]
        label = Label("fishing_mortality", "model.conventions.fishing_mortality_cap", sex=sex)
        start = Estimated(start=min(F_START, cap / 2))
        return self._parameters.positive(label, start, (F_SAFETY_BOUNDS[0], cap), self._years)

    def _recruitment_multipliers(self) -> Matrix:
        sd = self._model.recruitment.deviation_sd
        if not sd:
            return ca.MX.ones(len(self._years) - 1)
        label = Label("recruitment_deviation", "model.recruitment.deviation_sd")
        deviations = self._parameters.deviations(label, self._years[1:])
        penalised = deviations
        if self._model.conventions.recruitment_deviations_sum_to_zero:
            # IFOP has one more deviation than recruitments. It drives nothing, but closes the sum.
            penalised = ca.vertcat(deviations, -ca.sum1(deviations))
        self.penalties["recruitment_deviations"] = normal_penalty(penalised, sd)
        return ca.exp(deviations)

    def _first_year(self, sex: Sex, spawning: Spawning) -> Matrix:
        per_recruit = survivorship(sex.total_mortality[:, 0], spawning.plus_group)
        equilibrium = spawning.unfished_recruits * sex.recruit_ratio * per_recruit
        sd = self._model.recruitment.initial_deviation_sd
        if not sd:
            return equilibrium
        label = Label("initial_deviation", "model.recruitment.initial_deviation_sd", sex=sex.name)
        deviations = self._parameters.deviations(label, range(1, self._model.ages + 1))
        self.penalties[f"initial_deviations/{sex.name}"] = normal_penalty(deviations, sd)
        return equilibrium * ca.exp(deviations)

    def _recruitment_parameter(self, name: str, safety_bounds: tuple[float, float]) -> Matrix:
        return self._declare(self._model.recruitment, "recruitment", None, None, {name: safety_bounds})[0]

    def _declare(
        self,
        settings: Strict,
        section: str,
        gear: str | None,
        sex: str | None,
        safety_bounds: dict[str, tuple[float, float]],
        block: int | None = None,
    ) -> list[Matrix]:
        """The settings' parameters that `safety_bounds` names, in its order."""
        path = ".".join(part for part in ("model", section, gear, sex) if part)
        return [
            self._parameters.positive(
                Label(name, f"{path}.{name}", gear, sex), getattr(settings, name), bounds, [block]
            )
            for name, bounds in safety_bounds.items()
        ]
