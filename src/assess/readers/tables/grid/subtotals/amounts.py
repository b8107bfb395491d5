"""A table's measured cells as an array, to tell which of its rows and columns are sums of others."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assess.readers.sheets.numbers import DecimalMark, readings
from assess.readers.sheets.sheet import MERGED

Amounts = NDArray[np.float64]
# Fewer numbers than this may add up by chance.
TELLING_CELLS = 3


def amounts(rows: pl.DataFrame, letters: list[str], mark: DecimalMark | None) -> Amounts:
    """NaN where a cell has no number. A merged one counts once."""
    found = readings(pl.concat([rows[letter] for letter in letters])).filter(~pl.col("cell").str.ends_with(MERGED))
    values = found.select(pl.coalesce(mark or "point", "comma", "point")).to_series()
    numbers = pl.col(letters).replace_strict(found["cell"], values, default=None, return_dtype=pl.Float64)
    array = rows.select(numbers).to_numpy().astype(float)
    return np.where(np.abs(array) < 1e100, array, np.nan)


def rounding_step(values: Amounts) -> float:
    """Of the last digit that they were written with."""
    known = values[~np.isnan(values)]
    return next((step for step in (1, 0.1, 0.01) if np.allclose(known / step, np.round(known / step), 0, 1e-6)), 1e-3)


def agree(printed: Amounts, added: Amounts, count: int | Amounts, step: float) -> NDArray[np.bool_]:
    """To within the rounding of `count` cells, and of the total. A total that is not printed agrees."""
    own_step = max(step, rounding_step(printed))
    allowed = np.maximum((count * step + (own_step > step) * own_step) / 2, 1e-6 * np.abs(added)) + 1e-9
    return ~(np.abs(printed - added) > allowed)


def run_that_adds_up(total: Amounts, beside: Amounts, fewest: int) -> int | None:
    """How many of the first of `beside` add up to `total` in every place, `fewest` of them holding something."""
    total, parts = np.nan_to_num(total), np.nan_to_num(beside)
    if not total.any() or not len(parts):
        return None
    counts = np.arange(1, len(parts) + 1)[:, None]
    # Rounding may excuse a gap, but among small numbers it would excuse any.
    allowed = np.minimum(counts * rounding_step(parts) / 2, 0.005 * total) + 1e-6 * total + 1e-9
    matches = (np.abs(parts.cumsum(axis=0) - total) <= allowed).all(axis=1) & (parts.any(axis=1).cumsum() >= fewest)
    return int(matches.argmax()) + 1 if matches.any() else None


def any_run_adds_up(total: Amounts, parts: Amounts) -> bool:
    """Subtotals may be gathered at the end, away from their parts."""
    is_empty = not np.nan_to_num(total).any()
    return is_empty or any(run_that_adds_up(total, parts[start:], 1) for start in range(len(parts)))


def add_up_to(total: Amounts, parts: list[Amounts]) -> bool:
    if not parts or not np.nansum(total):
        return False
    cells = np.array(parts)
    return bool(agree(total, np.nansum(cells, axis=0), len(parts), rounding_step(cells)).all())
