"""One simulation: each procedure manages the same true stock, year by year."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.kinds.registry import build_model
from assess.assessment.likelihood.predictions import LANDINGS
from assess.assessment.mse import rules
from assess.assessment.mse.assessor import Assessor
from assess.assessment.mse.design import Conditioned, Design
from assess.assessment.mse.operating import Draw, World
from assess.assessment.mse.record import Record, with_future
from assess.assessment.mse.settings import Procedure, Ramp

# A lognormal cannot fit a catch of zero, so a closure is recorded as this share of the mean landings.
_LEAST_LANDINGS = 0.001
# F is solved from a catch, and its last digits must not decide which side of a limit of 1 it is on.
_DECIMALS = 9
_SCHEMA: dict[str, Any] = {
    "year": pl.Int64,
    **dict.fromkeys(("initial_cba_t", "cba_t", "catch_t", "shortfall_t", "estimated_biomass_ratio"), pl.Float64),
    **dict.fromkeys(("fits", "failed_fits"), pl.Int64),
}


class Laboratory:
    """The graphs of one design, which all its simulations share. It is not for two threads at once."""

    def __init__(self, design: Design) -> None:
        self.design = design
        assessed, cycle = design.assessed, design.settings.cycle
        self.last_real_year = assessed.data.years[-1]
        data = with_future(assessed.data, design.settings.years, cycle.discontinued)
        self.record = Record.until(build_model(assessed.model, data), self.last_real_year)
        self.least_landings = _LEAST_LANDINGS * float(assessed.data.landings["tonnes"].to_numpy().mean())
        self._assessors: dict[int, Assessor] = {}
        self._worlds: dict[str, World] = {}

        # When in the year each term's new observation is at hand. The fleet's samples first serve the initial advice.
        self.timings: dict[str, float] = {}
        self.of_fleet: set[str] = set()
        for term in (term for term, years in self.record.years.items() if years[-1] == data.years[-1]):
            source = term.split("/")[1] if term.startswith("lengths/") else term
            index = assessed.model.indices.get(source)
            if term != LANDINGS:
                self.timings[term] = assessed.arrival(source, cycle) if index else cycle.initial_timing
            if not index or index.selectivity == FLEET:
                self.of_fleet.add(term)

    def assessor(self, last_year: int) -> Assessor:
        if last_year not in self._assessors:
            self._assessors[last_year] = Assessor(self.design, last_year - self.last_real_year)
        return self._assessors[last_year]

    def simulate(
        self, conditioned: Conditioned, simulation: int, parameters: Array, procedures: Sequence[str] = ()
    ) -> pl.DataFrame:
        """A row for each procedure, by default all, and each year from the last real one."""
        if conditioned.key not in self._worlds:
            self._worlds[conditioned.key] = World(self.design, conditioned)
        world = self._worlds[conditioned.key]
        draw = world.draw(simulation, parameters)
        return pl.concat(
            _Fishery(self, world, draw, procedure, conditioned.settings.unreported_t)
            .run()
            .select(
                pl.lit(conditioned.name).alias("operating_model"),
                pl.lit(name).alias("procedure"),
                pl.lit(simulation, pl.Int64).alias("simulation"),
                pl.all(),
            )
            for name, procedure in self.design.settings.procedures.items()
            if name in procedures or not procedures
        )


@dataclass
class _Year:
    year: int
    initial_cba_t: float | None = None
    cba_t: float | None = None
    catch_t: float | None = None
    shortfall_t: float = 0.0
    estimated_biomass_ratio: float | None = None  # by the last assessment whose data ended in this year
    fits: int = 0
    failed_fits: int = 0


@dataclass
class _Fishery:
    laboratory: Laboratory
    world: World
    draw: Draw
    procedure: Procedure
    unreported: float
    rows: dict[int, _Year] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.settings = self.laboratory.design.settings
        self.point: Array = self.draw.point.copy()
        self.fit: WarmStart = self.laboratory.design.first_fit

    @cached_property
    def record(self) -> Record:
        return self.laboratory.record.copy()

    def run(self) -> pl.DataFrame:
        first = self.laboratory.last_real_year
        self.rows = {year: _Year(year) for year in range(first, self.world.years[-1] + 1)}
        if self.procedure.kind == "managed":
            self._manage(list(self.rows)[1:])
        else:
            for year in list(self.rows)[1:]:
                self._fish(year, self._ideal_cba(year))
                self.rows[year].initial_cba_t = self.rows[year].cba_t
        biomass, ratio, fishing = (column[-len(self.rows) :] for column in self.world.state(self.point))
        return pl.DataFrame([vars(row) for row in self.rows.values()], _SCHEMA).with_columns(
            spawning_biomass_t=biomass,
            biomass_ratio=ratio,
            fishing_ratio=(fishing / self.draw.msy_mortality).round(_DECIMALS),
        )

    def _ideal_cba(self, year: int) -> float:
        """Perfect knowledge also knows the unreported catch, and leaves room for it."""
        if self.procedure.kind == "no_fishing":
            self.unreported = 0.0
            return 0.0
        catch = self.world.set_mortality(self.point, year, self.draw.msy_mortality)
        if isinstance(rule := self.settings.rules.get(self.procedure.initial or ""), Ramp):
            share = rules.fishing_ratio(rule, self.world.state(self.point)[1][year - self.world.years[0]])
            catch = self.world.set_mortality(self.point, year, share * self.draw.msy_mortality)
        return max(catch - self.unreported, 0.0)

    def _manage(self, years: list[int]) -> None:
        cycle, timings = self.settings.cycle, self.laboratory.timings
        early = [term for term, timing in timings.items() if timing <= cycle.revised_timing]
        late = [term for term, timing in timings.items() if timing > cycle.initial_timing and term not in early]
        middle = [term for term in timings if term not in early + late]
        initial = self._advise(self.procedure.initial, years[0] - 1, 1, float(self.record.observed(LANDINGS)[-1]))
        for year in years:
            # Until the revision, the fleet fishes at the pace of the initial CBA.
            self.rows[year].initial_cba_t = cba = initial
            landed = self._fish(year, cba)
            self._observe(year, early, cba)
            if self.procedure.revised:
                least = max(self.procedure.revision_floor * cba, cycle.revised_timing * landed)  # already caught
                cba = max(self._advise(self.procedure.revised, year, 0, cba), least)
                landed = self._fish(year, cba)
            self._observe(year, middle, cba)
            if year < years[-1]:
                initial = self._advise(self.procedure.initial, year, 1, cba)
            self._observe(year, late, landed)

    def _fish(self, year: int, cba: float) -> float:
        """Returns the landings that are reported. A shortfall falls on both kinds of catch in proportion."""
        wanted, row = cba + self.unreported, self.rows[year]
        row.cba_t, row.catch_t = cba, self.world.take(self.point, year, wanted)
        row.shortfall_t = wanted - row.catch_t
        return cba * row.catch_t / wanted if wanted else 0.0

    def _observe(self, year: int, terms: list[str], landings: float) -> None:
        """`landings` are the year's as far as is known. A closed fishery gives no samples and no catch rates."""
        least = self.laboratory.least_landings
        self.record.add(LANDINGS, year, max(landings, least), self.world.cvs[LANDINGS])
        seen = [term for term in terms if self.rows[year].cba_t or term not in self.laboratory.of_fleet]
        self.world.observe(self.point, self.draw, year, seen, self.record)

    def _advise(self, rule_name: str | None, year: int, years_ahead: int, standing: float) -> float:
        """With data to `year`. The `standing` CBA stays if the assessment fails."""
        rule = self.settings.rules[str(rule_name)]
        if not isinstance(rule, Ramp):
            surveys = self.record.observed(rule.series)
            if rule.kind == "survey_level":
                return rules.catch_from_survey(rule, float(surveys[-1]))
            return rules.raised_catch(rule, standing, float(surveys[-1]), float(surveys[-2]))
        advice = self.laboratory.assessor(year).advise(self.record, self.fit, rule, years_ahead)
        self.rows[year + years_ahead].fits += 1
        if not advice:
            self.rows[year + years_ahead].failed_fits += 1
            return standing
        self.fit, self.rows[year].estimated_biomass_ratio = advice.fit, advice.biomass_ratio
        return advice.cba_t
