"""The CVs, sample sizes and timings that rows take from the settings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal

# A default this near the year before's own value, as a share of it, is no break.
_SAME = 0.1
_FRAMES = {"cv": ("indices", "series"), "sample_size": ("lengths", "source")}


def with_default(
    rows: pl.DataFrame, column: str, setting: str, default: float | Mapping[str, float] | None, by: str | None = None
) -> pl.DataFrame:
    """Fills a CV or a sample size that the data lack, and says in `is_default` where."""
    if isinstance(default, Mapping):
        fallback = pl.col(str(by)).replace_strict(dict(default), default=None, return_dtype=pl.Float64)
    else:
        fallback = pl.lit(default, dtype=pl.Float64)
    filled = rows.with_columns(pl.coalesce(column, fallback), is_default=pl.col(column).is_null())
    for row in filled.filter(pl.col(column).is_null()).head(1).iter_rows(named=True):
        key = f"data.{setting}" + (f".{row[by]}" if by else "")
        raise Refusal(f"The data of {row['year']} have no {column}, and {key} is not set. Set it, or load that column.")
    return filled


def breaks(rows: pl.DataFrame, column: str, by: str) -> Iterator[Caution]:
    """Where a series that had its own values ends in years that take another from the settings."""
    yearly = rows.group_by(by, "year").agg(pl.max(column), pl.col("is_default").all()).sort(by, "year")
    for series in yearly.partition_by(by, maintain_order=True):
        values = series.rows()
        turns = [place for place, (one, after) in enumerate(pairwise(values), 1) if after[3] and not one[3]]
        if turns and values[-1][3]:
            (name, _, own, _), used = values[turns[-1] - 1], values[-1][2]
            years = [year for _, year, _, _ in values[turns[-1] :]]
            if abs(used - own) > _SAME * own:
                remedy = partial(_continued, column, name, years, own)
                yield Caution("default_breaks", "warning", name, used, own, years, column, remedy)


def _continued(column: str, name: str, years: list[int], value: float, data: Observations) -> Observations:
    if column == "timing":
        return replace(data, timings={**data.timings, **{(name, year): value for year in years}})
    frame, by = _FRAMES[column]
    own = pl.when(pl.col(by) == name, pl.col("year").is_in(years)).then(value).otherwise(column)
    return replace(data, **{frame: getattr(data, frame).with_columns(own.alias(column))})
