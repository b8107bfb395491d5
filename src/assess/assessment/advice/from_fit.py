"""The advice tables of a fitted population, each figure with its delta-method error."""

from dataclasses import dataclass
from itertools import product

import casadi as ca
import polars as pl

from assess.assessment.advice.cba import risk_table, with_discard_deduction
from assess.assessment.advice.per_recruit import reference_mortalities
from assess.assessment.advice.population import Population
from assess.assessment.advice.settings import MEAN_RECRUITMENT, AdviceSettings
from assess.assessment.advice.status import classify, probabilities, with_zone
from assess.assessment.arrays import Matrix
from assess.assessment.fitting.uncertainty import Estimate, Estimates


@dataclass(frozen=True)
class Advisor:
    population: Population
    settings: AdviceSettings
    years: list[int]
    advised_year: int  # the last fitted year, or the one after it
    spr_target_variance: float = 0.0

    def tables(self, estimates: Estimates) -> dict[str, pl.DataFrame]:
        settings = self.settings
        mortalities, estimates = reference_mortalities(
            self.population, estimates, settings.strategies, self.spr_target_variance
        )
        trajectory = self.population.trajectory()
        unfished = self.population.unfished_spawning_biomass()
        points = {
            "b0_t": unfished,
            "b_msy_t": settings.msy_depletion * unfished,
            "b_limit_t": settings.zones.depleted_below * settings.msy_depletion * unfished,
            "f_msy": mortalities[settings.msy_strategy],
        }
        ratios = {
            "depletion": trajectory["spawning_biomass_t"] / unfished,
            "biomass_ratio": trajectory["spawning_biomass_t"] / points["b_msy_t"],
            "fishing_ratio": trajectory["fishing_mortality"] / points["f_msy"],
        }
        cases, projected = self._projections(mortalities, points["b_msy_t"])
        trajectory_found, points_found, ratios_found, mortalities_found, projected_found = estimates.with_errors(
            trajectory, points, ratios, mortalities, projected
        )

        by_year = pl.DataFrame({"year": self.years})
        status = classify(by_year.hstack(_with_sd(ratios_found)), settings.zones)
        projections = with_zone(cases.hstack(_with_sd(projected_found)), settings.zones)
        strategies = projections.filter(recruitment=MEAN_RECRUITMENT, year=self.advised_year).select(
            "strategy",
            spr=pl.Series(settings.strategies.values()),
            fishing_mortality=pl.Series([found.value.item() for found in mortalities_found.values()]),
            cba_mean_t="catch_t",
            cba_sd_t="catch_t_sd",
        )
        return {
            "trajectory": by_year.hstack(_with_sd(trajectory_found)),
            "reference_points": pl.DataFrame(
                [(name, found.value.item(), found.sd.item()) for name, found in points_found.items()],
                schema=["name", "value", "sd"],
                orient="row",
            ),
            "status": status,
            "status_probabilities": probabilities(status, settings.zones),
            "strategies": strategies,
            "cba": with_discard_deduction(risk_table(strategies, settings.risks), settings.discard_rate),
            "projections": projections,
        }

    def headline(self, estimates: Estimates) -> dict[str, float]:
        """The few figures by which two optima are compared, without errors."""
        mortalities, _ = reference_mortalities(self.population, estimates, {"F_RMS": self.settings.msy_spr}, 0.0)
        spawning = self.population.trajectory()["spawning_biomass_t"][-1]
        catch, _ = self._project(mortalities["F_RMS"], 1.0, 1)
        values = estimates.values(
            {
                "spawning_biomass_t": spawning,
                "depletion": spawning / self.population.unfished_spawning_biomass(),
                "cba_mean_t": catch[self.advised_year - self.years[-1]],
            }
        )
        return {name: value.item() for name, value in values.items()}

    def _projections(
        self, mortalities: dict[str, Matrix], target_biomass: Matrix
    ) -> tuple[pl.DataFrame, dict[str, Matrix]]:
        """A row for each strategy, recruitment level and year, and the columns that go beside those rows."""
        levels, horizon = self.settings.recruitment_levels, self.settings.projection_years
        cases = list(product(mortalities, levels))
        paths = [self._project(mortalities[strategy], levels[level], horizon) for strategy, level in cases]
        catch, spawning = (ca.vertcat(*column) for column in zip(*paths, strict=True))
        rows = [(*case, self.years[-1] + ahead) for case in cases for ahead in range(horizon + 1)]
        return pl.DataFrame(rows, schema=["strategy", "recruitment", "year"], orient="row"), {
            "catch_t": catch,
            "spawning_biomass_t": spawning,
            "biomass_ratio": spawning / target_biomass,
        }

    def _project(self, mortality: Matrix, recruitment: float, years: int) -> tuple[Matrix, Matrix]:
        return self.population.project(mortality, recruitment, years, self.advised_year == self.years[-1])


def _with_sd(estimates: dict[str, Estimate]) -> pl.DataFrame:
    return pl.DataFrame(
        [
            column
            for name, estimate in estimates.items()
            for column in (pl.Series(name, estimate.value), pl.Series(f"{name}_sd", estimate.sd))
        ]
    )
