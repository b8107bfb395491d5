"""From settings to a population whose unknowns are parameters: the steps that ages and lengths share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

import casadi as ca
import numpy as np
import polars as pl

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.likelihoods import normal_penalty
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import Estimated, Parameter, start_of
from assess.assessment.inputs.model_settings import DoubleNormal, Flat, SharedSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.population.dynamics import Spawning, Structure
from assess.assessment.population.selectivity import double_normal, logistic
from assess.assessment.population.structured import Sex, StructuredPopulation
from assess.strict import Strict

F_SAFETY_BOUNDS = (2e-9, 5.0)
F_START = 0.22
RECRUITMENT_DEVIATION = Label("recruitment_deviation", "model.recruitment.deviation_sd")
_EARLY_YEARS = 2
Bounds = dict[str, tuple[float, float]]
Settings = TypeVar("Settings", bound=SharedSettings)


def block_of_each_year(years: Sequence[int], changes: Sequence[int]) -> list[int]:
    return [int(block) for block in np.searchsorted(changes, years, side="right")]


def growth_bounds(asymptotic_length: Parameter) -> Bounds:
    longest = start_of(asymptotic_length)
    return {"asymptotic_length_mm": (longest / 2, longest * 2), "growth_rate": (0.01, 5.0)}


class Builder(ABC, Generic[Settings]):
    """Declares the parameters, and gathers the penalties on them in `penalties`."""

    def __init__(self, model: Settings, data: Observations, parameters: Parameters) -> None:
        self.penalties: dict[str, Matrix] = {}
        self._model = model
        self._data = data
        self._parameters = parameters
        self._years = data.years
        self._bins = data.bins

    @abstractmethod
    def population(self) -> StructuredPopulation: ...

    @abstractmethod
    def _logistic_axis(self) -> tuple[Matrix, Bounds]:
        """The classes' places along a logistic curve, and the safety bounds of its midpoint and width."""

    def _sex(self, sex: str, mean_length: Matrix, key: Matrix, natural_mortality: Matrix) -> Sex:
        share = self._recruitment_parameter("male_share", (0.1, 0.9)) if sex == "male" else 0.5
        weight = key.T @ ca.DM(self._data.at_length("weight_g", sex))
        return Sex(
            name=sex,
            mean_length=mean_length,
            key=key,
            weight=weight,
            catch_weight=weight,
            natural_mortality=natural_mortality,
            selectivity={gear: self._selectivity(gear, sex, key) for gear in self._model.selectivity},
            full_fishing_mortality=self._fishing_mortality(sex),
            recruit_ratio=share / (1 - share),
        )

    def _spawning(self, spawner: Sex, structure: Structure) -> Spawning:
        weight, maturity = (self._data.at_length(column, spawner.name) for column in ("weight_g", "maturity"))
        return Spawning(
            output=spawner.key.T @ ca.DM(weight * maturity),
            timing=self._model.spawning_timing,
            natural_mortality=spawner.natural_mortality,
            unfished_recruits=self._recruitment_parameter("unfished_millions", (1e-6, 1e9)),
            steepness=self._model.recruitment.steepness,
            structure=structure,
        )

    @property
    def _per_recruit_timing(self) -> float:
        timing = self._model.conventions.per_recruit_spawning_timing
        return self._model.spawning_timing if timing is None else timing

    def _selectivity(self, gear: str, sex: str, key: Matrix) -> Matrix:
        settings, bins = self._model.selectivity[gear], self._bins
        if isinstance(settings, Flat):
            return ca.MX.ones(key.size2(), len(self._years))
        is_dome = isinstance(settings, DoubleNormal)
        points, safety_bounds = self._logistic_axis()
        if is_dome:
            widths = (bins[1] - bins[0], 3 * bins[-1])
            safety_bounds = {"mode_mm": (bins[0], 1.6 * bins[-1]), "left_width_mm": widths, "right_width_mm": widths}
        curves = []
        for first_year in [self._years[0], *settings.changes]:
            block = first_year if settings.changes else None
            values = self._declare(settings.by_sex()[sex], "selectivity", gear, sex, safety_bounds, block)
            curves.append(key.T @ double_normal(bins, *values) if is_dome else logistic(points, *values))
        return ca.horzcat(*curves)[:, block_of_each_year(self._years, settings.changes)]

    def _fishing_mortality(self, sex: str) -> Matrix:
        conventions = self._model.conventions
        cap = conventions.fishing_mortality_cap or F_SAFETY_BOUNDS[1]
        label = Label("fishing_mortality", "model.conventions.fishing_mortality_cap", sex=sex)
        start = Estimated(start=min(F_START, cap / 2))
        fished = self._data.landings.filter(pl.col("tonnes") > 0)["year"].sort().to_list()
        mortality = self._parameters.positive(label, start, (F_SAFETY_BOUNDS[0], cap), fished)
        if weight := conventions.early_fishing_penalty:
            logs = ca.log(mortality)
            self.penalties[f"early_fishing/{sex}"] = weight * ca.sumsqr(
                logs[:_EARLY_YEARS] - ca.sum1(logs) / len(fished)
            )
        if fished == self._years:
            return mortality
        # In a closed year, F is exactly zero.
        return ca.vertcat(mortality, 0)[[fished.index(year) if year in fished else len(fished) for year in self._years]]

    def _recruitment_multipliers(self) -> Matrix:
        """From the second year on."""
        sd = self._model.recruitment.deviation_sd
        if not sd:
            return ca.MX.ones(len(self._years) - 1)
        deviations = self._parameters.deviations(RECRUITMENT_DEVIATION, self._years[1:])
        penalised = deviations
        if self._model.conventions.recruitment_deviations_sum_to_zero:
            # IFOP has one more deviation than recruitments. It drives nothing, but closes the sum.
            penalised = ca.vertcat(deviations, -ca.sum1(deviations))
        self.penalties["recruitment_deviations"] = normal_penalty(penalised, sd)
        return ca.exp(deviations)

    def _initial_multipliers(self, sex: str, count: int, centred: bool = False) -> Matrix:
        """On the first year's `count` youngest cohorts, from the youngest. Centred ones have no penalty."""
        sd = self._model.recruitment.initial_deviation_sd
        if not sd:
            return ca.MX.ones(count)
        label = Label("initial_deviation", "model.recruitment.initial_deviation_sd", sex=sex)
        if centred:
            return ca.exp(self._parameters.centred_deviations(label, range(1, count + 1)))
        deviations = self._parameters.deviations(label, range(1, count + 1))
        self.penalties[f"initial_deviations/{sex}"] = normal_penalty(deviations, sd)
        return ca.exp(deviations)

    def _recruitment_parameter(self, name: str, safety_bounds: tuple[float, float]) -> Matrix:
        return self._declare(self._model.recruitment, "recruitment", None, None, {name: safety_bounds})[0]

    def _declare(
        self,
        settings: Strict,
        section: str,
        gear: str | None,
        sex: str | None,
        safety_bounds: Bounds,
        block: int | None = None,
    ) -> list[Matrix]:
        """The settings' parameters that `safety_bounds` names, in its order. One that is not set is zero."""
        path = ".".join(part for part in ("model", section, gear, sex) if part)
        return [
            self._parameters.positive(
                Label(name, f"{path}.{name}", gear, sex), getattr(settings, name) or 0.0, bounds, [block]
            )
            for name, bounds in safety_bounds.items()
        ]
