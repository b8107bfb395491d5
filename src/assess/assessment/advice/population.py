"""What reference points, projections and catch options need from a fitted model."""

from typing import Protocol

from assess.assessment.arrays import Matrix


class Population(Protocol):
    def trajectory(self) -> dict[str, Matrix]:
        """The columns of the trajectory table, each over the fitted years."""

    def unfished_recruits(self) -> Matrix: ...

    def recruit_multiples(self) -> Matrix:
        """From the second year on, each year's recruits over those that the stock-recruit curve expects."""

    def never_fished(self) -> "Population":
        """With the same first year and the same deviations of recruitment, and no fishing."""

    def unfished_spawning_biomass(self) -> Matrix: ...

    def spawning_per_recruit(self, fishing_mortality: Matrix, year: int = -1) -> Matrix: ...

    def project(
        self, fishing_mortality: Matrix, recruitment: Matrix, years: int, refish_last_year: bool, on_curve: bool = True
    ) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        """Catch, spawning biomass, total biomass and recruits, in the last fitted year and the `years` after it."""
