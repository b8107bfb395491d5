"""Simulated hauls of a falling stock, fished by a fleet that keeps its best vessels and moves to the best area."""

import numpy as np
import polars as pl
from scipy.special import expit

YEARS = np.arange(2011, 2021)
# The mean of the positive catches, and the share of hauls that have one.
POSITIVE = 20 * np.exp(-0.08 * np.arange(len(YEARS))) * np.array([1, 1.2, 0.9, 1, 1.1, 0.8, 1, 1.25, 1, 0.9])
SUCCESS = expit(np.linspace(2.2, 0.4, len(YEARS)))
VESSEL_SD = 0.4
STOCK = ("--stock", "simulada")


def simulate(hauls=20_000, vessels=40, seed=0, errors="gamma"):
    random = np.random.default_rng(seed)
    skill = np.sort(random.normal(0, VESSEL_SD, vessels))
    step = random.integers(len(YEARS), size=hauls)
    vessel = random.integers((0.7 * vessels * step / len(YEARS)).astype(int), vessels)
    month, is_rich = random.integers(1, 13, hauls), random.uniform(size=hauls) < 0.2 + 0.06 * step
    mean = POSITIVE[step] * np.exp(skill[vessel] + 0.3 * np.sin(month) + 0.5 * is_rich)
    caught = random.uniform(size=hauls) < SUCCESS[step]
    if errors == "tweedie":  # of power 1.5 and dispersion 3
        mean = mean * SUCCESS[step]
        tonnes = random.gamma(random.poisson(mean**0.5 / 1.5), 1.5 * mean**0.5)
    elif errors == "gamma":
        tonnes = caught * random.gamma(2, mean / 2)
    else:
        tonnes = caught * mean * random.lognormal(-0.18, 0.6, hauls)
    hours = pl.Series(random.permutation(hauls) * (27 * 86_400 // hauls))
    rows = pl.DataFrame({"year": YEARS[step], "month": month, "vessel": vessel, "catch_kg": (1000 * tonnes).round(3)})
    return rows.select(
        vessel_code=pl.format("77{}", pl.col("vessel") + 1000),
        vessel_name=pl.format("Secreta {}", "vessel"),
        landed_at=pl.datetime("year", "month", 1) + pl.duration(seconds=hours),
        area=pl.Series(np.where(is_rich, "rich", "poor")),
        latitude_ddmmss=413727,
        catch_kg="catch_kg",
    )


def set_up(folder, hauls, settings="factors = ['vessel', 'month', 'area']"):
    folder.write("stocks/simulada/stock.toml", f"stock.name = 'Especie simulada'\n[cpue]\n{settings}")
    folder.ingest("hauls.csv", hauls.write_csv(datetime_format="%Y-%m-%d %H:%M:%S"), *STOCK, "--decimal", "point")


def table(folder, name, stock="simulada"):
    return pl.read_csv(folder.path / f"informes/{stock}_cpue/tables/cpue_{name}.csv")


def relative(values):
    return np.asarray(values) / np.exp(np.log(np.asarray(values)).mean())
