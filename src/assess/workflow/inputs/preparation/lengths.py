"""One sample of lengths for each source, sex and year, in the biology's bins and with its weight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.cautions.caution import Caution, Severity
from assess.assessment.inputs.length_bins import match_bins
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import multiplied, overridden
from assess.proportions import PROPORTION, are_fractions, on_one_scale
from assess.workflow.catalogue.ownership import DataSettings
from assess.workflow.inputs.preparation.account import Account
from assess.workflow.inputs.preparation.defaults import breaks, with_default

_SAMPLE = ("source", "sex", "year")
_WITHIN_A_YEAR = ("sex", "month", "region", "zone", "fleet", "programme")
_COLUMNS = ("source", "sex", "year", "length_mm", "frequency", "sample_size", "through_mm", "animals")
# Whole numbers that add up to this in every year are percentages.
_PERCENTAGES = 97, 103
# With fewer animals than this share of its usual weight, a sample deserves a look.
_FEW = 0.25


def sampled(rows: pl.DataFrame, account: Account | None = None) -> pl.DataFrame:
    account = account or Account()
    rows = account.without("length_compositions", rows, pl.col("unit") == "t", "in_tonnes")
    # Model inputs and earlier releases call proportions `number`.
    is_proportion = (pl.col("unit") == PROPORTION) | are_fractions(rows)
    rows = rows.with_columns(is_proportion=is_proportion)
    has_counts = (~pl.col("is_proportion") & (pl.col("frequency") > 0)).any().over("source", "year")
    rows = account.without("length_compositions", rows, pl.col("is_proportion") & has_counts, "beside_counts")
    rows = on_one_scale(rows.drop("is_proportion"), "source", "year")
    is_empty = pl.sum("frequency").over("source", "year") <= 0
    rows = account.without("length_compositions", rows, is_empty, "empty")
    return rows.filter(pl.sum("frequency").over(_SAMPLE) > 0).drop_nulls("frequency")


def fitted_lengths(
    settings: DataSettings, rows: pl.DataFrame, sexes: Sequence[str], bins: Array, account: Account
) -> pl.DataFrame:
    rows = rows.with_columns(part=pl.struct(name for name in _WITHIN_A_YEAR if name in rows.columns))
    if len(sexes) == 1:
        rows = _without_repeated_totals(rows).with_columns(sex=pl.lit(sexes[0]))
    rows = _weighted(settings, _with_pooled_sizes(rows, account), account)
    return _in_bins(rows, bins, account).select(_COLUMNS)


def _without_repeated_totals(rows: pl.DataFrame) -> pl.DataFrame:
    """Beside males and females, `combined` is either their total or the unsexed animals."""
    is_combined, frequency, cell = pl.col("sex") == "combined", pl.col("frequency"), ("source", "year", "length_mm")
    if rows["sex"].n_unique() < 2:
        return rows
    holds_both = (frequency * is_combined).sum().over(cell) >= (frequency * ~is_combined).sum().over(cell) - 1e-9
    return rows.with_columns(holds_both=holds_both).filter(
        is_combined | ~pl.col("holds_both").all().over("source", "year")
    )


def _with_pooled_sizes(rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    """Parts of a year that all state one size state the year's. Sizes that differ are each part's own, and add up."""
    size = pl.col("sample_size")
    parts = rows.group_by(*_SAMPLE, "part").agg(size.max())
    years = parts.group_by(_SAMPLE).agg(size.max(), added=size.sum(), differ=size.drop_nulls().n_unique() > 1)
    years = years.with_columns(sample_size=pl.when("differ").then("added").otherwise(size)).sort(_SAMPLE)
    for pooled in years.filter("differ").partition_by("source", maintain_order=True):
        source, last = pooled["source"][0], pooled["sample_size"][-1]
        account.doubts.append(Caution("pooled_sizes", "note", source, last, years=set(pooled["year"])))
    return rows.drop("sample_size").join(years.select(*_SAMPLE, size), on=_SAMPLE, maintain_order="left")


def _weighted(settings: DataSettings, rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    frequency, size, animals = pl.col("frequency"), pl.col("sample_size"), pl.col("animals")
    rows = overridden(rows, "lengths", settings)
    rows = with_default(rows, "sample_size", "sample_size", settings.sample_size, "source")
    account.doubts += breaks(multiplied(rows, "lengths", settings), "sample_size", "source")
    rows = rows.with_columns(total=frequency.sum().over(_SAMPLE))
    are_percentages = pl.col("total").is_between(*_PERCENTAGES).all().over("source")
    stated = settings.frequencies_are_counts
    seem_counts = (frequency == frequency.round()).all().over(_SAMPLE) & ~are_percentages
    seem_counts &= pl.col("unit") != PROPORTION
    rows = rows.with_columns(animals=pl.when(seem_counts if stated is None else pl.lit(stated)).then("total"))
    for short in rows.filter("is_default", animals < size).sort("source", "animals").partition_by("source"):
        source, least, usual, years = *short.select("source", animals, size).row(0), set(short["year"])
        severity: Severity = "warning" if least < _FEW * usual else "note"
        account.doubts.append(Caution("small_samples", severity, source, least, usual, years))
    rows = rows.with_columns(sample_size=pl.when("is_default").then(pl.min_horizontal(size, animals)).otherwise(size))
    rows = multiplied(rows, "lengths", settings)
    for short in rows.filter(animals < size).sort("source", "animals").partition_by("source"):
        source, least, usual, years = *short.select("source", animals, size).row(0), set(short["year"])
        account.doubts.append(Caution("size_over_count", "warning", source, usual, least, years, remedy=_capped))
    return rows


def _capped(data: Observations) -> Observations:
    return replace(data, lengths=data.lengths.with_columns(sample_size=pl.min_horizontal("sample_size", "animals")))


def _in_bins(rows: pl.DataFrame, bins: Array, account: Account) -> pl.DataFrame:
    length = pl.col("length_mm")
    is_plus = pl.col("is_plus_group").fill_null(False) if "is_plus_group" in rows.columns else pl.lit(False)
    # Where a year's parts are accumulated from different lengths, the lowest holds for all.
    rows = rows.with_columns(plus_mm=pl.when(is_plus).then(length).min().over(_SAMPLE))
    rows = rows.with_columns(
        length_mm=pl.min_horizontal(length, "plus_mm"), through_mm=pl.when(length >= pl.col("plus_mm")).then(np.inf)
    )
    occupied = rows.filter(pl.col("frequency") > 0).group_by(_SAMPLE).agg(length.unique().sort()).sort(_SAMPLE)
    matches, regrouped = [], dict[tuple[str, float, str], set[int]]()
    for source, sex, year, labels in occupied.rows() if len(bins) > 1 else []:
        if matched := match_bins(np.array(labels), bins):
            regrouped.setdefault((source, matched.width, matched.label), set()).add(year)
            first = np.where(matched.last >= bins[0], np.maximum(matched.first, bins[0]), matched.first)
            matches += [(source, sex, year, *one) for one in zip(labels, first, matched.last, strict=True)]
    for (source, width, label), years in regrouped.items():
        account.doubts.append(Caution("other_bins", "warning", source, width, bins[1] - bins[0], years, label))
    if matches:
        schema: dict[str, Any] = {**rows.select(*_SAMPLE, length).schema, "first": pl.Float64, "last": pl.Float64}
        table = pl.DataFrame(matches, schema, orient="row")
        rows = rows.join(table, on=[*_SAMPLE, "length_mm"], how="left", maintain_order="left").with_columns(
            length_mm=pl.coalesce("first", length), through_mm=pl.coalesce("through_mm", "last")
        )
    return rows.filter((pl.col("frequency") > 0) | length.is_in(bins.tolist()))
