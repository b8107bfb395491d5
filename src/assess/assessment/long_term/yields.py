"""Yield per recruit (Thompson and Bell 1934) and equilibrium yield, with their reference values of F."""

from collections.abc import Callable, Mapping
from functools import partial

import casadi as ca
import numpy as np
import polars as pl
from scipy.optimize import brentq

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.long_term.settings import YieldSettings
from assess.assessment.population.structured import StructuredPopulation

Curve = Callable[[Matrix], Matrix]  # from F to grams per recruit
MSY = "msy"
_SLOPES = {"F0.1": 0.1, "F0.2": 0.2}
_SEARCHED = np.round(np.arange(0, 5.01, 0.02), 2)
_LEAST_SHOWN = 1.0


def yield_tables(
    population: StructuredPopulation,
    estimates: Estimates,
    settings: YieldSettings,
    catches: Array,
    other_curves: Mapping[str, Curve] | None = None,
) -> dict[str, pl.DataFrame]:
    """A point that no F up to 5 reaches has no row. `actual` is the F that yields the mean of `catches`."""
    trial, spawning = ca.MX.sym("trial"), population.spawning
    fitted = estimates.values({"recruits": population.recruits})["recruits"]
    constant = settings.recruits_millions or float(fitted[1:].mean())
    spawners = population.spawning_per_recruit(trial)
    spr, steepness = spawners / population.spawning_per_recruit(0), spawning.steepness
    replaced = ca.fmax(
        spawning.unfished_recruits * (4 * steepness * spr + steepness - 1) / ((5 * steepness - 1) * spr), 0
    )
    grams = population.yield_per_recruit(trial)
    methods = {"thompson_bell": (grams, constant, spawners), "equilibrium": (grams, replaced, spawners)}
    methods |= {name: (curve(trial), constant, np.nan) for name, curve in (other_curves or {}).items()}

    curves, points = [], []
    for method, (per_recruit, recruits, spawning_per_recruit) in methods.items():
        tonnes = per_recruit * recruits
        columns = {
            "fishing_mortality": trial,
            "yield_per_recruit_g": per_recruit,
            "recruits_millions": recruits,
            "yield_t": tonnes,
            "spawning_biomass_t": spawning_per_recruit * recruits,
            "slope": ca.gradient(tonnes, trial),
        }
        function = ca.Function("yields", [estimates.symbols, trial], [ca.vertcat(*columns.values())])
        at = partial(_evaluate, function, estimates.point, list(columns))
        curve = at(_SEARCHED)
        targets = {name: ("slope", share * curve["slope"][0]) for name, share in _SLOPES.items()}
        targets = (
            {MSY: ("slope", 0.0)} if method == "equilibrium" else {"actual": ("yield_t", catches.mean())} | targets
        )
        for name, (column, target) in targets.items():
            if (mortality := _first_crossing(at, curve, column, target)) is not None:
                points.append(at(np.array([mortality])).with_columns(method=pl.lit(method), point=pl.lit(name)))
        curves.append(curve.with_columns(method=pl.lit(method)))
    found = pl.concat(points) if points else curves[0].clear().with_columns(point=pl.lit(""))
    shown = pl.col("fishing_mortality") <= max([_LEAST_SHOWN, *(1.3 * found["fishing_mortality"])])
    values = [name for name in columns if name != "slope"]
    return {
        "yield_curves": pl.concat(curves).filter(shown).select("method", *values).fill_nan(None),
        "yield_points": found.select("method", "point", *values).fill_nan(None),
    }


def _evaluate(function: ca.Function, point: Array, names: list[str], mortalities: Array) -> pl.DataFrame:
    return pl.DataFrame(function(point, mortalities[None, :]).full(), schema=names, orient="col")


def _first_crossing(
    at: Callable[[Array], pl.DataFrame], curve: pl.DataFrame, column: str, target: float
) -> float | None:
    gaps = curve[column].to_numpy() - target
    [crossed] = np.nonzero(np.sign(gaps[1:]) != np.sign(gaps[0]))
    if not crossed.size:
        return None
    bracket = _SEARCHED[crossed[0] : crossed[0] + 2]
    return float(brentq(lambda mortality: at(np.array([mortality]))[column][0] - target, *bracket, xtol=1e-9))
