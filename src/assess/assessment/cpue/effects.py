"""What a fitted model says: the yearly index, each factor's effects, and the deviance that each explains."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import polars as pl
from scipy import special, stats

from assess.assessment.arrays import Array
from assess.assessment.cpue.design import means_by
from assess.assessment.cpue.families import PRESENCE, RATES, Fitter, Parts
from assess.assessment.cpue.records import RATE
from assess.assessment.cpue.regressions import Regression
from assess.assessment.cpue.settings import VESSEL, YEAR

_Z = NormalDist().inv_cdf(0.975)
_DEVIANCE = (
    dict.fromkeys(("part", "term"), pl.String)
    | dict.fromkeys(("df", "residual_df"), pl.Int64)
    | dict.fromkeys(("deviance", "residual_deviance", "statistic", "p_value", "explained_share"), pl.Float64)
)


def _relative_variance(slopes: Array, part: Regression) -> Array:
    """Of each level against the mean of them all, so that no level is an arbitrary reference (Francis 1999)."""
    centred = slopes - slopes.mean(axis=0)
    return np.asarray(np.fmax(((centred @ part.covariance) * centred).sum(axis=1), 0))


def _interval(values: Array, log_variance: Array) -> dict[str, Array]:
    spread = np.exp(_Z * np.sqrt(log_variance))
    return {"lower": values / spread, "upper": values * spread}


def yearly_index(parts: Parts, records: pl.DataFrame) -> pl.DataFrame:
    """The mean rate at each other factor's first level. A delta model multiplies it by the share of successes."""
    rates = parts[RATES]
    years = rates.design.effects_of(YEAR)
    correction = (rates.dispersion + rates.vessel_variance) / 2 if rates.is_of_logs else 0
    index = np.exp(rates.coefficients[0] + years @ rates.coefficients + correction)
    variance = _relative_variance(years, rates)
    if PRESENCE in parts:
        shares, slopes = _successes(parts[PRESENCE])
        index, variance = index * shares, variance + _relative_variance(slopes, parts[PRESENCE])
    labels, codes, counts = np.unique(records[YEAR].to_numpy(), return_inverse=True, return_counts=True)
    observed = records[RATE].to_numpy()
    return pl.DataFrame(
        {YEAR: labels, "index": index, "cv": np.sqrt(np.expm1(variance)), **_interval(index, variance)}
        | {"nominal": means_by(codes, observed), "records": counts, "positive_share": means_by(codes, observed > 0)}
    )


def _successes(part: Regression) -> tuple[Array, Array]:
    """Each year's share if every record had been of that year, and the slopes of its log.

    A logit has no common scale, so here the first levels would change the trend.
    """
    design, years = part.design, part.design.effects_of(YEAR)
    others = design.matrix.multiply(1 - years.sum(axis=0)).tocsr()
    base, shares, slopes = others @ part.coefficients, [], []
    for year in years:
        chance = special.expit(base + year @ part.coefficients)
        change = chance * (1 - chance)
        shares.append(chance.mean())
        slopes.append((others.T @ change + year * change.sum()) / chance.sum())
    return np.array(shares), np.array(slopes)


def factor_effects(part: Regression) -> pl.DataFrame:
    """As multiples of the factor's mean. Vessels are only ranked."""
    frames = []
    for name, factor in part.design.factors.items():
        picked = part.design.effects_of(name)
        logs = picked @ part.coefficients
        effect = np.exp(logs - logs.mean())
        columns = {"factor": name, "level": factor.levels, "effect": effect}
        frames.append(pl.DataFrame(columns | _interval(effect, _relative_variance(picked, part))))
    if part.vessel_effects is not None:
        frames.append(pl.DataFrame({"factor": VESSEL, "effect": np.exp(part.vessel_effects)}))
    ranked = [
        rows.sort("effect").with_columns(level=pl.int_range(1, pl.len() + 1).cast(pl.String))
        if rows["factor"][0] == VESSEL
        else rows
        for rows in frames
    ]
    return pl.concat(ranked, how="diagonal")


def sequential_deviance(fitter: Fitter, factors: Sequence[str]) -> pl.DataFrame:
    """F tests where the dispersion is estimated; likelihood ratios for presence and for the mixed model."""
    nested = [fitter.fit(factors[:count]) for count in range(len(factors) + 1)]
    rows: list[tuple[object, ...]] = []
    for name, full in nested[-1].items():
        null = nested[0][name]
        rows.append((name, "null", None, null.residual_df, None, null.deviance, None, None, None))
        for term, (before, after) in zip(factors, pairwise(parts[name] for parts in nested), strict=True):
            df, drop = before.residual_df - after.residual_df, before.deviance - after.deviance
            if full.distribution in ("binomial", "mixed"):
                statistic, chance = drop, stats.chi2.sf(drop, df)
            else:
                statistic = drop / df / full.dispersion
                chance = stats.f.sf(statistic, df, full.residual_df)
            share = None if full.distribution == "mixed" else drop / null.deviance
            rows.append((name, term, df, after.residual_df, drop, after.deviance, statistic, float(chance), share))
    return pl.DataFrame(rows, _DEVIANCE, orient="row")
