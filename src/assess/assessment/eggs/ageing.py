"""From eggs by stage to eggs by daily cohort, and the check that the clock agrees with the spawning peak."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from assess.assessment.arrays import Array
from assess.assessment.eggs.development import Development
from assess.assessment.eggs.settings import STAGES, Ageing, EggSettings

DAY = 24.0
# Older stages last too long to tell the hour of spawning.
_CLOCK_AGE_H = 24


@dataclass(frozen=True)
class Catches:
    """Of each station."""

    counts: Array  # by stage
    temperature: Array
    since_peak_h: Array  # from the last spawning peak to the tow


@dataclass(frozen=True)
class Cohorts:
    """One entry for each station and cohort that is fully sampled, also where it had no eggs."""

    station: NDArray[np.int64]
    age_d: Array
    eggs: Array
    exposure: Array  # square metres

    def of(self, wanted: NDArray[np.bool_]) -> "Cohorts":
        kept = wanted[self.station]
        return Cohorts(self.station[kept], self.age_d[kept], self.eggs[kept], self.exposure[kept])


def daily_cohorts(
    catches: Catches, exposure: Array, development: Development, settings: EggSettings, method: Ageing, daily_z: float
) -> Cohorts:
    """`daily_z` only matters to Bayes's method, where it makes the older of two cohorts the less likely."""
    temperature, is_smooth = catches.temperature[:, None], method == "smooth"
    hatching = development.hatching_age(temperature, is_smooth)
    # The first is the night to come: its early eggs must not be taken for a day old.
    ages = catches.since_peak_h[:, None] + DAY * np.arange(-1, hatching.max() // DAY + 2)
    if method == "bayes":
        shares, is_whole = _posterior(ages, temperature, development, settings, daily_z)
    else:
        expected = development.age(np.array(STAGES), temperature, is_smooth)
        nearest = np.abs(ages[:, :, None] - expected[:, None, :]).argmin(axis=1)
        shares = (nearest[:, None, :] == np.arange(ages.shape[1])[:, None]).astype(float)
        is_whole = ages <= settings.oldest_share * hatching
    eggs = np.einsum("ics,is->ic", shares, catches.counts)
    station, cohort = np.nonzero(is_whole & (ages >= settings.youngest_h) & (exposure > 0)[:, None])
    return Cohorts(station, ages[station, cohort] / DAY, eggs[station, cohort], exposure[station])


def _posterior(
    ages: Array, temperature: Array, development: Development, settings: EggSettings, daily_z: float
) -> tuple[Array, NDArray[np.bool_]]:
    """Each stage's share by cohort (Bernal et al. 2001), and whether a cohort has not begun to hatch."""
    scores = np.linspace(-3, 3, 13)
    true_ages = ages[:, :, None] + settings.spawning_sd_h * scores
    spawned = stats.norm.pdf(scores) * (true_ages >= 0)
    chances = development.stage_chances(np.fmax(true_ages, 0), temperature[:, :, None])
    joint = np.einsum("ick,icks->ics", spawned * np.exp(-daily_z * true_ages / DAY), chances[..., :-1]) + 1e-300
    hatched = np.einsum("ick,ick->ic", spawned, chances[..., -1]) / stats.norm.pdf(scores).sum()
    return joint / joint.sum(axis=1, keepdims=True), hatched <= max(1 - settings.oldest_share, 1e-3)


def clock_offset(catches: Catches, development: Development) -> tuple[float, float] | None:
    """The hours from the stated peak to when the young eggs were spawned, and its standard error.

    Each station has one vote, so that one patch cannot decide it. None if fewer than five have young eggs.
    """
    ages = development.age(np.array(STAGES), catches.temperature[:, None])
    young = catches.counts * (ages < _CLOCK_AGE_H)
    if (voting := young.sum(axis=1) > 0).sum() < 5:
        return None
    hands = (young * np.exp(2j * np.pi * (catches.since_peak_h[:, None] - ages) / DAY))[voting].sum(axis=1)
    hands /= young[voting].sum(axis=1)
    mean = hands.mean()
    error = (hands * np.conj(mean) / abs(mean)).imag.std(ddof=1) / abs(mean) / np.sqrt(len(hands))
    return float(np.angle(mean) * DAY / (2 * np.pi)), float(error * DAY / (2 * np.pi))
