"""The data block of IFOP's two-sex ADMB models. docs/reference/admb-files.md gives the layout."""

import numpy as np
import polars as pl

from assess.readers.admb import blocks
from assess.readers.admb.stream import FRACTION, NOT_NEGATIVE, POSITIVE, YEAR, NumberStream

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
    year_count, ages, bin_count = blocks.counts(stream)
    yearly = blocks.yearly_table(stream, year_count, _YEARLY)
    start = stream.position
    if stream.numbers("the ages", ages) != list(range(1, ages + 1)):
        raise stream.refusal(start, f"after {year_count} years should come the ages, 1 to {ages}")
    bins = blocks.length_bins(stream, bin_count)
    lengths = [blocks.compositions(stream, source, sex, yearly, bins) for source, sex in _SAMPLES]
    maturity = stream.numbers("maturity at length", bin_count, FRACTION)
    weights = {sex: blocks.weights(stream, sex, bin_count) for sex in ("male", "female")}
    biology = pl.DataFrame(
        {
            "sex": ["male"] * bin_count + ["female"] * bin_count,
            "length_mm": np.tile(bins, 2),
            "weight_g": weights["male"] + weights["female"],
            "maturity": pl.Series([None] * bin_count + maturity, dtype=pl.Float64),
        }
    )
    return ages, {
        "landings": blocks.observed(yearly, "landings", "tonnes"),
        "abundance_indices": blocks.indices(yearly),
        "sex_ratios": blocks.observed(yearly, "female share", "female_share"),
        "length_compositions": pl.concat(lengths),
        "biology": biology,
    }
