"""A complete egg survey drawn from a known truth, as the example and as the test of the method."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.eggs.settings import STAGE_COLUMNS

SIMULATED = "simulado"
YEAR, PEAK_H, SPAWNING_SD_H, UTC_OFFSET_H = 2000, 24.0, 1.5, -4.0
DAILY_Z, SPAWNING_FRACTION, FEMALE_SHARE = 0.5, 0.15, 0.5
_ACROSS, _STATION_KM, _TRANSECT_KM, _KM_A_DEGREE = 16, 7.4, 14.8, 111.195
_NET_M2, _HAULS, _FEMALES = 0.05, 25, 40
_STRATA = {"norte": 15.0, "sur": 20.0}  # the mean ovary-free weight of their females
_WHOLE_WEIGHT, _EGGS_A_GRAM = 1.06, 390
_RATE_CV = 0.04  # between eggs


@dataclass(frozen=True)
class SimulatedSurvey:
    datasets: dict[str, pl.DataFrame]
    spawning_biomass_t: float


def simulate_survey(seed: int, transects: int = 40) -> SimulatedSurvey:
    random = np.random.default_rng(seed)
    width, height = _ACROSS * _STATION_KM, transects * _TRANSECT_KM
    patches = random.uniform([0.35 * width, 0, 14, 300], [width, height, 28, 900], (transects // 3, 4))

    def production(east: Array, north: Array) -> Array:
        """Eggs a square metre and day: patches with an edge, nearer the coast than the open sea."""
        apart = (east[..., None] - patches[:, 0]) ** 2 + ((north[..., None] - patches[:, 1]) / 1.5) ** 2
        return np.asarray((patches[:, 3] * np.fmax(1 - apart / patches[:, 2] ** 2, 0)).sum(axis=-1))

    fine = np.meshgrid((np.arange(100) + 0.5) * width / 100, (np.arange(400) + 0.5) * height / 400)
    daily_eggs = production(*fine).mean() * width * height
    truth = daily_eggs * _WHOLE_WEIGHT / (FEMALE_SHARE * SPAWNING_FRACTION * _EGGS_A_GRAM)

    grid = np.meshgrid((np.arange(_ACROSS) + 0.5) * _STATION_KM, (np.arange(transects) + 0.5) * _TRANSECT_KM)
    east, north = (axis.ravel() for axis in grid)
    latitude = -39 + north / _KM_A_DEGREE
    temperature = 11.2 + 2 * north / height + 1.2 * (1 - east / width) + random.normal(0, 0.25, len(east))
    local_time = random.uniform(0, 24, len(east))
    counts = _eggs_by_stage(production(east, north), temperature, local_time, random).astype(int)
    broken = random.binomial(counts, 0.03)
    stations = pl.DataFrame(
        {
            "stratum": np.where(north > transects // 2 * _TRANSECT_KM, *_STRATA),
            "latitude": latitude.round(4),
            "longitude": (-74.5 + (east - width / 2) / _KM_A_DEGREE / np.cos(np.radians(latitude))).round(4),
            "depth_m": (40 * np.exp(4 * (1 - east / width) + random.normal(0, 0.3, len(east)))).round(),
            "time_gmt_h": ((local_time - UTC_OFFSET_H) % 24).round(2),
            "sampled_area_m2": _NET_M2,
            "temperature_c": temperature.round(2),
            **dict(zip(STAGE_COLUMNS, (counts - broken).T, strict=True)),
            "unstaged_eggs": broken.sum(axis=1),
        }
    )
    labelled = {
        name: rows.select(pl.lit(YEAR).alias("year"), pl.lit(SIMULATED).alias("survey"), pl.all())
        for name, rows in {"egg_stations": stations, **_adults(random)}.items()
    }
    return SimulatedSurvey(labelled | {"incubation": _incubation(random)}, float(truth))


def _stage(age_h: Array, temperature: Array, random: np.random.Generator) -> Array:
    """From 1, to 12 for the hatched. The curve is that of anchoveta off central Chile."""
    ends = np.arange(1.5, 12)
    at_zero_degrees = 9.214 * np.exp(-0.170 * ends) * ends**2.331
    developed = age_h * np.exp(0.117 * temperature + random.normal(0, _RATE_CV, len(age_h)))
    return np.asarray(1 + np.searchsorted(at_zero_degrees, developed))


def _eggs_by_stage(production: Array, temperature: Array, local_time: Array, random: np.random.Generator) -> Array:
    """Each night's eggs lie in patches of their own, and part of the patchiness is common to a station."""
    nights = (local_time[:, None] - PEAK_H) % 24 + 24 * np.arange(-1, 6)
    patchiness = random.gamma(3, 1 / 3, (len(production), 1)) * random.gamma(0.8, 1 / 0.8, nights.shape)
    spawned = random.poisson(_NET_M2 * production[:, None] * patchiness)
    station = np.repeat(np.arange(len(production)), spawned.sum(axis=1))
    age = np.repeat(nights.ravel(), spawned.ravel()) + random.normal(0, SPAWNING_SD_H, len(station))
    stage = _stage(age, temperature[station], random)
    is_caught = (age >= 0) & (stage <= len(STAGE_COLUMNS)) & (random.exponential(24 / DAILY_Z, len(age)) > age)
    counts = np.zeros((len(production), len(STAGE_COLUMNS)), dtype=np.int64)
    np.add.at(counts, (station[is_caught], stage[is_caught].astype(int) - 1), 1)
    return counts.astype(float)


