"""A population from year to year, by age or by length. Numbers are millions, weights grams, biomass tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import casadi as ca

from assess.assessment.arrays import Matrix


class Structure(Protocol):
    def advance(self, numbers: Matrix, survival: Matrix, recruits: Matrix) -> Matrix:
        """The numbers in each class one year later."""

    def survivorship(self, total_mortality: Matrix) -> Matrix:
        """The equilibrium numbers in each class from one recruit a year."""


def baranov_catch(numbers: Matrix, fishing_mortality: Matrix, total_mortality: Matrix) -> Matrix:
    return numbers * fishing_mortality / total_mortality * (1 - ca.exp(-total_mortality))


def recruits_at(depletion: Matrix, unfished_recruits: Matrix, steepness: Matrix) -> Matrix:
    """Beverton and Holt's curve, in terms of steepness."""
    return unfished_recruits * 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


@dataclass(frozen=True)
class Spawning:
    """How the spawning sex's numbers become spawning biomass, and that becomes recruits."""

    output: Matrix  # mature weight in each class
    timing: float
    natural_mortality: Matrix
    unfished_recruits: Matrix
    steepness: Matrix
    structure: Structure

    @property
    def has_constant_recruits(self) -> bool:
        return isinstance(self.steepness, int | float) and self.steepness == 1

    def biomass(self, numbers: Matrix, total_mortality: Matrix) -> Matrix:
        return self.output.T @ (numbers * ca.exp(-self.timing * total_mortality))

    def per_recruit(self, fishing_mortality: Matrix) -> Matrix:
        total_mortality = fishing_mortality + self.natural_mortality
        return self.biomass(self.structure.survivorship(total_mortality), total_mortality)

    def unfished_biomass(self) -> Matrix:
        return self._unfished_biomass

    @cached_property
    def _unfished_biomass(self) -> Matrix:
        return self.unfished_recruits * self.per_recruit(ca.DM.zeros(self.output.numel()))

    def expected_recruits(self, numbers: Matrix, total_mortality: Matrix) -> Matrix:
        """Next year's."""
        depletion = self.biomass(numbers, total_mortality) / self.unfished_biomass()
        return recruits_at(depletion, self.unfished_recruits, self.steepness)


def run_years(
    first: Sequence[Matrix],
    total_mortality: Sequence[Matrix],
    multipliers: Sequence[Matrix],
    spawning: Spawning,
    structure: Structure,
) -> tuple[list[Matrix], Matrix]:
    """Each sex's numbers by class and year, and the spawning sex's recruits from the second year on.

    The first three arguments list the sexes, the spawning one last. A sex's recruits in year t + 1 are the expected
    recruits times its t-th multiplier.
    """
    numbers = [[start] for start in first]
    # Splitting once keeps the gradient's cost linear in years; indexing each column would not.
    survival = [ca.horzsplit(ca.exp(-mortality)) for mortality in total_mortality]
    if spawning.has_constant_recruits:
        # The recruits are known beforehand, which spares a product for each sex and year.
        recruits = [spawning.unfished_recruits * multiplier for multiplier in multipliers]
        for history, of_years, entering in zip(numbers, survival, recruits, strict=True):
            for surviving, arriving in zip(of_years, ca.vertsplit(entering), strict=False):
                history.append(structure.advance(history[-1], surviving, arriving))
        return [ca.horzcat(*history) for history in numbers], recruits[-1]
    scale = [ca.vertsplit(multiplier) for multiplier in multipliers]
    expected = []
    for year, spawner_mortality in enumerate(ca.horzsplit(total_mortality[-1])[:-1]):
        expected.append(spawning.expected_recruits(numbers[-1][year], spawner_mortality))
        for sex, history in enumerate(numbers):
            history.append(structure.advance(history[year], survival[sex][year], expected[year] * scale[sex][year]))
    return [ca.horzcat(*history) for history in numbers], ca.vertcat(*expected) * multipliers[-1]
