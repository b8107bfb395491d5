"""A fitted population as plain arrays, projected for many values of F and many replicates at once."""

from dataclasses import dataclass

import casadi as ca
import numpy as np

from assess.assessment.arrays import Array
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.population.dynamics import baranov_catch, recruits_at
from assess.assessment.population.structured import StructuredPopulation
from assess.errors import Refusal

_MOST_CELLS = 100_000_000


@dataclass(frozen=True)
class Simulator:
    """Vectors run over the classes of one sex, and then of the next."""

    numbers: Array  # on 1 January of the last fitted year
    last_fishing: Array
    selectivity: Array
    natural_mortality: Array
    catch_weight: Array
    output: Array  # zero for males
    entering: Array  # for each recruit of the spawning sex
    transition: Array
    spawning_timing: float
    unfished_recruits: float
    unfished_biomass: float
    steepness: float

    @classmethod
    def of(cls, population: StructuredPopulation, estimates: Estimates) -> "Simulator":
        sexes, spawning = population.sexes, population.spawning
        count = spawning.output.numel()
        ones, zeros, units = ca.DM.ones(count), ca.DM.zeros(count), ca.horzsplit(ca.DM(np.eye(count)))
        moves = ca.horzcat(*(spawning.structure.advance(unit, ones, 0) for unit in units))
        by_sex = {
            "numbers": [numbers[:, -1] for numbers in population.numbers],
            "last_fishing": [sex.fishing_mortality[:, -1] for sex in sexes],
            "selectivity": [sex.selectivity[FLEET][:, -1] for sex in sexes],
            "natural_mortality": [sex.natural_mortality * ones for sex in sexes],
            "catch_weight": [sex.catch_weight for sex in sexes],
            "output": [zeros] * (len(sexes) - 1) + [spawning.output],
            "entering": [spawning.structure.advance(zeros, ones, sex.recruit_ratio) for sex in sexes],
        }
        scalars = ca.vertcat(spawning.unfished_recruits, spawning.unfished_biomass(), spawning.steepness)
        found = estimates.values(
            {name: ca.vertcat(*parts) for name, parts in by_sex.items()} | {"moves": moves, "scalars": scalars}
        )
        recruits, biomass, steepness = found["scalars"].ravel()
        vectors = {name: found[name].ravel() for name in by_sex}
        transition = np.kron(np.eye(len(sexes)), found["moves"]).astype(float)
        return cls(
            **vectors,
            transition=transition,
            spawning_timing=spawning.timing,
            unfished_recruits=recruits,
            unfished_biomass=biomass,
            steepness=steepness,
        )

    def project(
        self, mortalities: Array, scales: Array, shocks: Array, mean_recruits: float | None, is_within_year: bool
    ) -> tuple[Array, Array]:
        """Catch and spawning biomass by year, F and replicate, from the year advised.

        Each replicate multiplies the last numbers by its scale, and each year's recruits by its shock. Recruits
        follow the stock-recruit curve unless `mean_recruits` is given.
        """
        classes = len(self.numbers)
        if (cells := len(mortalities) * (len(scales) + classes) * classes) > _MOST_CELLS:
            raise Refusal(
                f"risk.replicates and risk.f_values, for this model's {classes} classes, need {cells:,} numbers at "
                f"once, and the limit is {_MOST_CELLS:,}. Lower one of them."
            )
        future = mortalities[:, None] * self.selectivity
        numbers = np.broadcast_to(scales[:, None] * self.numbers, (len(mortalities), len(scales), len(self.numbers)))
        first, later = self._year(future if is_within_year else self.last_fishing[None, :]), self._year(future)
        results = []
        for year in range(len(shocks) + (not is_within_year)):
            survival, products = later if year else first
            results.append(numbers @ products)
            if year < len(shocks):
                depletion = results[-1][..., 1] / self.unfished_biomass
                expected = mean_recruits or recruits_at(depletion, self.unfished_recruits, self.steepness)
                numbers = numbers @ survival + (expected * shocks[year])[..., None] * self.entering
        advised = np.array(results[not is_within_year :])
        return advised[..., 0], advised[..., 1]

    def _year(self, fishing: Array) -> tuple[Array, Array]:
        """For each F, the matrices from numbers to their survivors, and to catch and spawning biomass."""
        total = fishing + self.natural_mortality
        caught = np.array(baranov_catch(1, ca.DM(fishing), ca.DM(total))) * self.catch_weight
        spawned = np.exp(-self.spawning_timing * total) * self.output
        return np.exp(-total)[:, :, None] * self.transition.T, np.stack([caught, spawned], axis=-1)