def _adults(random: np.random.Generator) -> dict[str, pl.DataFrame]:
    haul = np.repeat(np.arange(2 * _HAULS), _FEMALES)
    usual = np.repeat(list(_STRATA.values()), _HAULS) * random.gamma(50, 1 / 50, 2 * _HAULS)
    free = usual[haul] * random.gamma(30, 1 / 30, len(haul))
    # A female spawns tomorrow, tonight, last night, the night before, or on none of them.
    fraction = np.fmin(SPAWNING_FRACTION * random.gamma(25, 1 / 25, 2 * _HAULS), 0.25)[haul]
    night = np.fmin(random.uniform(size=len(haul)) // fraction, 4).astype(int)
    is_hydrated = night == 1
    females = pl.DataFrame(
        {
            "haul": haul + 1,
            "weight_g": (free * _WHOLE_WEIGHT * np.where(is_hydrated, 1.12, 1)).round(2),
            "ovary_free_weight_g": free.round(2),
            "batch_fecundity": np.where(
                is_hydrated, (_EGGS_A_GRAM * free * random.gamma(25, 1 / 25, len(haul))).round(), np.nan
            ),
            "ovary": np.array(["migrating", "hydrated", "mature", "mature", "mature"])[night],
            "follicle_stage": np.select(
                [night == 2, night == 3], [random.integers(2, 5, len(haul)), random.integers(5, 7, len(haul))]
            ),
        }
    ).fill_nan(None)
    hauls = pl.DataFrame(
        {
            "haul": np.arange(2 * _HAULS) + 1,
            "stratum": np.repeat(list(_STRATA), _HAULS),
            "sampled_fish": 100,
            "female_share": random.beta(20 * FEMALE_SHARE, 20 * (1 - FEMALE_SHARE), 2 * _HAULS).round(4),
        }
    )
    return {"adult_hauls": hauls, "females": females}


def _incubation(random: np.random.Generator) -> pl.DataFrame:
    """Ten eggs every hour, at each of four temperatures."""
    temperature, age = (axis.ravel().repeat(10) for axis in np.meshgrid([10.0, 12, 14, 16], np.arange(0.5, 150)))
    eggs = pl.DataFrame({"temperature_c": temperature, "age_h": age, "stage": _stage(age, temperature, random)})
    return eggs.group_by(pl.all()).len("count").sort(pl.all())
