"""A population by age or by length through its fitted years, and what it would do under a constant F."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import casadi as ca

from assess.assessment.arrays import Array, Matrix
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.population.dynamics import Spawning, Structure, baranov_catch, run_years


@dataclass(frozen=True)
class Sex:
    """One sex's schedules. Matrices are class by year unless they say otherwise."""

    name: str
    mean_length: Matrix  # by class
    key: Matrix  # length by class
    weight: Matrix  # by class
    catch_weight: Matrix
    natural_mortality: Matrix
    selectivity: dict[str, Matrix]  # by gear
    full_fishing_mortality: Matrix  # by year; multiplies the fleet's selectivity
    recruit_ratio: Matrix  # recruits for each one of the spawning sex

    @cached_property
    def fishing_mortality(self) -> Matrix:
        return self.selectivity[FLEET] * ca.repmat(self.full_fishing_mortality.T, self.weight.numel(), 1)

    @cached_property
    def total_mortality(self) -> Matrix:
        return self.fishing_mortality + self.natural_mortality


@dataclass(frozen=True)
class StructuredPopulation:
    """The spawning sex comes last. Recruits and F are reported for that sex."""

    sexes: list[Sex]
    numbers: list[Matrix]  # on 1 January
    recruits: Matrix
    spawning: Spawning
    projected_structure: Structure
    per_recruit_timing: float
    scenarios_scale_females_only: bool = False
    more_columns: dict[str, Matrix] = field(default_factory=dict)  # of the trajectory

    @cached_property
    def catch_numbers(self) -> list[Matrix]:
        return [
            baranov_catch(numbers, sex.fishing_mortality, sex.total_mortality)
            for sex, numbers in zip(self.sexes, self.numbers, strict=True)
        ]

    def vulnerable_numbers(self, gear: str, timing_by_year: Array) -> list[Matrix]:
        timing = ca.repmat(ca.DM(timing_by_year).T, self.numbers[0].size1(), 1)
        # Only the spawning sex has a maturity, so the males take its share in each class.
        mature = ca.repmat(self.spawning.output / self.sexes[-1].weight, 1, len(timing_by_year))
        return [
            numbers * ca.exp(-timing * sex.total_mortality) * sex.selectivity.get(gear, mature)
            for sex, numbers in zip(self.sexes, self.numbers, strict=True)
        ]

    def biomass(self, numbers_by_sex: list[Matrix]) -> Matrix:
        """A column over years, all sexes together."""
        return sum(numbers.T @ sex.weight for sex, numbers in zip(self.sexes, numbers_by_sex, strict=True))

    def landed(self, catch_by_sex: list[Matrix]) -> Matrix:
        return sum(numbers.T @ sex.catch_weight for sex, numbers in zip(self.sexes, catch_by_sex, strict=True))

    def trajectory(self) -> dict[str, Matrix]:
        spawner = self.sexes[-1]
        return {
            "total_biomass_t": self.biomass(self.numbers),
            "spawning_biomass_t": self.spawning.biomass(self.numbers[-1], spawner.total_mortality).T,
            "recruits_millions": self.recruits,
            "fishing_mortality": spawner.full_fishing_mortality,
            **self.more_columns,
        }

    def unfished_recruits(self) -> Matrix:
        return self.spawning.unfished_recruits

    def unfished_spawning_biomass(self) -> Matrix:
        return self.spawning.unfished_biomass()

    def recruit_multiples(self) -> Matrix:
        expected = self.spawning.expected_recruits(self.numbers[-1], self.sexes[-1].total_mortality)
        return self.recruits[1:] / expected.T[:-1]

    def never_fished(self) -> "StructuredPopulation":
        """With the same deviations, about the curve at its own spawning biomass."""
        spawner = replace(self.sexes[-1], full_fishing_mortality=ca.DM.zeros(self.recruits.numel()))
        spawning, multipliers = self.spawning, self.recruits[1:]
        if spawning.has_constant_recruits:
            spawning = replace(spawning, unfished_recruits=1)
        else:
            multipliers = self.recruit_multiples()
        numbers, _ = run_years(
            [self.numbers[-1][:, 0]], [spawner.total_mortality], [multipliers], spawning, spawning.structure
        )
        return replace(self, sexes=[spawner], numbers=numbers, more_columns={})

    def spawning_per_recruit(self, fishing_mortality: Matrix, year: int = -1) -> Matrix:
        """Under the selectivity of that place among the years."""
        spawning = replace(self.spawning, timing=self.per_recruit_timing)
        return spawning.per_recruit(fishing_mortality * self.sexes[-1].selectivity[FLEET][:, year])

    def yield_per_recruit(self, fishing_mortality: Matrix) -> Matrix:
        """Grams of all sexes for each recruit of the spawning one, under the last year's selectivity."""
        catch = []
        for sex in self.sexes:
            fishing = fishing_mortality * sex.selectivity[FLEET][:, -1]
            total = fishing + sex.natural_mortality
            catch.append(baranov_catch(sex.recruit_ratio * self.spawning.structure.survivorship(total), fishing, total))
        return self.landed(catch)

    def project(
        self, fishing_mortality: Matrix, recruitment: Matrix, years: int, refish_last_year: bool, on_curve: bool = True
    ) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        """Catch, spawning biomass, total biomass and recruits, in the last fitted year and the `years` after it.

        The last fitted year keeps its estimated F unless `refish_last_year`. F and `recruitment` are each one number,
        or one for each year that takes it. `recruitment` scales the curve's recruits or, off the curve, R0.
        """
        fishing, multipliers = [], []
        by_year = (fishing_mortality * ca.DM.ones(years + refish_last_year)).T
        spawning = self.spawning if on_curve else replace(self.spawning, steepness=1)
        for sex in self.sexes:
            future = sex.selectivity[FLEET][:, -1] @ by_year
            fishing.append(future if refish_last_year else ca.horzcat(sex.fishing_mortality[:, -1], future))
            unscaled = on_curve and self.scenarios_scale_females_only and sex.name == "male"
            multipliers.append(sex.recruit_ratio * (1 if unscaled else recruitment) * ca.DM.ones(years))
        total = [mortality + sex.natural_mortality for sex, mortality in zip(self.sexes, fishing, strict=True)]
        last = [numbers[:, -1] for numbers in self.numbers]
        numbers, recruits = run_years(last, total, multipliers, spawning, self.projected_structure)
        catch = [baranov_catch(*of_sex) for of_sex in zip(numbers, fishing, total, strict=True)]
        spawners = spawning.biomass(numbers[-1], total[-1]).T
        return self.landed(catch), spawners, self.biomass(numbers), ca.vertcat(self.recruits[-1], recruits)
