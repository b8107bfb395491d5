"""What each catch would do to a fitted stock. The F that takes it is held for the year after too."""

from collections.abc import Callable, Mapping, Sequence
from statistics import NormalDist

import casadi as ca
import numpy as np
import polars as pl
from scipy.optimize import brentq

from assess.assessment.advice.catch_options import (
    EFFECTS,
    HIGHEST_OPTION_F,
    CatchOptionSettings,
    Option,
    option_table,
)
from assess.assessment.advice.projection import Projector
from assess.assessment.advice.settings import CURRENT_F
from assess.assessment.arrays import Array
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.fitting.uncertainty import Estimates


def outcome_of_f(projector: Projector) -> tuple[ca.MX, ca.MX]:
    """A trial F; and the catch, then spawning biomass and depletion in the year advised, then both a year later."""
    trial, advised = ca.MX.sym("trial"), projector.advised
    years = advised + max(1, projector.rule.years - 1)
    projection = projector.project(trial, 1.0, years)
    spawning, depletion = projection.spawning_biomass, projection.spawning_biomass / projector.unfished(1.0, years)
    states = (column[place] for place in (advised, advised + 1) for column in (spawning, depletion))
    return trial, ca.vertcat(projector.rule.catch(projection, advised), *states)


def catch_effects(
    projector: Projector,
    estimates: Estimates,
    options: Sequence[Option],
    settings: CatchOptionSettings,
    targets: tuple[float | None, float | None],
    limits: Mapping[str, float],
) -> pl.DataFrame:
    """`targets` are F_RMS and the depletion at BD_RMS. Each of the `limits` is a depletion, under its column's name."""
    trial, outcome = outcome_of_f(projector)
    compiled = Compiled([estimates.symbols, trial], [outcome])

    both = ca.vertcat(estimates.symbols, trial)
    gradients = Compiled(
        [estimates.symbols, trial], [ca.gradient(one, both) for one in (outcome[0], ca.log(outcome[-1]))]
    )

    def at(mortality: float) -> Array:
        return compiled(estimates.point, mortality)[0].copy()

    last = estimates.values({name: one[-1] for name, one in projector.population.trajectory().items()})
    by_f = [(CURRENT_F, CURRENT_F, last["fishing_mortality"].item())]
    by_f += [(f"f_{one:g}", "fishing_mortality", one) for one in dict.fromkeys(settings.fishing_mortalities)]
    table = option_table([*options, *((*option, float(at(option[2])[0])) for option in by_f)])
    given, most = {name: level for name, _, level in by_f}, at(HIGHEST_OPTION_F)[0]
    mortalities = {
        name: given[name] if name in given else _taking(catch, at)
        for name, catch in table.select("option", "catch_t").rows()
        if catch <= most
    }
    f_msy, msy_depletion = targets
    rows: list[dict[str, float | None]] = []
    for name in table["option"]:
        if (mortality := mortalities.get(name)) is None:
            rows.append({"is_attainable": False})
            continue
        _, spawning, depletion, next_spawning, next_depletion = at(mortality)
        spread = _log_sd_at_fixed_catch(gradients, mortality, estimates)
        rows.append(
            {
                "is_attainable": True,
                "fishing_mortality": mortality,
                "fishing_ratio": f_msy and mortality / f_msy,
                "next_spawning_biomass_t": next_spawning,
                "next_biomass_ratio": msy_depletion and next_depletion / msy_depletion,
                "next_depletion": next_depletion,
                "spawning_change": next_spawning / last["spawning_biomass_t"].item() - 1,
                "spawning_biomass_t": spawning,
                "biomass_ratio": msy_depletion and depletion / msy_depletion,
                **{column: _chance_below(limit, next_depletion, spread) for column, limit in limits.items()},
            }
        )
    return table.hstack(
        pl.DataFrame(rows, dict.fromkeys([*EFFECTS, *limits], pl.Float64) | {"is_attainable": pl.Boolean})
    )


def _taking(catch: float, at: Callable[[float], Array]) -> float:
    return float(brentq(lambda mortality: at(mortality)[0] - catch, 0, HIGHEST_OPTION_F, xtol=1e-12))


def _log_sd_at_fixed_catch(gradients: Compiled, mortality: float, estimates: Estimates) -> float:
    """Of next year's depletion. A smaller stock needs a higher F for the same catch, which widens it."""
    catch, depletion = gradients(estimates.point, mortality)
    slopes = depletion[:-1] - depletion[-1] * catch[:-1] / catch[-1]
    return float(np.linalg.norm(slopes @ estimates.directions * estimates.sds))


def _chance_below(limit: float, median: float, log_sd: float) -> float | None:
    """Lognormal, as a depleted stock's errors are too wide for a normal."""
    return NormalDist(np.log(median), log_sd).cdf(np.log(limit)) if log_sd else None
