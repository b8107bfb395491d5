"""What a fit reports about itself, whatever the model."""

from typing import Any

import numpy as np
import polars as pl

from assess.assessment.fitting.fit import Fit
from assess.assessment.fitting.optimiser import SAME_OPTIMUM

_PARAMETER_COLUMNS = {
    "parameter": pl.String,
    "series": pl.String,
    "sex": pl.String,
    "position": pl.Int64,
    "estimate": pl.Float64,
    "sd": pl.Float64,
    "lower_bound": pl.Float64,
    "upper_bound": pl.Float64,
    "at_bound": pl.String,
    "undetermined": pl.Boolean,
    "setting": pl.String,
}


def parameter_table(fit: Fit) -> pl.DataFrame:
    """On the natural scale. A parameter at a bound, or one that the data leave undetermined, has no error."""
    sds = np.linalg.norm(fit.estimates.directions * fit.estimates.sds, axis=1)
    rows = []
    for free, value, sd, bound in zip(fit.parameters.free, fit.optimum.point, sds, _bounds(fit), strict=True):
        estimate, undetermined = free.natural(value), free in fit.undetermined
        error = None if bound or undetermined else sd * (estimate if free.is_log else 1)
        label, limits = free.label, (free.natural(free.lower), free.natural(free.upper))
        identity = label.name, label.series, label.sex, free.position
        rows.append((*identity, estimate, error, *limits, bound, undetermined, label.setting))
    return pl.DataFrame(rows, schema=_PARAMETER_COLUMNS, orient="row").with_columns(
        number=pl.int_range(1, pl.len() + 1)
    )


def objective_table(fit: Fit) -> pl.DataFrame:
    return pl.DataFrame({"term": list(fit.terms), "value": list(fit.terms.values())})


def starts_table(fit: Fit) -> pl.DataFrame:
    starts = fit.optimum.starts
    return pl.DataFrame(
        {
            "start": range(1, len(starts) + 1),
            "objective": [descent.value for descent in starts],
            "converged": [descent.converged for descent in starts],
        }
    ).with_columns(pl.when(pl.col("objective").is_finite()).then("objective"))


def convergence(fit: Fit) -> dict[str, Any]:
    bounds = zip(fit.parameters.free, _bounds(fit), strict=True)
    return {
        "converged": True,
        "parameters": len(fit.parameters.free),
        "starts": len(fit.optimum.starts),
        "starts_at_optimum": sum(abs(start.value - fit.optimum.value) < SAME_OPTIMUM for start in fit.optimum.starts),
        "max_projected_gradient": float(np.abs(fit.optimum.projected_gradient).max()),
        "at_bound": [f"{free}: {bound}" for free, bound in bounds if bound],
        "flat_directions": fit.flat.shape[1],
        "undetermined": [str(free) for free in fit.undetermined],
    }


def _bounds(fit: Fit) -> list[str | None]:
    return [
        ("upper" if free.upper - value < value - free.lower else "lower") if at_bound else None
        for free, value, at_bound in zip(fit.parameters.free, fit.optimum.point, fit.optimum.at_bound, strict=True)
    ]
