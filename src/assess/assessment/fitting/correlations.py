"""The correlations of a fit's estimates, by the delta method. Each pair is given once."""

from collections.abc import Mapping

import casadi as ca
import numpy as np
import polars as pl

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.uncertainty import Estimates

_YEARLY = ("spawning_biomass_t", "fishing_mortality")
# Further digits are the noise of the Hessian, and would double the tables' size.
_DECIMALS = 6
# An error below this share of its value is rounding: the value is held, as an F at its cap is.
_HELD = 1e-8


def correlation_tables(
    estimates: Estimates, parameters: pl.DataFrame, trajectory: Mapping[str, Matrix], years: list[int]
) -> dict[str, pl.DataFrame]:
    """`parameters` is their table. Whatever has no error is left out."""
    has_error = parameters["sd"].fill_null(0) > 0
    of_parameters = (estimates.directions * estimates.sds)[has_error.to_numpy()]
    stacked = ca.vertcat(*(trajectory[name] for name in _YEARLY))
    of_years = estimates.slopes(stacked, estimates.directions) * estimates.sds
    varies = np.linalg.norm(of_years, axis=1) > _HELD * estimates.values({"all": stacked})["all"].ravel()
    labels = pl.DataFrame({"quantity": np.repeat(_YEARLY, len(years)), "year": years * len(_YEARLY)})
    return {
        "parameter_correlations": pairs(parameters.filter(has_error).select("number"), of_parameters),
        "trajectory_correlations": pairs(labels.filter(varies), of_years[varies]),
    }


def pairs(labels: pl.DataFrame, loadings: Array) -> pl.DataFrame:
    """A row of `loadings` is how far one estimate moves with each of some independent standard errors."""
    unit = loadings / np.linalg.norm(loadings, axis=1, keepdims=True)
    first, second = np.triu_indices(labels.height, 1)
    others = labels[second].select(pl.all().name.prefix("other_"))
    correlations = np.round((unit @ unit.T)[first, second], _DECIMALS) + 0.0  # never a negative zero
    return labels[first].hstack(others).with_columns(pl.Series("correlation", correlations, pl.Float64))
