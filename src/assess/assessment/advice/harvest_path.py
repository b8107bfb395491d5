"""A fitted stock under any catches or any F, year by year, with its errors, its status and its risks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import casadi as ca
import numpy as np
import polars as pl
from scipy.optimize import brentq

from assess.assessment.advice.catch_options import HIGHEST_OPTION_F
from assess.assessment.advice.projection import Projector
from assess.assessment.advice.recruitment import Recruitment
from assess.assessment.advice.settings import Zones
from assess.assessment.advice.status import classify
from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.compiled import Compiled
from assess.assessment.fitting.uncertainty import Estimate, Estimates, with_sd

RISKS = ("probability_above_f_msy", "probability_overfishing", "probability_overexploited", "probability_depleted")


@dataclass(frozen=True)
class FittedStock:
    projector: Projector
    estimates: Estimates
    years: list[int]
    strategies: Mapping[str, Matrix]  # each F that has a name
    recruitments: Mapping[str, Recruitment]
    # A production model has no zones, and may have no RMS.
    f_msy: Matrix | None
    msy_depletion: float | None
    zones: Zones | None


@dataclass(frozen=True)
class Shortfall:
    year: int
    wanted_t: float
    most_t: float  # at the highest F


def under_catches(
    stock: FittedStock, catches: Sequence[float], recruitment: Recruitment
) -> tuple[pl.DataFrame | None, Shortfall | None]:
    """One for each year from the year advised. The path ends before the first that the stock cannot give."""
    estimates, trial = stock.estimates, ca.MX.sym("trial", len(catches))
    taken = _catches(stock, trial, recruitment)
    at, roots, short = Compiled([estimates.symbols, trial], [taken]), np.zeros(len(catches)), None

    def excess(mortality: float, place: int) -> float:
        roots[place] = mortality
        return float(at(estimates.point, roots)[0][place] - catches[place])

    count = 0
    for place, catch in enumerate(catches):
        if not (spare := excess(HIGHEST_OPTION_F, place)) >= 0:
            short = Shortfall(stock.years[-1] + stock.projector.advised + place, catch, catch + spare)
            break
        roots[place] = brentq(excess, 0, HIGHEST_OPTION_F, (place,), xtol=1e-13) if catch else 0
        count += 1
    if not count:
        return None, short
    # One Newton step from the roots has their derivatives: a smaller stock needs a higher F for the same catch.
    both = ca.Function("both", [estimates.symbols, trial], [taken, ca.jacobian(taken, trial)])
    slopes = both(estimates.point, roots)[1].full()[:count, :count]
    gaps = ca.Function("taken", [estimates.symbols, trial], [taken])(estimates.symbols, roots)[:count]
    mortalities = ca.DM(roots[:count]) - ca.DM(np.linalg.inv(slopes)) @ (gaps - ca.DM(catches[:count]))
    return _path(stock, mortalities, recruitment, np.array(catches[:count], float)), short


def under_mortalities(stock: FittedStock, mortalities: Sequence[Matrix], recruitment: Recruitment) -> pl.DataFrame:
    """One for each year from the year advised."""
    return _path(stock, ca.vertcat(*map(ca.MX, mortalities)), recruitment)


def _padded(stock: FittedStock, mortalities: Matrix) -> tuple[Matrix, int]:
    """With the years after the last fitted one, of which a projection needs at least one."""
    if years := mortalities.numel() + stock.projector.advised - 1:
        return mortalities, years
    return ca.vertcat(mortalities, 0), 1


def _catches(stock: FittedStock, mortalities: Matrix, recruitment: Recruitment) -> Matrix:
    (padded, years), first = _padded(stock, mortalities), stock.projector.advised
    return stock.projector.project(padded, recruitment, years).catch[first : first + mortalities.numel()]


def _path(
    stock: FittedStock, mortalities: Matrix, recruitment: Recruitment, catches: Array | None = None
) -> pl.DataFrame:
    """From the last fitted year, as the report's projections are."""
    projector, first = stock.projector, stock.projector.advised
    (padded, years), count = _padded(stock, mortalities), first + mortalities.numel()
    path = projector.project(padded, recruitment, years)
    fishing = ca.vertcat(*[projector.population.trajectory()["fishing_mortality"][-1]] * first, mortalities)
    depletion = path.spawning_biomass / projector.unfished(recruitment, years)
    columns = {
        "catch_t": path.catch,
        "spawning_biomass_t": path.spawning_biomass,
        "biomass_ratio": depletion / (stock.msy_depletion or np.nan),
        "total_biomass_t": path.total_biomass,
        "recruits_millions": path.recruits,
        "depletion": depletion,
        "fishing_mortality": fishing,
        "fishing_ratio": fishing / (np.nan if stock.f_msy is None else stock.f_msy),
    }
    zones = stock.zones
    limits = dict(zip(RISKS, (1.0, zones.overfishing_above), strict=False)) if zones else {}
    found, allowed = stock.estimates.with_errors(
        {name: column[:count] for name, column in columns.items()},
        {name: _catches_at_limit(stock, mortalities, recruitment, share) for name, share in limits.items()},
    )
    if catches is not None:
        found["catch_t"].value[first:], found["catch_t"].sd[first:] = catches, 0
    table = pl.DataFrame({"year": range(stock.years[-1], stock.years[-1] + count)}).hstack(with_sd(found))
    table = table.fill_nan(None)
    if not zones:
        nothing = {"zone": pl.String, "overfishing": pl.Boolean} | dict.fromkeys(RISKS, pl.Float64)
        return table.with_columns(pl.lit(None, kind).alias(name) for name, kind in nothing.items())
    risks = {name: [None] * first + _exceeding(found["catch_t"].value[first:], one) for name, one in allowed.items()}
    for name, limit in zip(RISKS[2:], (zones.overexploited_below, zones.depleted_below), strict=True):
        risks[name] = [None] * first + _below(limit, found["biomass_ratio"], catches is not None)[first:]
    # Rounding must not put F_RMS itself over a limit of 1.
    status = classify(table.select("biomass_ratio", pl.col("fishing_ratio").round(9)), zones)
    return table.hstack(status.select("zone", "overfishing")).hstack(pl.DataFrame(risks).cast(pl.Float64))


