"""How a true stock grows, matures and is caught, in classes of age or of length. It shares no code with assess."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .stocks import LENGTH, Life, Stock

LENGTH_CV = 0.08
GROWTH_CV = 0.3
RECRUIT_CV = 0.12
_erf = np.vectorize(math.erf)


@dataclass(frozen=True)
class Sex:
    name: str
    life: Life
    growth: np.ndarray  # from a class (column) to next year's (row)
    entry: np.ndarray  # the recruits' shares
    key: np.ndarray  # length bin by class
    weight: np.ndarray
    mature_weight: np.ndarray
    selectivity: dict[str, np.ndarray]

    def mortality(self, fishing: float) -> np.ndarray:
        return self.life.natural_mortality + fishing * self.selectivity["fleet"]

    def per_recruit(self, fishing: float) -> np.ndarray:
        return np.linalg.solve(np.eye(len(self.entry)) - self.growth * np.exp(-self.mortality(fishing)), self.entry)


def bins_of(life: Life) -> np.ndarray:
    """Midpoints, from the smallest recruits to the largest of the oldest."""
    largest = max(life.length_at(life.ages) * (1 + 3 * LENGTH_CV), 1.05 * life.asymptotic_length_mm)
    return life.bin_mm * np.arange(int(0.7 * life.first_length_mm / life.bin_mm), int(largest / life.bin_mm) + 2)


def weight_at(life: Life, length_mm: np.ndarray) -> np.ndarray:
    return life.condition * (length_mm / 10) ** 3


def maturity_at(life: Life, length_mm: np.ndarray) -> np.ndarray:
    half = life.length_at(life.maturity_age)
    return _logistic(length_mm, half, 0.2 * half)


def gear_curves(stock: Stock) -> dict[str, tuple[float, float]]:
    """Each gear's midpoint and width, in the model's own classes. The survey takes younger animals."""
    life = stock.life
    ages = {"fleet": life.capture_age, "survey": 0.75 * life.capture_age}
    if stock.model == LENGTH:
        return {gear: (float(life.length_at(age)), 0.2 * float(life.length_at(age))) for gear, age in ages.items()}
    return {gear: (age, 0.4 * age) for gear, age in ages.items()}


def sexes_of(stock: Stock) -> list[Sex]:
    """The spawning sex is last. Females are the smaller, as in squat lobsters."""
    smaller = replace(stock.life, asymptotic_length_mm=0.85 * stock.life.asymptotic_length_mm)
    return [_sex(stock, name, smaller if name == "female" else stock.life) for name in stock.sexes]


def _sex(stock: Stock, name: str, life: Life) -> Sex:
    bins = bins_of(stock.life)
    if stock.model == LENGTH:
        classes, key = bins, np.eye(len(bins))
        step = np.fmax((life.asymptotic_length_mm - bins) * (1 - np.exp(-life.growth_rate)), 1e-6)
        growth = _binned(bins, bins + step, GROWTH_CV * step)
        growth = np.tril(growth) + np.diag(np.triu(growth, 1).sum(axis=0))  # nothing shrinks
        first = np.array([life.first_length_mm])
        entry = _binned(bins, first, RECRUIT_CV * first)[:, 0]
    else:
        classes = np.arange(1.0, life.ages + 1)
        key = _binned(bins, life.length_at(classes), LENGTH_CV * life.length_at(classes))
        growth, entry = np.eye(life.ages, k=-1), np.eye(life.ages)[0]
        growth[-1, -1] = 1
    weight = weight_at(life, bins)
    selectivity = {gear: _logistic(classes, *curve) for gear, curve in gear_curves(stock).items()}
    return Sex(name, life, growth, entry, key, weight @ key, (weight * maturity_at(life, bins)) @ key, selectivity)


def _logistic(points: np.ndarray, half: float, width: float) -> np.ndarray:
    return 1 / (1 + 19 ** ((half - points) / width))


def _binned(bins: np.ndarray, means: np.ndarray, sds: np.ndarray) -> np.ndarray:
    """A column for each normal distribution, with its tails in the end bins."""
    edges = np.concatenate([[-np.inf], (bins[1:] + bins[:-1]) / 2, [np.inf]])
    return np.diff(_erf((edges[:, None] - means) / (math.sqrt(2) * sds)), axis=0) / 2
