"""Refits without the latest years: how estimates were revised, and how well indices could be foreseen."""

import polars as pl

from assess.assessment.advice.trends import TRAJECTORY_COLUMNS
from assess.assessment.diagnostics import statistics
from assess.assessment.diagnostics.setup import FitSetup, Tables, at_point
from assess.assessment.fitting.optimiser import descend_from
from assess.errors import Refusal

_PEELS = {"peel": pl.Int64, "last_year": pl.Int64, "objective": pl.Float64, "failure": pl.String}
_HINDCAST = {"series": pl.String, "year": pl.Int64} | dict.fromkeys(("observed", "previous", "predicted"), pl.Float64)


def peel(setup: FitSetup, years_off: int) -> Tables:
    last = setup.data.years[-1] - years_off
    peeled = setup.until(last)
    try:
        built, fit = peeled.refit()
    except Refusal as refusal:
        return {"peels": pl.DataFrame([(years_off, last, None, str(refusal))], _PEELS, orient="row")}
    trajectory = built.population.trajectory()
    values = fit.estimates.values({name: trajectory[name] for name in TRAJECTORY_COLUMNS})
    columns = {"peel": years_off, "year": peeled.data.years} | {name: found.ravel() for name, found in values.items()}
    return {
        "peels": pl.DataFrame([(years_off, last, fit.optimum.value, None)], _PEELS, orient="row"),
        "retrospective": pl.DataFrame(columns).cast({"peel": pl.Int64}),
    }


def mohns_rho(trajectory: pl.DataFrame, retrospective: pl.DataFrame) -> pl.DataFrame:
    ends = retrospective.filter(pl.col("year") == pl.max("year").over("peel")).join(
        trajectory, on="year", suffix="_base", maintain_order="left"
    )
    rho = [statistics.mohns_rho(ends[f"{name}_base"].to_numpy(), ends[name].to_numpy()) for name in TRAJECTORY_COLUMNS]
    return pl.DataFrame({"quantity": TRAJECTORY_COLUMNS, "rho": rho, "peels": [ends.height] * len(rho)})


def hindcast(setup: FitSetup, years_off: int) -> Tables:
    """Predicts one year's indices from the data before it and its own landings. A failed fit predicts nothing."""
    year = setup.data.years[-1] - years_off + 1
    wanted = (
        setup.data.indices.sort("year")
        .with_columns(previous=pl.col("value").shift().over("series"), since=pl.col("year").shift().over("series"))
        .filter(pl.col("previous").is_not_null(), year=year)
    )
    # Nothing earlier can tell the catchability of a block that has only just begun.
    targets = [
        row
        for row in wanted.sort("series").to_dicts()
        if not any(
            row["since"] < first <= year
            for first in getattr(setup.model.indices[row["series"]], "catchability_changes", [])
        )
    ]
    predictions: dict[str, float] = {}
    if targets:
        built, objective, warm = setup.until(year).until(year - 1, keep_landings=True).build()
        if (descent := descend_from(objective, warm, setup.fitting)).converged:
            last = at_point(built, descent.point).values({fit.name: fit.predicted[-1] for fit in built.series})
            predictions = {name: value.item() for name, value in last.items()}
    rows = [(row["series"], year, row["value"], row["previous"], predictions.get(row["series"])) for row in targets]
    return {"hindcast": pl.DataFrame(rows, _HINDCAST, orient="row")}


def hindcast_skill(hindcasts: pl.DataFrame) -> pl.DataFrame:
    rows = []
    for (name,), tried in hindcasts.sort("series").group_by("series", maintain_order=True):
        made = tried.drop_nulls("predicted")
        columns = (made[column].to_numpy() for column in ("observed", "predicted", "previous"))
        rows.append((name, made.height, tried.height - made.height, statistics.mase(*columns) if made.height else None))
    schema = {"series": pl.String, "predictions": pl.Int64, "failed": pl.Int64, "mase": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")
