"""The F that leaves a given share of unfished spawning biomass per recruit (SPR)."""

from collections.abc import Callable

import casadi as ca
from scipy.optimize import brentq

from assess.assessment.advice.population import Population
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.fitting.uncertainty import Estimates
from assess.errors import Refusal

HIGHEST_F = 20.0


def reference_mortalities(
    population: Population, estimates: Estimates, targets: dict[str, float], target_variance: float, year: int = -1
) -> tuple[dict[str, Matrix], Estimates]:
    """Each target's F, as an expression whose first derivatives are those of the exact root.

    `target_variance` makes the targets themselves uncertain, as the penalty in IFOP's program does.
    """
    trial = ca.MX.sym("trial")
    spr = ca.Function("spr", [estimates.symbols, trial], [spawning_ratio(population, trial, year)])
    symbols, point = estimates.symbols, estimates.point
    noise: Matrix = 0
    if target_variance:
        # One symbol serves all targets, since no result combines two of them.
        noise, estimates = estimates.with_noise(target_variance)

    def at(mortality: float) -> float:
        return float(spr(point, mortality))

    mortalities = {}
    for name, target in targets.items():
        root = mortality_for(at, name, target)
        slope = (at(root + 1e-6) - at(root - 1e-6)) / 2e-6
        mortalities[name] = root - (spr(symbols, root) - target - noise) / slope
    return mortalities, estimates


def spawning_ratio(population: Population, mortality: Matrix, year: int = -1) -> Matrix:
    return population.spawning_per_recruit(mortality, year) / population.spawning_per_recruit(0)


def mortality_for(spr: Callable[[float], float], name: str, target: float) -> float:
    if spr(HIGHEST_F) > target:
        raise Refusal(
            f"No F up to {HIGHEST_F:g} lowers spawning per recruit to {target:g} ({name}): the fleet hardly "
            "catches the spawners in this fit. Check its last selectivity block and any fixed catchability. "
            "If the advice does not need that target, take it out of advice.spr_targets."
        )
    return float(brentq(lambda mortality: spr(mortality) - target, 0, HIGHEST_F, xtol=1e-13))


class MsyMortality:
    """F_RMS at any parameters of one population, for those who ask thousands of times."""

    def __init__(self, population: Population, symbols: Matrix, settings: AdviceSettings) -> None:
        trial = ca.MX.sym("trial")
        self._spr = Compiled([symbols, trial], [spawning_ratio(population, trial)])
        self._settings = settings

    def __call__(self, point: Array) -> float:
        name, target = self._settings.msy_strategy, self._settings.msy_spr
        fixed = self._settings.fixed_mortalities.get(name)
        return fixed or mortality_for(lambda mortality: float(self._spr(point, mortality)[0][0]), name, target)
