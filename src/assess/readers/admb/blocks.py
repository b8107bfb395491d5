"""The blocks that IFOP's one-sex and two-sex ADMB inputs have in common."""

from itertools import pairwise

import numpy as np
import polars as pl

from assess.readers.admb.stream import COUNT, NOT_NEGATIVE, POSITIVE, YEAR, Array, NumberStream, Rule

BLOCKS = ("fleet selectivity", "survey selectivity", "cpue catchability", "survey catchability")


def counts(stream: NumberStream) -> list[int]:
    return [int(count) for count in stream.numbers("the count of years, ages and lengths", 3, COUNT)]


def indices(yearly: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(
        observed(yearly, name, "value").with_columns(
            series=pl.lit(name), kind=pl.lit(name), unit=pl.lit(unit, dtype=pl.String)
        )
        for name, unit in (("cpue", None), ("survey", "t"))
    )


def yearly_table(stream: NumberStream, year_count: int, columns: dict[str, Rule]) -> pl.DataFrame:
    start = stream.position
    table = stream.table("the yearly table", year_count, list(columns.items()))
    yearly = pl.DataFrame(table, schema=list(columns), orient="row").cast({"year": pl.Int32})
    for offset, row in enumerate(yearly.iter_rows(named=True)):
        position = start + offset * len(columns)
        if row["year"] != (expected := yearly["year"][0] + offset):
            raise stream.refusal(position, f"the year should be {expected}, not {row['year']}")
        for series in ("cpue", "survey", "female share"):
            if row.get(series) and not row[f"{series} CV"]:
                raise stream.refusal(position, f"the {series} of {row['year']} needs a CV above zero")
    return yearly


def observed(yearly: pl.DataFrame, series: str, column: str) -> pl.DataFrame:
    """In these files a zero means missing."""
    return yearly.filter(pl.col(series) > 0).select(
        "year", pl.col(series).alias(column), pl.col(f"{series} CV").alias("cv")
    )


def length_bins(stream: NumberStream, count: int) -> Array:
    start = stream.position
    bins = np.array(stream.numbers("the length bins", count, POSITIVE))
    steps = np.diff(bins)
    if count < 2 or steps[0] <= 0 or not np.allclose(steps, steps[0]):
        raise stream.refusal(start, f"the {count} length bins must increase in equal steps")
    return bins


def compositions(stream: NumberStream, source: str, sex: str, yearly: pl.DataFrame, bins: Array) -> pl.DataFrame:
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


def weights(stream: NumberStream, sex: str, count: int) -> list[float]:
    weights = stream.numbers(f"the {sex} weights at length", count, POSITIVE)
    # The file can end here, and a number cut in half is still a number.
    if weights[-1] < weights[-2] / 2:
        problem = f"the last {sex} weight falls from {weights[-2]:g} to {weights[-1]:g} g, as if cut short"
        raise stream.refusal(stream.position - 1, problem)
    return weights


def block_years(stream: NumberStream, name: str) -> list[int]:
    count = int(stream.number(f"the count of {name} blocks", COUNT))
    years = [int(year) for year in stream.numbers(f"the first years of the {name} blocks", count, YEAR)]
    if any(later <= earlier for earlier, later in pairwise(years)):
        raise stream.refusal(stream.position - 1, f"the first years of the {name} blocks must increase")
    return years