def _catches_at_limit(stock: FittedStock, mortalities: Matrix, recruitment: Recruitment, share: float) -> Matrix:
    """Each year's catch at that share of F_RMS, after the earlier years have been fished as asked."""
    assert stock.f_msy is not None
    count, symbols = mortalities.numel(), stock.estimates.symbols
    trial = ca.MX.sym("trial", count)
    taken = ca.Function("taken", [symbols, trial], [_catches(stock, trial, recruitment)])
    trials = ca.repmat(mortalities, 1, count) * ca.DM(1 - np.eye(count)) + share * stock.f_msy * ca.DM(np.eye(count))
    return ca.diag(taken.map(count)(symbols, trials))


def _exceeding(catches: Array, allowed: Estimate) -> list[float | None]:
    """F is over a limit just when the catch is over that at the limit. The CBA's risk is defined in the same way."""
    return [
        NormalDist(mean, sd).cdf(catch) if catch and sd else float(catch > mean)
        for catch, mean, sd in zip(catches, allowed.value, allowed.sd, strict=True)
    ]


def _below(limit: float, ratio: Estimate, is_lognormal: bool) -> list[float | None]:
    """As the report has them: lognormal under a catch, as in its options; normal under an F, as in its outlook."""

    def chance(mean: float, sd: float) -> float:
        return (
            NormalDist(np.log(mean), sd / mean).cdf(np.log(limit)) if is_lognormal else NormalDist(mean, sd).cdf(limit)
        )

    return [chance(mean, sd) if sd else None for mean, sd in zip(ratio.value, ratio.sd, strict=True)]
