"""Matching a sample's own length bins to the biology's."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from assess.assessment.arrays import Array

# With fewer, a sample's occupied bins could be evenly spaced by chance.
_FEWEST_BINS = 6
# Nearly every animal is shorter than this multiple of the asymptotic length.
_LONGEST = 1.3


@dataclass(frozen=True)
class Matched:
    first: Array  # for each of the sample's labels, the first of the biology's bins that it covers
    last: Array
    width: float  # of the sample's bins
    label: str  # the "start" or the "middle" of its class


def match_bins(occupied: Array, bins: Array) -> Matched | None:
    """None if the sample is in the biology's own bins, or in none that fit them."""
    step = bins[1] - bins[0]
    if len(occupied) < _FEWEST_BINS:
        return None
    gaps = np.diff(occupied)
    width = float(gaps.min())
    ratio = max(width / step, step / width)
    if round(ratio) == 1 or not _is_whole(gaps / width) or not _is_whole(ratio) or np.median(gaps) > 1.01 * width:
        return None
    if width < step:
        # Finer bins either share a label with each coarse one, or lie evenly about it.
        for label, shift in (("start", 0.0), ("middle", (step - width) / 2)):
            if _is_whole((occupied + shift - bins[0]) / width):
                places: Array = np.floor((occupied + shift - bins[0]) / step + 1e-6)
                first: Array = np.asarray(bins[0] + step * places).round(6)
                return Matched(first, first, width, label)
        return None
    for label, shift in (("start", 0.0), ("middle", (width - step) / 2)):
        if _is_whole((occupied - shift - bins[0]) / step):
            first = np.asarray(occupied - shift).round(6)
            return Matched(first, np.asarray(first + width - step).round(6), width, label)
    return None


def _is_whole(values: Array | float) -> bool:
    return bool(np.allclose(values, np.round(values), atol=1e-4))


def extended_biology(biology: pl.DataFrame, asymptotic_length_mm: float) -> pl.DataFrame:
    """To the lengths that a plus group holds. Weight follows the power law of the larger bins; maturity stays."""
    bins = biology["length_mm"].unique().sort().to_numpy()
    step = bins[1] - bins[0]
    count = min(int((_LONGEST * asymptotic_length_mm - bins[-1]) / step), len(bins) * 2)
    if bins[-1] >= asymptotic_length_mm * 1.05 or count < 1:
        return biology
    added, parts = np.round(bins[-1] + step * np.arange(1, count + 1), 6), [biology]
    for rows in biology.sort("length_mm").partition_by("sex", maintain_order=True):
        larger = rows.filter(pl.col("weight_g") > 0).tail(max(2, rows.height // 2))
        if larger.height < 2:
            return biology
        power = np.polyfit(np.log(larger["length_mm"]), np.log(larger["weight_g"]), 1)[0]
        weights = larger["weight_g"][-1] * (added / larger["length_mm"][-1]) ** power
        parts.append(rows[[-1] * count].with_columns(length_mm=added, weight_g=weights))
    return pl.concat(parts)
