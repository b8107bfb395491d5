"""From the warehouse's datasets to the observations that an edition is fitted to."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.ownership import DataSettings

_REQUIRED = {
    "landings": "landings",
    "abundance_indices": "abundance indices",
    "length_compositions": "length compositions",
    "biology": "weight and maturity at length",
}
MODEL_INPUTS = (*_REQUIRED, "sex_ratios")


def missing_inputs(datasets: Mapping[str, pl.DataFrame], edition: AnyEdition) -> list[str]:
    return [_REQUIRED[dataset] for dataset in edition.kind.needed_datasets if datasets[dataset].is_empty()]


def missing_years(edition: AnyEdition, year: int, datasets: Mapping[str, pl.DataFrame]) -> list[str]:
    """What an edition that lists the lengths it needs still lacks. A fit without them would mislead."""
    lengths = _sampled_lengths(datasets)
    wanted = {
        f"{source} lengths": (years, lengths.filter(source=source))
        for source, years in edition.data.required_lengths.items()
    }
    if wanted:
        wanted["landings"] = [edition.last_data_year(year)], datasets["landings"].drop_nulls("tonnes")
    lacking = {words: sorted(set(years) - set(rows["year"])) for words, (years, rows) in wanted.items()}
    return [f"the {words} of {spans(years)}" for words, years in lacking.items() if years]


def spans(years: list[int]) -> str:
    firsts, lasts = ([year for year in years if year + step not in years] for step in (-1, 1))
    return ", ".join(
        str(first) if first == last else f"{first} to {last}" for first, last in zip(firsts, lasts, strict=True)
    )


def catches(settings: DataSettings, landings: pl.DataFrame) -> pl.DataFrame:
    """Each year's landings, the share that is added to them for discards, and the catch."""
    rate = pl.lit(0.0) if settings.landings_are_catches else _discard_rate(settings)
    yearly = landings.drop_nulls("tonnes").group_by("year").agg(landed_t=pl.sum("tonnes"), cv=pl.max("cv"))
    return yearly.sort("year").with_columns(discard_rate=rate, catch_t=pl.col("landed_t") * (1 + rate))


def as_landings(settings: DataSettings, rows: pl.DataFrame) -> pl.DataFrame:
    """A series of catches less its discards, so that `catches` gives it back."""
    return (
        rows.with_columns(pl.col("tonnes") / (1 + _discard_rate(settings))) if settings.landings_are_catches else rows
    )


def _discard_rate(settings: DataSettings) -> pl.Expr:
    rate = pl.lit(0.0)
    for first_year, share in sorted(settings.discard_correction.items()):
        rate = pl.when(pl.col("year") >= int(first_year)).then(share).otherwise(rate)
    return rate


def _sampled_lengths(datasets: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    lengths = datasets["length_compositions"].filter(unit="number")
    return lengths.filter(pl.sum("frequency").over("source", "sex", "year") > 0).drop_nulls("frequency")


def observations_for(edition: AnyEdition, year: int, datasets: Mapping[str, pl.DataFrame]) -> Observations:
    settings, kind = edition.data, edition.kind
    if kind.has_exact_catches:
        settings = settings.model_copy(update={"landings_cv": 1.0})
    datasets = {name: rows if name in kind.fitted_datasets else rows.clear() for name, rows in datasets.items()}
    lengths, indices = _sampled_lengths(datasets), datasets["abundance_indices"]
    timed = indices.select("series", "year", "timing").drop_nulls().rows() if "timing" in indices.columns else []
    observations = Observations(
        landings=_weighted(
            catches(settings, datasets["landings"]).select("year", tonnes="catch_t", cv="cv"),
            "cv",
            "landings_cv",
            settings.landings_cv,
        ),
        indices=_weighted(indices.drop_nulls("value"), "cv", "index_cv", settings.index_cv, "series").select(
            "series", "year", "value", "cv"
        ),
        sex_ratios=_weighted(
            datasets["sex_ratios"].drop_nulls("female_share"), "cv", "female_share_cv", settings.female_share_cv
        ).select("year", "female_share", "cv"),
        lengths=_weighted(lengths, "sample_size", "sample_size", settings.sample_size, "source").select(
            "source", "sex", "year", "length_mm", "frequency", "sample_size"
        ),
        biology=datasets["biology"].select("sex", "length_mm", "weight_g", "maturity"),
        timings={(series, when): timing for series, when, timing in timed},
    )
    last, expected = observations.years[-1], edition.last_data_year(year)
    if last != expected:
        raise Refusal(
            f"The data end in {last}, but the {edition.milestone} advice for {year} needs data to {expected}. "
            f"--year is the year advised: these data give the initial advice for {last + 1}."
        )
    kind.check(observations)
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
