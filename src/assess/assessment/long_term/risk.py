"""The risk that a constant F ends with the spawning biomass under a limit, and the CBA that keeps that risk low."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import NormalDist

import numpy as np
import polars as pl
from scipy.optimize import brentq
from scipy.special import ndtri

from assess.assessment.arrays import Array
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.long_term.settings import HYPOTHESES, RiskSettings
from assess.assessment.long_term.simulation import Simulator
from assess.assessment.population.structured import StructuredPopulation

_CBA = {"recruitment": pl.String} | dict.fromkeys(
    ("limit", "limit_t", "fishing_mortality", "cba_t", "final_catch_t"), pl.Float64
)


def risk_tables(
    population: StructuredPopulation,
    estimates: Estimates,
    settings: RiskSettings,
    is_within_year: bool,
    hypotheses: Sequence[str] = HYPOTHESES,
) -> dict[str, pl.DataFrame]:
    """Every F and every hypothesis meets the same random numbers, so the curves are smooth."""
    simulator = Simulator.of(population, estimates)
    log_recruits = np.log(estimates.values({"recruits": population.recruits})["recruits"].ravel())
    sd = float(np.std(log_recruits, ddof=1)) if settings.recruitment_sd is None else settings.recruitment_sd
    if (cv := settings.biomass_cv) is None:
        last = estimates.with_errors({"last": population.trajectory()["total_biomass_t"][-1]})[0]["last"]
        cv = last.sd.item() / last.value.item()
    random = np.random.default_rng(settings.seed)
    # A normal biomass can be negative, so that tail is cut off.
    truncated = NormalDist().cdf(-1 / cv) if cv else 0.0
    scales = 1 + cv * ndtri(random.uniform(max(truncated, 1e-12), 1, settings.replicates))
    scales /= scales.mean()  # or the cut would add biomass, and a vaguer estimate would allow a larger catch
    shocks = np.exp(random.normal(0, sd, (settings.years, settings.replicates)))
    grid = np.linspace(0, settings.highest_f, settings.f_values)

    curves, catches = [], []
    for name in hypotheses:
        mean = float(np.exp(log_recruits.mean())) if name == "historical_mean" else None
        drawn = np.ones_like(shocks) if name == "deterministic" else shocks
        project = partial(
            simulator.project, scales=scales, shocks=drawn, mean_recruits=mean, is_within_year=is_within_year
        )
        catch, spawning = project(grid)
        depletion = spawning[-1] / simulator.unfished_biomass
        means = {"first_catch_t": catch[0], "final_catch_t": catch[-1], "final_depletion": depletion}
        for limit in settings.limits:
            columns = {"recruitment": name, "limit": limit, "fishing_mortality": grid.round(9)}
            columns |= {"risk": (depletion < limit).mean(axis=1)} | {
                key: one.mean(axis=1) for key, one in means.items()
            }
            curves.append(pl.DataFrame(columns))
            found: tuple[float | None, ...] = None, None, None
            if (
                safe := _highest_safe(project, grid, spawning, limit * simulator.unfished_biomass, settings.level)
            ) is not None:
                taken = project(np.array([safe]))[0].mean(axis=(1, 2))
                found = safe, taken[0], taken[-1]
            catches.append((name, limit, limit * simulator.unfished_biomass, *found))
    used = {"biomass_cv": cv, "truncated_share": truncated, "recruitment_sd": sd}
    return {
        "risk_curves": pl.concat(curves),
        "risk_cba": pl.DataFrame(catches, _CBA, orient="row"),
        "risk_spreads": pl.DataFrame({"name": list(used), "value": [float(value) for value in used.values()]}),
    }


def _highest_safe(
    project: Callable[[Array], tuple[Array, Array]], grid: Array, spawning: Array, limit_t: float, level: float
) -> float | None:
    """Each replicate's biomass falls as F rises, so its quantile does too. None if the grid ends too soon."""

    def margin(mortality: float) -> float:
        return float(np.quantile(project(np.array([mortality]))[1][-1], level) - limit_t)

    [unsafe] = np.nonzero(np.quantile(spawning[-1], level, axis=1) < limit_t)
    if not unsafe.size:
        return None
    return float(brentq(margin, grid[unsafe[0] - 1], grid[unsafe[0]], xtol=1e-6)) if unsafe[0] else 0.0
