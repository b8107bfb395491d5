"""Age-structured dynamics. Ages run down the rows; numbers are millions, weights grams, biomass tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import casadi as ca
import numpy as np

from assess.assessment.arrays import Matrix


@cache
def _ageing(ages: int) -> Matrix:
    """Moves each age up by one; the last keeps its own survivors."""
    moves = np.eye(ages, k=-1)
    moves[-1, -1] = 1
    return ca.sparsify(ca.DM(moves))


def advance(numbers: Matrix, survival: Matrix, recruits: Matrix) -> Matrix:
    """The numbers at age one year later."""
    ages = numbers.numel()
    return ca.vertcat(recruits, _ageing(ages)[1:, :] @ (numbers * survival))


def survivorship(total_mortality: Matrix, plus_group: str) -> Matrix:
    """Equilibrium numbers at age from one recruit.

    `survivors_only` is IFOP's langostino program: it omits the animals that enter the last age that year.
    """
    ages = total_mortality.numel()
    reaching = ca.exp(-(ca.DM(np.tri(ages, k=-1)) @ total_mortality))
    last_survival = ca.exp(-total_mortality[-1])
    accumulation = (last_survival if plus_group == "survivors_only" else 1) / (1 - last_survival)
    return ca.vertcat(reaching[:-1], reaching[-1] * accumulation)


def baranov_catch(numbers: Matrix, fishing_mortality: Matrix, total_mortality: Matrix) -> Matrix:
    return numbers * fishing_mortality / total_mortality * (1 - ca.exp(-total_mortality))


@dataclass(frozen=True)
class Spawning:
    """How the spawning sex's numbers become spawning biomass, and that becomes recruits."""

    output: Matrix  # mature weight at age
    timing: float
    natural_mortality: Matrix
    unfished_recruits: Matrix
    steepness: float
    plus_group: str

    def biomass(self, numbers: Matrix, total_mortality: Matrix) -> Matrix:
        return self.output.T @ (numbers * ca.exp(-self.timing * total_mortality))

    def per_recruit(self, fishing_mortality: Matrix) -> Matrix:
        total_mortality = fishing_mortality + self.natural_mortality
        return self.biomass(survivorship(total_mortality, self.plus_group), total_mortality)

    def unfished_biomass(self) -> Matrix:
        return self.unfished_recruits * self.per_recruit(ca.DM.zeros(self.output.numel()))

    def expected_recruits(self, numbers: Matrix, total_mortality: Matrix) -> Matrix:
        """Next year's recruits, by Beverton and Holt's curve in terms of steepness."""
        if self.steepness == 1:
            return self.unfished_recruits
        depletion = self.biomass(numbers, total_mortality) / self.unfished_biomass()
        steepness = self.steepness
        return self.unfished_recruits * 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


def run_years(
    first: Sequence[Matrix],
    total_mortality: Sequence[Matrix],
    multipliers: Sequence[Matrix],
    spawning: Spawning,
) -> list[Matrix]:
    """Numbers at age by year, from the first year's. Each argument lists the sexes, the spawning one last.

    A sex's recruits in year t + 1 are the expected recruits times its t-th multiplier.
    """
    numbers = [[start] for start in first]
    # Splitting once keeps the gradient's cost linear in years; indexing each column would not.
    survival = [ca.horzsplit(ca.exp(-mortality)) for mortality in total_mortality]
    scale = [ca.vertsplit(multiplier) for multiplier in multipliers]
    for year, spawner_mortality in enumerate(ca.horzsplit(total_mortality[-1])[:-1]):
        expected = spawning.expected_recruits(numbers[-1][year], spawner_mortality)
        for sex, history in enumerate(numbers):
            history.append(advance(history[year], survival[sex][year], expected * scale[sex][year]))
    return [ca.horzcat(*history) for history in numbers]
