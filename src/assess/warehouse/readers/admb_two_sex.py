"""The data block of IFOP's two-sex ADMB models. docs/data-formats.md gives the layout."""

import numpy as np
import polars as pl

from assess.warehouse.readers.admb_stream import (
    COUNT,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    YEAR,
    Array,
    NumberStream,
)

_SAMPLES = [("fleet", "male"), ("fleet", "female"), ("survey", "male"), ("survey", "female")]
_YEARLY = {
    "year": YEAR,
    "landings": POSITIVE,
    "cpue": NOT_NEGATIVE,
    "survey": NOT_NEGATIVE,
    "female share": FRACTION,
    "landings CV": POSITIVE,
    "cpue CV": NOT_NEGATIVE,
    "survey CV": NOT_NEGATIVE,
    "female share CV": NOT_NEGATIVE,
} | {f"{source} {sex} sample size": NOT_NEGATIVE for source, sex in _SAMPLES}


def read_data(stream: NumberStream) -> tuple[int, dict[str, pl.DataFrame]]:
    """The number of ages, and the warehouse's datasets. Leaves the stream at the appended controls, if any."""
    year_count, ages, bin_count = map(int, stream.numbers("the count of years, ages and lengths", 3, COUNT))
    yearly = _yearly_table(stream, year_count)
    start = stream.position
    if stream.numbers("the ages", ages) != list(range(1, ages + 1)):
        raise stream.refusal(start, f"after {year_count} years should come the ages, 1 to {ages}")
    bins = _length_bins(stream, bin_count)
    lengths = [_compositions(stream, source, sex, yearly, bins) for source, sex in _SAMPLES]
    maturity = stream.numbers("maturity at length", bin_count, FRACTION)
    weights = {sex: _weights(stream, sex, bin_count) for sex in ("male", "female")}
    biology = pl.DataFrame(
        {
            "sex": ["male"] * bin_count + ["female"] * bin_count,
            "length_mm": np.tile(bins, 2),
            "weight_g": weights["male"] + weights["female"],
            "maturity": pl.Series([None] * bin_count + maturity, dtype=pl.Float64),
        }
    )
    indices = [
        _observed(yearly, name, "value").with_columns(
            series=pl.lit(name), kind=pl.lit(name), unit=pl.lit(unit, dtype=pl.String)
        )
        for name, unit in (("cpue", None), ("survey", "t"))
    ]
    return ages, {
        "landings": _observed(yearly, "landings", "tonnes"),
        "abundance_indices": pl.concat(indices),
        "sex_ratios": _observed(yearly, "female share", "female_share"),
        "length_compositions": pl.concat(lengths),
        "biology": biology,
    }


def _yearly_table(stream: NumberStream, year_count: int) -> pl.DataFrame:
    start = stream.position
    table = stream.table("the yearly table", year_count, list(_YEARLY.items()))
    yearly = pl.DataFrame(table, schema=list(_YEARLY), orient="row").cast({"year": pl.Int32})
    for offset, row in enumerate(yearly.iter_rows(named=True)):
        position = start + offset * len(_YEARLY)
        if row["year"] != (expected := yearly["year"][0] + offset):
            raise stream.refusal(position, f"the year should be {expected}, not {row['year']}")
        for series in ("cpue", "survey", "female share"):
            if row[series] and not row[f"{series} CV"]:
                raise stream.refusal(position, f"the {series} of {row['year']} needs a CV above zero")
    return yearly


def _observed(yearly: pl.DataFrame, series: str, column: str) -> pl.DataFrame:
    """In these files a zero means missing."""
    return yearly.filter(pl.col(series) > 0).select(
        "year", pl.col(series).alias(column), pl.col(f"{series} CV").alias("cv")
    )


def _length_bins(stream: NumberStream, count: int) -> Array:
    start = stream.position
    bins = np.array(stream.numbers("the length bins", count, POSITIVE))
    steps = np.diff(bins)
    if count < 2 or steps[0] <= 0 or not np.allclose(steps, steps[0]):
        raise stream.refusal(start, f"the {count} length bins must increase in equal steps")
    return bins


def _compositions(stream: NumberStream, source: str, sex: str, yearly: pl.DataFrame, bins: Array) -> pl.DataFrame:
    what = f"the {source} {sex} lengths"
    table = stream.table(what, yearly.height, [(f"a frequency of {what}", NOT_NEGATIVE)] * len(bins))
    sampled = table.sum(axis=1) > 0
    years = yearly.filter(sampled)
    return pl.DataFrame(
        {
            "year": np.repeat(years["year"].to_numpy(), len(bins)),
            "length_mm": np.tile(bins, years.height),
            "frequency": table[sampled].ravel(),
            "sample_size": np.repeat(years[f"{source} {sex} sample size"].to_numpy(), len(bins)),
        }
    ).with_columns(source=pl.lit(source), sex=pl.lit(sex), unit=pl.lit("number"))


def _weights(stream: NumberStream, sex: str, count: int) -> list[float]:
    weights = stream.numbers(f"the {sex} weights at length", count, POSITIVE)
    # The file can end here, and a number cut in half is still a number.
    if weights[-1] < weights[-2] / 2:
        problem = f"the last {sex} weight falls from {weights[-2]:g} to {weights[-1]:g} g, as if cut short"
        raise stream.refusal(stream.position - 1, problem)
    return weights
