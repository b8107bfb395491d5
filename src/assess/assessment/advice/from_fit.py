"""The advice tables of a fitted population, each figure with its delta-method error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import casadi as ca
import polars as pl

from assess.assessment.advice.catch_effects import catch_effects
from assess.assessment.advice.catch_options import (
    CatchOptionSettings,
    cba_options,
    stated_options,
    with_overfishing_risk,
    with_quota_change,
)
from assess.assessment.advice.cba import risk_table
from assess.assessment.advice.per_recruit import HIGHEST_F, reference_mortalities
from assess.assessment.advice.population import Population
from assess.assessment.advice.projection import Projector
from assess.assessment.advice.recruitment import Recruitment, mean_over, years_of
from assess.assessment.advice.settings import (
    CURRENT_F,
    MEAN_RECRUITMENT,
    NO_FISHING,
    RECENT_RECRUITMENT,
    AdviceSettings,
    RecruitsOf,
    RecruitsOver,
)
from assess.assessment.advice.status import classify, outlook, probabilities, with_zone
from assess.assessment.advice.trends import RECENT_YEARS
from assess.assessment.arrays import Matrix
from assess.assessment.fitting.uncertainty import Estimates, with_sd
from assess.errors import Refusal


@dataclass(frozen=True)
class Advisor:
    population: Population
    settings: AdviceSettings
    years: list[int]
    advised_year: int  # the last fitted year, or the one after it
    spr_target_variance: float = 0.0
    selectivity_changes: Sequence[int] = ()  # the fleet's

    def __post_init__(self) -> None:
        for name, level in self.settings.recruitment_levels.items():
            if isinstance(level, RecruitsOf) and level.year not in self.years:
                raise Refusal(
                    f"advice.{name}_recruitment is that of {level.year}, but the data run from {self.years[0]} to "
                    f"{self.years[-1]}. Name one of those years, or give a multiple of the mean."
                )
            if isinstance(level, RecruitsOver):
                years_of(level, self.years, f"advice.{'base' if name == MEAN_RECRUITMENT else name}_recruitment")

    def tables(self, estimates: Estimates, recent_years: int = RECENT_YEARS) -> dict[str, pl.DataFrame]:
        """`cba` is before any deduction."""
        settings = self.settings
        earlier = self._earlier_msy_mortalities(estimates)
        solved, estimates = reference_mortalities(
            self.population, estimates, settings.strategies, self.spr_target_variance
        )
        mortalities = self.adopted(solved)
        trajectory, unfished = self._trajectory, self._unfished_by_year
        points = {
            "b0_t": unfished[-1],
            "b_msy_t": settings.msy_depletion * unfished[-1],
            "b_limit_t": settings.zones.depleted_below * settings.msy_depletion * unfished[-1],
            "f_msy": mortalities[settings.msy_strategy],
        }
        targets = ca.vertcat(*earlier, ca.repmat(points["f_msy"], len(self.years) - len(earlier)))
        ratios = {
            "depletion": self.depletion,
            "biomass_ratio": trajectory["spawning_biomass_t"] / (settings.msy_depletion * unfished),
            "fishing_ratio": trajectory["fishing_mortality"] / targets,
        }
        dynamic = {
            "unfished_spawning_biomass_t": self._dynamic_b0,
            "rpr": trajectory["spawning_biomass_t"] / self._dynamic_b0,
        }
        recent_years = min(recent_years, len(self.years) - 1)
        levels = self.recruitment_levels(recent_years)
        others = {NO_FISHING: ca.MX(0), CURRENT_F: trajectory["fishing_mortality"][-1]}
        cases, projected = self._projections(mortalities | others, levels)
        *yearly, points_found, projected_found = estimates.with_errors(trajectory, ratios, dynamic, points, projected)
        trajectory_table, status, dynamic_table = (
            pl.DataFrame({"year": self.years}).hstack(with_sd(found)) for found in yearly
        )

        status = classify(status, settings.zones)
        if earlier:
            status = status.with_columns(f_msy=estimates.values({"f_msy": targets})["f_msy"].ravel())
        projections = with_zone(cases.hstack(with_sd(projected_found)), settings.zones)
        advised = projections.filter(
            pl.col("strategy").is_in(list(mortalities)),
            pl.col("recruitment") != RECENT_RECRUITMENT,
            year=self.advised_year,
        ).rename({"catch_t": "cba_mean_t", "catch_t_sd": "cba_sd_t"})
        at_mean = advised.filter(recruitment=MEAN_RECRUITMENT)
        adopted, computed = (
            [value.item() for value in estimates.values(group).values()] for group in (mortalities, solved)
        )
        # Within the year, the recruits are already estimated.
        by_recruitment = settings.cba_by_recruitment and self.advised_year > self.years[-1]
        tables = {
            "trajectory": trajectory_table,
            "dynamic_b0": dynamic_table,
            "reference_points": pl.DataFrame(
                [(name, found.value.item(), found.sd.item()) for name, found in points_found.items()],
                schema=["name", "value", "sd"],
                orient="row",
            ),
            "status": status,
            "status_probabilities": probabilities(status, settings.zones),
            "strategies": at_mean.select(
                "strategy",
                spr=pl.Series(settings.strategies.values()),
                fishing_mortality=pl.Series(adopted),
                cba_mean_t="cba_mean_t",
                cba_sd_t="cba_sd_t",
                spr_fishing_mortality=pl.Series(computed),
            ),
            "cba": risk_table(advised if by_recruitment else at_mean, settings.risks),
            "projections": projections,
            "recruitment_levels": self._level_table(estimates, levels, recent_years),
        }
        if by_recruitment:
            tables["outlook"] = outlook(advised.filter(strategy=settings.msy_strategy), settings.zones)
        return tables

    def recruitment_levels(self, recent_years: int) -> dict[str, Recruitment]:
        levels = {name: self._recruitment(level) for name, level in self.settings.recruitment_levels.items()}
        recent = self.population.recruit_multiples()[-min(recent_years, len(self.years) - 1) :]
        return levels | {RECENT_RECRUITMENT: Recruitment(ca.sum1(recent) / recent.numel())}

    def _level_table(self, estimates: Estimates, levels: dict[str, Recruitment], recent_years: int) -> pl.DataFrame:
        unfished = self.population.unfished_recruits()
        multiples = estimates.values({name: one.multiple for name, one in levels.items()} | {"unfished": unfished})
        recruits = multiples.pop("unfished").item()
        table = pl.DataFrame(
            {"recruitment": name, "multiple": one.item(), "recruits_millions": one.item() * recruits}
            for name, one in multiples.items()
        ).with_columns(years=pl.when(recruitment=RECENT_RECRUITMENT).then(pl.lit(recent_years, pl.Int64)))
        spans = {name: one for name, one in self.settings.recruitment_levels.items() if isinstance(one, RecruitsOver)}
        if not spans:
            return table
        [found] = estimates.with_errors({name: levels[name].multiple * unfished for name in spans})
        rows = [(name, *span.limits(self.years[-1]), found[name].sd.item()) for name, span in spans.items()]
        more = pl.DataFrame(rows, ["recruitment", "first_year", "last_year", "recruits_millions_sd"], orient="row")
        return table.join(more, on="recruitment", how="left", maintain_order="left")

    def catch_options(
        self,
        estimates: Estimates,
        tables: Mapping[str, pl.DataFrame],
        known: Mapping[str, float],
        own: CatchOptionSettings,
    ) -> pl.DataFrame:
        settings, zones = self.settings, self.settings.zones
        options = [*stated_options(known, own), *cba_options(tables["cba"], settings.msy_strategy)]
        targets = tables["reference_points"].filter(name="f_msy")["value"].item(), settings.msy_depletion
        limits = {
            "probability_overexploited": zones.overexploited_below * settings.msy_depletion,
            "probability_depleted": zones.depleted_below * settings.msy_depletion,
        }
        effects = catch_effects(self.projector, estimates, options, own, targets, limits)
        return with_quota_change(with_overfishing_risk(effects, tables["strategies"], settings.msy_strategy), known)

    def _earlier_msy_mortalities(self, estimates: Estimates) -> list[Matrix]:
        """For each year before the fleet's last block, under its own selectivity."""
        settings, found = self.settings, list[Matrix]()
        if settings.history_under_last_selectivity or settings.msy_strategy in settings.fixed_mortalities:
            return found
        for change in self.selectivity_changes:
            target = {settings.msy_strategy: settings.msy_spr}
            try:
                [mortality] = reference_mortalities(self.population, estimates, target, 0.0, len(found))[0].values()
            except Refusal:
                mortality = ca.MX(HIGHEST_F)  # that gear could hardly overfish
            found += [mortality] * (self.years.index(change) - len(found))
        return found

    def advised(self, estimates: Estimates) -> Matrix:
        """The mean CBA at F_RMS, and the last year's BD/BD_RMS and F/F_RMS."""
        name = self.settings.msy_strategy
        solved, _ = reference_mortalities(self.population, estimates, {name: self.settings.msy_spr}, 0.0)
        mortality, last = self.adopted(solved)[name], self._trajectory["fishing_mortality"][-1]
        return ca.vertcat(
            self.advised_catch(mortality), self.last_depletion / self.settings.msy_depletion, last / mortality
        )

    def headline(self, estimates: Estimates) -> pl.DataFrame:
        """One row: the last year's status, and the CBA at F_RMS before deductions, at the lowest risk advised."""
        settings, name = self.settings, self.settings.msy_strategy
        solved, estimates = reference_mortalities(
            self.population, estimates, {name: settings.msy_spr}, self.spr_target_variance
        )
        mortality = self.adopted(solved)[name]
        catch = estimates.with_errors({"cba": self.advised_catch(mortality)})[0]["cba"]
        moments = pl.DataFrame({"strategy": name, "cba_mean_t": catch.value, "cba_sd_t": catch.sd})
        last = (
            self.history(estimates)
            .tail(1)
            .select(
                "spawning_biomass_t",
                "depletion",
                biomass_ratio=pl.col("depletion") / settings.msy_depletion,
                fishing_ratio=pl.col("fishing_mortality") / estimates.values({"f": mortality})["f"].item(),
                cba_mean_t=catch.value.item(),
                cba_t=risk_table(moments, settings.advised_risks[:1])["cba_t"],
            )
        )
        return classify(last, settings.zones)

    def advised_catch(self, mortality: Matrix, recruitment: Recruitment | Matrix = 1.0) -> Matrix:
        return self.projector.catch(mortality, recruitment)

    def recent_recruitment(self, years: int) -> Matrix:
        """The mean of that many years before the last, as a multiple of R0."""
        recruits = self._trajectory["recruits_millions"][max(len(self.years) - 1 - years, 0) : -1]
        return ca.sum1(recruits) / recruits.numel() / self.population.unfished_recruits()

    @property
    def depletion(self) -> Matrix:
        return self._trajectory["spawning_biomass_t"] / self._unfished_by_year

    @property
    def last_depletion(self) -> Matrix:
        return self.depletion[-1]

    def depletion_after(self, mortality: Matrix, years: int, recruitment: Matrix) -> Matrix:
        """BD/B0 after that many years of a constant F."""
        spawning = self.projector.project(mortality, recruitment, years).spawning_biomass
        return spawning[-1] / self.projector.unfished(recruitment, years)[-1]

    def strategies(self, estimates: Estimates) -> pl.DataFrame:
        """The F that each SPR target solves to, and each strategy's mean CBA, without errors."""
        solved, _ = reference_mortalities(self.population, estimates, self.settings.strategies, 0.0)
        catches = [self.advised_catch(mortality) for mortality in self.adopted(solved).values()]
        values = estimates.values(
            {"spr_fishing_mortality": ca.vertcat(*solved.values()), "cba_mean_t": ca.vertcat(*catches)}
        )
        return pl.DataFrame({"strategy": list(solved)} | {name: column.ravel() for name, column in values.items()})

    def history(self, estimates: Estimates) -> pl.DataFrame:
        """The trajectory and the depletion, without errors."""
        values = estimates.values(self._trajectory | {"depletion": self.depletion})
        return pl.DataFrame({"year": self.years} | {name: column.ravel() for name, column in values.items()})

    @cached_property
    def _trajectory(self) -> dict[str, Matrix]:
        return self.population.trajectory()

    @cached_property
    def projector(self) -> Projector:
        span, is_dynamic = self.settings.base_recruitment, self.settings.unfished_biomass == "dynamic"
        base = mean_over(self.population, self.years, span) if span else Recruitment()
        return Projector(self.population, self.advised_year == self.years[-1], is_dynamic, base=base)

    @cached_property
    def _dynamic_b0(self) -> Matrix:
        return self.projector.never_fished.trajectory()["spawning_biomass_t"]

    @cached_property
    def _unfished_by_year(self) -> Matrix:
        if self.settings.unfished_biomass == "dynamic":
            return self._dynamic_b0
        return ca.repmat(self.population.unfished_spawning_biomass(), len(self.years), 1)

    def adopted(self, solved: dict[str, Matrix]) -> dict[str, Matrix]:
        fixed = self.settings.fixed_mortalities
        return {name: ca.MX(fixed[name]) if name in fixed else mortality for name, mortality in solved.items()}

    def _recruitment(self, level: float | RecruitsOf | RecruitsOver) -> Recruitment:
        if isinstance(level, RecruitsOver):
            return mean_over(self.population, self.years, level)
        if not isinstance(level, RecruitsOf):
            return self.projector.level(level)
        recruits = self._trajectory["recruits_millions"][self.years.index(level.year)]
        return Recruitment(recruits / self.population.unfished_recruits())

    def _projections(
        self, mortalities: dict[str, Matrix], levels: dict[str, Recruitment]
    ) -> tuple[pl.DataFrame, dict[str, Matrix]]:
        """A row for each F, recruitment level and year, and the columns that go beside those rows."""
        settings, horizon = self.settings, self.settings.projection_years
        cases = [
            *product(settings.strategies, settings.recruitment_levels),
            (settings.msy_strategy, RECENT_RECRUITMENT),
            *product((NO_FISHING, CURRENT_F), [MEAN_RECRUITMENT]),
        ]
        paths = [self.projector.project(mortalities[name], levels[level], horizon) for name, level in cases]
        ahead = {name: self.projector.unfished(level, horizon) for name, level in levels.items()}
        spawning, unfished = (
            ca.vertcat(*(one.spawning_biomass for one in paths)),
            ca.vertcat(*(ahead[level] for _, level in cases)),
        )
        rows = [(*case, self.years[-1] + step) for case in cases for step in range(horizon + 1)]
        return pl.DataFrame(rows, schema=["strategy", "recruitment", "year"], orient="row"), {
            "catch_t": ca.vertcat(*(one.catch for one in paths)),
            "spawning_biomass_t": spawning,
            "biomass_ratio": spawning / (settings.msy_depletion * unfished),
        }
