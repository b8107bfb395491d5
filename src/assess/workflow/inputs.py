"""From the warehouse's datasets to the observations that an edition is fitted to."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.observations import Observations, check_observations
from assess.errors import Refusal
from assess.workflow.definitions import Edition

_REQUIRED = {
    "landings": "landings",
    "abundance_indices": "abundance indices",
    "length_compositions": "length compositions",
    "biology": "weight and maturity at length",
}


def missing_inputs(datasets: Mapping[str, pl.DataFrame]) -> list[str]:
    return [words for dataset, words in _REQUIRED.items() if datasets[dataset].is_empty()]


def observations_for(edition: Edition, year: int, datasets: Mapping[str, pl.DataFrame]) -> Observations:
    settings = edition.data
    landings = datasets["landings"].drop_nulls("tonnes")
    lengths = datasets["length_compositions"].filter(unit="number")
    lengths = lengths.filter(pl.sum("frequency").over("source", "sex", "year") > 0).drop_nulls("frequency")
    observations = Observations(
        landings=_weighted(
            landings.group_by("year").agg(pl.sum("tonnes"), pl.max("cv")).sort("year"),
            "cv",
            "landings_cv",
            settings.landings_cv,
        ),
        indices=_weighted(
            datasets["abundance_indices"].drop_nulls("value"), "cv", "index_cv", settings.index_cv, "series"
        ).select("series", "year", "value", "cv"),
        sex_ratios=_weighted(
            datasets["sex_ratios"].drop_nulls("female_share"), "cv", "female_share_cv", settings.female_share_cv
        ).select("year", "female_share", "cv"),
        lengths=_weighted(lengths, "sample_size", "sample_size", settings.sample_size, "source").select(
            "source", "sex", "year", "length_mm", "frequency", "sample_size"
        ),
        biology=datasets["biology"].select("sex", "length_mm", "weight_g", "maturity"),
    )
    last, expected = observations.years[-1], edition.last_data_year(year)
    if last != expected:
        raise Refusal(
            f"The data end in {last}, but the {edition.milestone} advice for {year} needs data to {expected}. "
            f"--year is the year advised: these data give the initial advice for {last + 1}."
        )
    check_observations(observations, edition.model)
    return observations


def _weighted(
    rows: pl.DataFrame, column: str, setting: str, default: float | Mapping[str, float] | None, by: str | None = None
) -> pl.DataFrame:
    """Fills a CV or a sample size that the data lack from the edition's settings."""
    if isinstance(default, Mapping):
        fallback = pl.col(str(by)).replace_strict(dict(default), default=None, return_dtype=pl.Float64)
    else:
        fallback = pl.lit(default, dtype=pl.Float64)
    filled = rows.with_columns(pl.coalesce(column, fallback))
    for row in filled.filter(pl.col(column).is_null()).head(1).iter_rows(named=True):
        key = f"data.{setting}" + (f".{row[by]}" if by else "")
        raise Refusal(f"The data of {row['year']} have no {column}, and {key} is not set. Set it, or load that column.")
    return filled
