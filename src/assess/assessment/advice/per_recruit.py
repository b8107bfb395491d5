"""The F that leaves a given share of unfished spawning biomass per recruit (SPR)."""

import casadi as ca
from scipy.optimize import brentq

from assess.assessment.advice.population import Population
from assess.assessment.arrays import Matrix
from assess.assessment.fitting.uncertainty import Estimates
from assess.errors import Refusal

_HIGHEST_F = 20.0


def reference_mortalities(
    population: Population, estimates: Estimates, targets: dict[str, float], target_variance: float
) -> tuple[dict[str, Matrix], Estimates]:
    """Each target's F, as an expression whose first derivatives are those of the exact root.

    `target_variance` makes the targets themselves uncertain, as the penalty in IFOP's program does.
    """
    trial = ca.MX.sym("trial")
    ratio = population.spawning_per_recruit(trial) / population.spawning_per_recruit(0)
    spr = ca.Function("spr", [estimates.symbols, trial], [ratio])
    symbols, point = estimates.symbols, estimates.point
    noise: Matrix = 0
    if target_variance:
        # One symbol serves all targets, since no result combines two of them.
        noise, estimates = estimates.with_noise(target_variance)

    def excess(mortality: float, target: float) -> float:
        return float(spr(point, mortality)) - target

    mortalities = {}
    for name, target in targets.items():
        if excess(_HIGHEST_F, target) > 0:
            raise Refusal(
                f"No F up to {_HIGHEST_F:g} lowers spawning per recruit to {target:g} ({name}): the fleet hardly "
                "catches the spawners in this fit. Check its last selectivity block and any fixed catchability. "
                "If the advice does not need that target, take it out of advice.spr_targets."
            )
        root = brentq(excess, 0, _HIGHEST_F, args=(target,), xtol=1e-13)
        slope = (excess(root + 1e-6, target) - excess(root - 1e-6, target)) / 2e-6
        mortalities[name] = root - (spr(symbols, root) - target - noise) / slope
    return mortalities, estimates
