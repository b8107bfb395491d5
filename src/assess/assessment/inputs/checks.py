"""Refusals of data that a model would misread or silently ignore."""

import numpy as np
import polars as pl

from assess.assessment.inputs.model_settings import FLEET, SharedSettings
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal
from assess.years import spans

_MOST_YEARS = 500
_MOST_BINS = 1000


def check_observations(data: Observations, model: SharedSettings) -> None:
    """Refuse data that the model would misread or silently ignore."""
    check_series(data, set(model.indices))
    years = data.years
    if exact := data.landings.filter(pl.col("tonnes") > 0, pl.col("cv") <= 0)["year"].to_list():
        raise Refusal(f"The landings of {spans(exact)} have a CV of zero. Give them one such as 0.05.")
    _check_biology(data, model)
    _check_names("length source", set(data.lengths["source"]), {FLEET, *model.indices}, "data.omit_lengths")
    if (unsexed := data.lengths.filter(~pl.col("sex").is_in(model.sexes))).height:
        source = min(unsexed["source"])
        held = sorted(set(unsexed.filter(source=source)["year"]))
        raise Refusal(
            f"The {source} lengths of {spans(held)} are not by sex, and model.life_history has two. Load them by sex, "
            f"or leave them out with data.omit_lengths.{source} = {held}."
        )
    if data.sex_ratios.height and len(model.sexes) == 1:
        raise Refusal(
            "The data have sex ratios, but model.life_history has one sex. Give it male and female, or "
            'set data.omit.female_share = "all".'
        )
    for row in data.lengths.filter(~pl.col("length_mm").is_in(data.bins.tolist())).head(1).to_dicts():
        raise Refusal(
            f"The {row['source']} lengths of {row['year']} have animals of {row['length_mm']:g} mm, and the biology "
            f"has bins from {data.bins[0]:g} to {data.bins[-1]:g} mm, by {data.bins[1] - data.bins[0]:g}. Check the "
            "unit of both, extend the biology, or count the largest animals in a last bin with a plus, as 42+."
        )
    for setting, changes in _block_changes(model).items():
        if outside := [year for year in changes if not years[0] < year <= years[-1]]:
            raise Refusal(
                f"{setting} begins a block in {outside[0]}, but the data run from {years[0]} to {years[-1]}. "
                "List only later years within the data: the first block needs no entry."
            )


def check_series(data: Observations, indices: set[str]) -> None:
    """What every model needs of its landings and indices."""
    years = data.years
    if len(years) > _MOST_YEARS:
        raise Refusal(f"The landings span {len(years):,} years, and the limit is {_MOST_YEARS}. Set data.first_year.")
    if len(years) < 2 or years != list(range(years[0], years[-1] + 1)):
        lacking = ", ".join(str(year) for year in range(years[0], years[-1]) if year not in years)
        remedy = f" Load those of {lacking}, or begin later with data.first_year." if lacking else ""
        raise Refusal(f"The landings need one row a year, without gaps, for at least two years.{remedy}")
    if not data.landings["tonnes"].sum():
        raise Refusal("The landings are zero in every year, so nothing tells the stock's size. Check them.")
    for series, year in (
        data.indices.filter(pl.struct("series", "year").is_duplicated()).select("series", "year").head(1).rows()
    ):
        raise Refusal(f"The index '{series}' has several values in {year}. Load one a year, for the whole stock.")
    for series, year in (
        data.indices.filter((pl.col("value") <= 0) | (pl.col("cv") <= 0)).select("series", "year").head(1).rows()
    ):
        raise Refusal(
            f"The index '{series}' needs a value and a CV above zero in {year}. If it is missing, leave it empty."
        )
    _check_names("index", set(data.indices["series"]), indices, "data.omit")
    for name, frame in (
        ("indices", data.indices),
        ("sex ratios", data.sex_ratios),
        ("lengths", data.lengths),
    ):
        if outside := sorted(set(frame["year"]) - set(years)):
            raise Refusal(f"The {name} include {outside[0]}, which has no landings. Add that year's landings.")


def _check_biology(data: Observations, model: SharedSettings) -> None:
    if len(data.bins) > _MOST_BINS:
        raise Refusal(f"The data have {len(data.bins):,} length bins, and the limit is {_MOST_BINS}. Use wider ones.")
    steps = np.diff(data.bins)
    if not len(steps) or not np.allclose(steps, steps[0]):
        raise Refusal("The weights at length need two or more evenly spaced length bins.")
    for column, sex in [*(("weight_g", sex) for sex in model.sexes), ("maturity", model.sexes[-1])]:
        if np.isfinite(data.at_length(column, sex)).sum() != len(data.bins):
            raise Refusal(f"The data lack {column} at some length for sex '{sex}' of model.life_history.")
        if column == "weight_g" and (weightless := _weightless(data, sex)):
            raise Refusal(f"The biology has a weight of zero at {weightless:g} mm. Give the weight at that length.")
    if not data.at_length("maturity", model.sexes[-1]).any():
        raise Refusal("Maturity is zero at every length, so there is no spawning biomass. Correct the data.")


def _weightless(data: Observations, sex: str) -> float | None:
    """The smallest animals' weights may round to zero."""
    weights = data.at_length("weight_g", sex)
    return next(iter(data.bins[(weights <= 0) & (np.cumsum(weights) > 0)]), None)


def _check_names(what: str, found: set[str], defined: set[str], setting: str) -> None:
    if unknown := sorted(found - defined):
        raise Refusal(
            f"The data have the {what} '{unknown[0]}', which model.indices does not define. "
            f'Add it there, or leave it out with {setting}.{unknown[0]} = "all".'
        )


def _block_changes(model: SharedSettings) -> dict[str, list[int]]:
    return {
        f"model.selectivity.{gear}.changes": getattr(selectivity, "changes", [])
        for gear, selectivity in model.selectivity.items()
    } | {
        f"model.indices.{name}.catchability_changes": index.catchability_changes
        for name, index in model.indices.items()
    }
