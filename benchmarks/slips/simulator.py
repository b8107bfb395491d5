"""A true stock's history, without errors of observation. Numbers are millions, weights grams, biomass tonnes."""

from dataclasses import dataclass

import numpy as np

from .biology import Sex, sexes_of
from .stocks import FISHING, PRODUCTION, Stock

SPAWNING_TIMING = 0.6
TIMING = {"survey": 0.25, "cpue": 0.5}
GEAR = {"survey": "survey", "cpue": "fleet"}
TARGET_SPR = 0.45
_EARLIER_YEARS = 30


@dataclass(frozen=True)
class Truth:
    stock: Stock
    sexes: list[Sex]
    unfished_millions: float
    fishing: np.ndarray
    numbers: np.ndarray  # year by sex by class, in January

    @property
    def mortality(self) -> np.ndarray:
        return np.array([[sex.mortality(fishing) for sex in self.sexes] for fishing in self.fishing])

    @property
    def last_spawning_t(self) -> float:
        return _spawning(self.sexes[-1], self.numbers[-1, -1], self.fishing[-1])

    def caught(self) -> np.ndarray:
        total, natural = self.mortality, self.stock.life.natural_mortality
        return self.numbers * (1 - natural / total) * (1 - np.exp(-total))

    def seen_by(self, index: str) -> np.ndarray:
        selectivity = np.array([sex.selectivity[GEAR[index]] for sex in self.sexes])
        return self.numbers * np.exp(-TIMING[index] * self.mortality) * selectivity

    def tonnes(self, numbers: np.ndarray) -> np.ndarray:
        return (numbers * np.array([sex.weight for sex in self.sexes])).sum(axis=(1, 2))


def simulate(stock: Stock) -> Truth:
    random, sexes, count = stock.random("history"), sexes_of(stock), stock.year_count
    spawner, steepness, sd = sexes[-1], stock.steepness, stock.recruitment_sd
    shape = FISHING[stock.fishing]
    trend = _target_f(spawner) * np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(shape)), shape)
    fishing = trend * np.exp(random.normal(0, 0.12, count))
    # The production model is for a fishery whose catches are known from its start.
    earlier = np.zeros(1) if stock.model == PRODUCTION else np.full(_EARLIER_YEARS, trend[0])
    unfished = stock.unfished_t / _spawning(spawner, spawner.per_recruit(0), 0)
    history = [np.array([unfished * sex.per_recruit(earlier[0]) for sex in sexes])]
    for rate in [*earlier, *fishing[:-1]]:
        depletion = _spawning(spawner, history[-1][-1], rate) / stock.unfished_t
        expected = unfished * 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)
        recruits = expected * np.exp(random.normal(0, sd))
        survivors = [numbers * np.exp(-sex.mortality(rate)) for sex, numbers in zip(sexes, history[-1], strict=True)]
        history.append(
            np.array([sex.growth @ alive + recruits * sex.entry for sex, alive in zip(sexes, survivors, strict=True)])
        )
    return Truth(stock, sexes, unfished, fishing, np.array(history[-count:]))


def _spawning(sex: Sex, numbers: np.ndarray, fishing: float) -> float:
    return float(sex.mature_weight @ (numbers * np.exp(-SPAWNING_TIMING * sex.mortality(fishing))))


def _target_f(sex: Sex) -> float:
    rates = np.linspace(0, 4, 201)
    left = np.array([_spawning(sex, sex.per_recruit(rate), rate) for rate in rates])
    return float(np.interp(-TARGET_SPR, -left / left[0], rates))
