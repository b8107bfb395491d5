"""The one way in which a fitted stock is advanced, for the CBA, the catch options and every projection."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import casadi as ca

from assess.assessment.advice.population import Population
from assess.assessment.advice.recruitment import Recruitment
from assess.assessment.arrays import Matrix


@dataclass(frozen=True)
class Projection:
    """Columns over the last fitted year, and the years after it."""

    catch: Matrix
    spawning_biomass: Matrix
    total_biomass: Matrix
    recruits: Matrix


class CatchRule(Protocol):
    """Which projected catch a quota stands for."""

    @property
    def years(self) -> int:
        """How many it needs, from the year advised."""

    def catch(self, projection: Projection, advised: int) -> Matrix: ...


class YearAdvised:
    years = 1

    def catch(self, projection: Projection, advised: int) -> Matrix:
        return projection.catch[advised]


@dataclass(frozen=True)
class Projector:
    """Where a recruitment is a plain number, or one for each year, it is a multiple of the `base`."""

    population: Population
    refishes: bool  # the year advised is the last fitted one
    is_dynamic: bool = False  # B0 is that of the same stock, never fished
    rule: CatchRule = field(default_factory=YearAdvised)
    base: Recruitment = field(default_factory=Recruitment)

    @property
    def advised(self) -> int:
        """The place of the year advised in a projection."""
        return int(not self.refishes)

    def project(self, mortality: Matrix, recruitment: Recruitment | Matrix, years: int) -> Projection:
        """`mortality` is one F, or one for each year from the year advised."""
        level = self.level(recruitment)
        return Projection(*self.population.project(mortality, level.multiple, years, self.refishes, level.on_curve))

    def level(self, recruitment: Recruitment | Matrix) -> Recruitment:
        if isinstance(recruitment, Recruitment):
            return recruitment
        return Recruitment(recruitment * self.base.multiple, self.base.on_curve)

    def catch(self, mortality: Matrix, recruitment: Recruitment | Matrix = 1.0) -> Matrix:
        projection = self.project(mortality, recruitment, max(1, self.advised + self.rule.years - 1))
        return self.rule.catch(projection, self.advised)

    def unfished(self, recruitment: Recruitment | Matrix, years: int) -> Matrix:
        """B0 in each year of a projection."""
        if self.is_dynamic:
            level = self.level(recruitment)
            return self.never_fished.project(0, level.multiple, years, False, level.on_curve)[1]
        return ca.repmat(self.population.unfished_spawning_biomass(), years + 1, 1)

    @cached_property
    def never_fished(self) -> Population:
        return self.population.never_fished()
