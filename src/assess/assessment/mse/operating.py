"""The true stock of a simulation.

It is the assessment's own model, lengthened by the years projected. Their recruitment deviations are drawn, and each
F is set to take that year's catch, so the model's predictions are the truth and its series' expected values.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.per_recruit import MsyMortality
from assess.assessment.arrays import Array
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.kinds.registry import build_model
from assess.assessment.likelihood.predictions import LANDINGS
from assess.assessment.mse.design import Conditioned, Design, random_stream
from assess.assessment.mse.record import Record, with_future
from assess.assessment.population.builder import RECRUITMENT_DEVIATION


@dataclass(frozen=True)
class Draw:
    """All of one simulation's chance, which every procedure meets alike."""

    point: Array
    msy_mortality: float
    factors: dict[str, Array]  # on each series, by year
    uniforms: dict[str, Array]  # one for each animal measured, by year


class World:
    def __init__(self, design: Design, conditioned: Conditioned) -> None:
        assessed, settings, model = design.assessed, design.settings, conditioned.model
        self._design, self._conditioned = design, conditioned
        data = with_future(assessed.data, settings.years, settings.cycle.discontinued)
        self.years, self._past = data.years, len(assessed.data.years)
        # A model that estimates no deviations still needs a place for those that are drawn.
        varying = model.recruitment.model_copy(update={"deviation_sd": 1.0})
        built = build_model(model.model_copy(update={"recruitment": varying}), data)
        parameters, vector = built.parameters, built.parameters.vector
        self._parameters = parameters
        self._real = Record.until(built, assessed.data.years[-1])

        self._fishing = {year: parameters.places("fishing_mortality", year) for year in self.years}
        self._deviations = [
            parameters.places(RECRUITMENT_DEVIATION.name, year)[0] for year in self.years[self._past - 1 :]
        ]
        self._predicted = {one.name: one.predicted for one in built.series}
        self._predicted |= {one.term: one.predicted for one in built.compositions}
        self._expected = Compiled([vector], list(self._predicted.values()))
        self._landed = Compiled([vector], [self._predicted[LANDINGS]])
        advisor = Advisor(built.population, assessed.advice, self.years, self.years[-1])
        path = built.population.trajectory()
        ratio = advisor.depletion / assessed.advice.msy_depletion
        self._state = Compiled([vector], [path["spawning_biomass_t"], ratio, path["fishing_mortality"]])
        self._msy_mortality = MsyMortality(built.population, vector, assessed.advice)
        self.cvs = {one.name: float(one.observed["cv"][-1]) for one in built.series}
        self.sample_sizes = {one.term: float(one.observed.sample_sizes[-1]) for one in built.compositions}

    def draw(self, simulation: int, parameters: Array) -> Draw:
        conditioned, years, own = self._conditioned, self._design.settings.years, self._conditioned.settings
        stream = partial(random_stream, self._design.settings.seed, simulation)
        point = replace(conditioned.optimum, point=parameters).suited_to(self._parameters).point
        memory, shocks = (
            own.recruitment_autocorrelation,
            stream("recruits").normal(0, conditioned.recruitment_sd, years),
        )
        for before, place, shock in zip(self._deviations, self._deviations[1:], shocks, strict=False):
            point[place] = memory * point[before] + np.sqrt(1 - memory**2) * shock
        factors = {
            name: self._scale(name, point) * np.exp(cv * own.observation_error * stream(name).normal(size=years))
            for name, cv in self.cvs.items()
        }
        uniforms = {term: stream(term).random((years, max(round(size), 1))) for term, size in self.sample_sizes.items()}
        return Draw(point, self._msy_mortality(point), factors, uniforms)

    def _scale(self, series: str, point: Array) -> float:
        """An index that the conditioning omits has no catchability. It gets the one that best matches its past."""
        if series not in self._conditioned.settings.omit_indices:
            return 1.0
        years, cvs = np.array(self._real.years[series]), self._real.cvs[series]
        changes = self._conditioned.model.indices[series].catchability_changes
        since = max((year for year in changes if year <= years[np.isfinite(cvs)][-1]), default=0)
        residuals = np.log(self._real.values[series] / self._all_expected(point)[series][years - self.years[0]])
        return float(np.exp(np.average(residuals, weights=(years >= since) / cvs**2)))

    def _all_expected(self, point: Array) -> dict[str, Array]:
        return dict(zip(self._predicted, self._expected(point), strict=True))

    def set_mortality(self, point: Array, year: int, mortality: float) -> float:
        """Returns the catch. Both sexes get the same F, as in the reports' projections."""
        point[self._fishing[year]] = np.log(mortality) if mortality > 0 else -np.inf
        return float(self._landed(point)[0][year - self.years[0]])

    def take(self, point: Array, year: int, tonnes: float) -> float:
        """Sets the year's F, and returns the catch: less than `tonnes` if the highest F cannot take them."""
        highest = self._design.settings.cycle.highest_fishing_mortality
        if (most := self.set_mortality(point, year, highest)) <= tonnes:
            return most
        mortality = brentq(lambda trial: self.set_mortality(point, year, trial) - tonnes, 0, highest, xtol=1e-12)
        self.set_mortality(point, year, mortality)
        return tonnes

    def state(self, point: Array) -> list[Array]:
        """Spawning biomass, BD/BD_RMS and F, by year."""
        return [column.copy() for column in self._state(point)]

    def observe(self, point: Array, draw: Draw, year: int, terms: list[str], record: Record) -> None:
        expected, step = self._all_expected(point), year - self.years[self._past]
        for term in terms:
            if term in self.cvs:
                value = expected[term][year - self.years[0]] * draw.factors[term][step]
                record.add(term, year, value, self.cvs[term])
                continue
            shares = expected[term].reshape(len(record.years[term]), -1)[record.years[term].index(year)]
            if self._conditioned.settings.observation_error:
                # By inversion, so that two procedures with nearly the same stock get nearly the same sample.
                bins = np.searchsorted(np.cumsum(shares)[:-1], draw.uniforms[term][step])
                shares = np.bincount(bins, minlength=len(shares)) / len(bins)
            record.add(term, year, shares * self.sample_sizes[term])
