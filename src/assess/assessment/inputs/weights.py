"""CVs and sample sizes that replace or multiply those of the rows, in an edition or in a scenario."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Literal

import polars as pl

from assess.assessment.inputs.observations import Observations
from assess.strict import REMOVABLE, Positive, Strict, YearKey

Weighting = Literal["mcallister_ianelli", "mcallister_ianelli_mean", "francis", "chi_square"]
Omitted = Literal["all"] | list[int]  # years
Values = Mapping[str, float | Mapping[str, float]]
_BySeries = dict[str, Positive | dict[YearKey, Positive]] | None  # for every year, or for some
# Each of the observations' frames, the column that weighs it, and the name of a row's series.
WEIGHED = {
    "landings": ("cv", pl.lit("landings")),
    "indices": ("cv", pl.col("series")),
    "sex_ratios": ("cv", pl.lit("female_share")),
    "lengths": ("sample_size", pl.col("source")),
}


class Weights(Strict):
    """They apply in this order."""

    cv_override: _BySeries = None
    cv_multiplier: _BySeries = None
    sample_size_override: _BySeries = None
    sample_size_multiplier: _BySeries = None
    weighting: Annotated[Weighting | None, REMOVABLE] = None

    def named(self) -> Iterator[tuple[str, str, int | None]]:
        """Each setting, with its series and its year, if it is for one."""
        for setting in (name for name in Weights.model_fields if name != "weighting"):
            for series, year, _ in _entries(getattr(self, setting)):
                yield setting, series, year


def _entries(values: Values | None) -> Iterator[tuple[str, int | None, float]]:
    for series, given in (values or {}).items():
        if isinstance(given, Mapping):
            yield from ((series, int(year), value) for year, value in given.items())
        else:
            yield series, None, given


def _is_named(frame: str, series: str, year: int | None) -> pl.Expr:
    column, name = WEIGHED[frame]
    # A size of zero leaves its year out of the fit, and it stays out.
    return (name == series) & pl.col(column).ne_missing(0) & (pl.lit(True) if year is None else pl.col("year") == year)


def overridden(rows: pl.DataFrame, frame: str, weights: Weights) -> pl.DataFrame:
    column = WEIGHED[frame][0]
    for series, year, value in _entries(getattr(weights, f"{column}_override")):
        rows = rows.with_columns(pl.when(_is_named(frame, series, year)).then(value).otherwise(column).alias(column))
    return rows


def multiplied(rows: pl.DataFrame, frame: str, weights: Weights) -> pl.DataFrame:
    column = WEIGHED[frame][0]
    for series, year, value in _entries(getattr(weights, f"{column}_multiplier")):
        rows = rows.with_columns(pl.col(column) * pl.when(_is_named(frame, series, year)).then(value).otherwise(1.0))
    return rows


def with_weights(data: Observations, weights: Weights) -> Observations:
    frames = {name: multiplied(overridden(getattr(data, name), name, weights), name, weights) for name in WEIGHED}
    return replace(data, **frames)  # type: ignore[arg-type]


def touching_no_row(data: Observations, weights: Weights) -> Iterator[str]:
    """The keys of the overrides and multipliers that do."""
    for setting, series, year in weights.named():
        frames = (name for name, (column, _) in WEIGHED.items() if setting.startswith(column))
        if not any(getattr(data, name).filter(_is_named(name, series, year)).height for name in frames):
            yield f"{setting}.{series}" + f".{year}" * (year is not None)


def with_tuned_sizes(data: Observations, multipliers: pl.DataFrame) -> Observations:
    """By each `source` and `sex`, as a weighting found them. No sample comes to weigh more than its animals."""
    keys = ["source", "sex"]
    lengths = data.lengths.join(multipliers.select(*keys, "multiplier"), on=keys, maintain_order="left")
    size = pl.col("sample_size") * pl.col("multiplier")
    if "animals" in lengths.columns:
        size = size.clip(upper_bound=pl.max_horizontal("sample_size", pl.col("animals").fill_null(float("inf"))))
    return replace(data, lengths=lengths.with_columns(sample_size=size).drop("multiplier"))
