"""A model's fit to its data, and its estimated schedules, as tidy tables."""

from typing import cast

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.observations import Observations
from assess.assessment.likelihood.classes import class_table
from assess.assessment.likelihood.predictions import Model
from assess.assessment.population.lengths import Lengths


def tables_by_age(
    model: Model, settings: AnyModel, data: Observations, estimates: Estimates
) -> dict[str, pl.DataFrame]:
    growth = _growth(model, estimates)
    return _shared_tables(model, settings, data, estimates, growth["age"].unique().sort()) | {"growth": growth}


def tables_by_length(
    model: Model, settings: AnyModel, data: Observations, estimates: Estimates
) -> dict[str, pl.DataFrame]:
    structure = cast(Lengths, model.population.spawning.structure)
    shares = estimates.values({"share": structure.recruit_shares})["share"].ravel()
    return _shared_tables(model, settings, data, estimates, pl.Series("length_mm", data.bins)) | {
        "transition": _transition(structure, data.bins, estimates),
        "recruit_lengths": pl.DataFrame({"length_mm": data.bins, "share": shares}),
    }


def _shared_tables(
    model: Model, settings: AnyModel, data: Observations, estimates: Estimates, classes: pl.Series
) -> dict[str, pl.DataFrame]:
    tables = series_tables(model, data.years, estimates) | {"biology": data.biology}
    tables["selectivity"] = _selectivity(model, settings, data.years, classes, estimates)
    name = "at_age" if classes.name == "age" else "at_length"
    tables[name] = class_table(model.population, data.years, classes, estimates)
    if model.compositions:
        length_fits = _length_fits(model, data.bins, estimates)
        tables |= {"length_fits": length_fits, "mean_lengths": _mean_lengths(length_fits)}
    return tables


def series_tables(model: Model, years: list[int], estimates: Estimates) -> dict[str, pl.DataFrame]:
    series_fits = _series_fits(model, years, estimates)
    return {"series_fits": series_fits, "series_residuals": _series_residuals(series_fits)}


def _series_fits(model: Model, years: list[int], estimates: Estimates) -> pl.DataFrame:
    predicted = estimates.values({fit.name: fit.predicted for fit in model.series})
    return pl.concat(
        pl.DataFrame({"series": fit.name, "year": years, "predicted": predicted[fit.name].ravel()}).join(
            fit.observed.cast({"year": pl.Int64}), on="year", how="left", maintain_order="left"
        )
        for fit in model.series
    ).select("series", "year", "observed", "cv", "predicted")


def _series_residuals(series_fits: pl.DataFrame) -> pl.DataFrame:
    residual = (pl.col("observed") / pl.col("predicted")).log()
    worst = residual.abs().arg_max()
    return (
        series_fits.drop_nulls(["observed", "cv"])
        .filter(pl.col("observed") > 0)
        .group_by("series", maintain_order=True)
        .agg(
            count=pl.len().cast(pl.Int64),
            lowest_cv=pl.min("cv"),
            highest_cv=pl.max("cv"),
            log_rmse=(residual**2).mean().sqrt(),
            standardised_rmse=((residual / pl.col("cv")) ** 2).mean().sqrt(),
            worst_year=pl.col("year").get(worst),
            worst_predicted_over_observed=(-residual).exp().get(worst),
        )
    )


def _length_fits(model: Model, bins: Array, estimates: Estimates) -> pl.DataFrame:
    predicted = estimates.values({str(number): fit.predicted for number, fit in enumerate(model.compositions)})
    return pl.concat(
        pl.DataFrame(
            {
                "source": fit.observed.source,
                "sex": fit.observed.sex,
                "year": np.repeat(fit.observed.years, len(bins)),
                "length_mm": np.tile(bins, len(fit.observed.years)),
                "sample_size": np.repeat(fit.observed.sample_sizes, len(bins)),
                "observed": fit.observed.proportions.T.ravel(),
                "predicted": proportions.T.ravel(),
            }
        )
        for fit, proportions in zip(model.compositions, predicted.values(), strict=True)
    )


def _mean_lengths(length_fits: pl.DataFrame) -> pl.DataFrame:
    return length_fits.group_by("source", "sex", "year", maintain_order=True).agg(
        pl.first("sample_size"),
        observed_mm=pl.col("observed").dot("length_mm"),
        predicted_mm=pl.col("predicted").dot("length_mm"),
    )


def _selectivity(
    model: Model, settings: AnyModel, years: list[int], classes: pl.Series, estimates: Estimates
) -> pl.DataFrame:
    rows = []
    for sex in model.population.sexes:
        for gear, by_year in estimates.values(sex.selectivity).items():
            for first_year in [years[0], *getattr(settings.selectivity[gear], "changes", [])]:
                curve = by_year[:, first_year - years[0]]
                rows += [(gear, sex.name, first_year, *point) for point in zip(classes, curve, strict=True)]
    return pl.DataFrame(rows, schema=["gear", "sex", "first_year", classes.name, "selectivity"], orient="row")


def _transition(structure: Lengths, bins: Array, estimates: Estimates) -> pl.DataFrame:
    shares = estimates.values({"share": structure.transition})["share"]
    return pl.DataFrame(
        {
            "from_length_mm": np.repeat(bins, len(bins)),
            "to_length_mm": np.tile(bins, len(bins)),
            "share": shares.T.ravel(),
        }
    ).filter(pl.col("to_length_mm") >= pl.col("from_length_mm"))


def _growth(model: Model, estimates: Estimates) -> pl.DataFrame:
    frames = []
    for sex in model.population.sexes:
        found = estimates.values({"mean_length_mm": sex.mean_length, "weight_g": sex.weight})
        columns = {name: values.ravel() for name, values in found.items()}
        frames.append(pl.DataFrame({"sex": sex.name, "age": range(1, sex.weight.numel() + 1), **columns}))
    return pl.concat(frames)
