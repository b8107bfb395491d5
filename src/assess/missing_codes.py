"""Numbers that stand for "not measured". The readers refuse them, and `cpue` leaves out any that are stored."""

from collections.abc import Sequence

import polars as pl

# The deepest fisheries, longlines for toothfish, stay above some 3,000 m.
DEEPEST_FISHING_M = 4000
_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(3, 11) for decimals in range(4)]
_TIMES_ABOVE, _TIMES_BELOW = 3, 10
_LEAST_HEAP, _TIMES_AS_COMMON = 10, 3
# Each belongs to one haul. A hold's size or a trip's catch is rightly repeated.
_OF_A_HAUL = ("depth_m", "duration_min", "catch_kg", "catch_rate")


def is_nines(value: pl.Expr) -> pl.Expr:
    """999, 9999, 999.9 and the like. 99 is too often true."""
    return value.is_in(_NINES)


def is_missing_code(rows: pl.DataFrame, name: str, groups: Sequence[str] = ()) -> pl.Series:
    """A run of nines that is far from the other values of its group or, in hauls, much commoner than any near it."""
    value = pl.col(name)
    nines = is_nines(value).fill_null(False)
    if not rows.select(nines.any()).item():
        return rows.select(nines).to_series()
    others = value.filter(~nines, value > 0)
    is_far = value > _TIMES_ABOVE * others.max()
    if name != "frequency":  # the tails of a length distribution are rightly small
        is_far |= value < others.min() / _TIMES_BELOW
    is_far &= others.len() >= 2
    heaps = _heaps(rows[name]) if name in _OF_A_HAUL else []
    is_code = (is_far.over(groups) if groups else is_far).fill_null(False) | value.is_in(heaps)
    return rows.select(nines & is_code).to_series()


def _heaps(values: pl.Series) -> list[float]:
    counts = values.drop_nulls().rename("value").value_counts()
    value, count = pl.col("value"), pl.col("count")
    others = counts.filter(~is_nines(value))
    return [
        code
        for code, times in counts.filter(is_nines(value), count >= _LEAST_HEAP).rows()
        if others.filter(value.is_between(code / 2, code * 2), count * _TIMES_AS_COMMON >= times).is_empty()
    ]
