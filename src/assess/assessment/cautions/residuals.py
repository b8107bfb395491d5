"""Checks of each datum against the fit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from statistics import NormalDist
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.cautions.agreement import disagreeing_indices
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.series import index_times, without_index
from assess.assessment.fitting.settings import start_of
from assess.assessment.inputs.observations import Observations

Tables = Mapping[str, pl.DataFrame]
# In standard errors or, where the fit is worse than those, in the series' own scatter.
_OUTLIER = 4.0
_STEP = 5.0
_MISFIT = 2.0
# The share of a composition that lies in other bins than the model's.
_SAMPLE_GAP, _POOLED_GAP = 0.3, 0.08
_PLAUSIBLE_CATCHABILITY = 0.15, 5.0
_EXTREME_RECRUITS = 3.0
_DROPPED_TAIL = 0.25
# Of its sample, and times the two bins before it.
_HEAP = 0.05, 1.5


def _scatter(scores: Array) -> float:
    return max(1.0, 1.48 * float(np.median(np.abs(scores))))


def index_residuals(series_fits: pl.DataFrame, data: Observations) -> Iterator[Caution]:
    yield from disagreeing_indices(series_fits, data)
    seen = series_fits.filter(pl.col("series").is_in(data.indices["series"].to_list())).drop_nulls("observed")
    for rows in seen.partition_by("series", maintain_order=True):
        name, years, cvs = rows["series"][0], rows["year"].to_list(), rows["cv"].to_numpy()
        logs = (rows["observed"] / rows["predicted"]).log().to_numpy()
        scores = logs / cvs
        worst = int(np.argmax(np.abs(scores)))
        if abs(scores[worst]) > _OUTLIER * _scatter(scores):
            seen_value, expected = rows.select("observed", "predicted").row(worst)
            remedy = partial(without_index, name, [years[worst]])
            yield Caution("index_outlier", "warning", name, seen_value, expected, [years[worst]], remedy=remedy)
            scores = np.delete(scores, worst)
        elif step := _step(logs, cvs):
            remedy = partial(index_times, name, step[1], years[: step[0]])
            yield Caution("index_step", "warning", name, step[1], years=[years[step[0]]], remedy=remedy)
        # On few values, a large error may be chance.
        if (rmse := float(np.sqrt(np.mean(scores**2)))) > max(_MISFIT, 1 + 3 / np.sqrt(len(scores))):
            yield Caution("index_misfit", "warning", name, rmse)


def _step(logs: Array, cvs: Array) -> tuple[int, float] | None:
    """One change in the residuals, both far beyond the others and lasting."""
    if len(logs) < 6:
        return None
    scores = np.diff(logs) / np.hypot(cvs[1:], cvs[:-1])
    place = 1 + int(np.argmax(np.abs(scores)))
    if not 2 <= place <= len(logs) - 2:
        return None
    before, after = slice(max(place - 3, 0), place), slice(place, place + 3)
    gap = logs[after].mean() - logs[before].mean()
    error = np.sqrt(sum(np.mean(cvs[side] ** 2) / len(cvs[side]) for side in (before, after)))
    return (place, float(np.exp(gap))) if abs(gap) > _STEP * error * _scatter(scores) else None


def catchabilities(tables: Tables, data: Observations) -> Iterator[Caution]:
    """An index in tonnes sees a part of the stock, and not a thousandth of it or many times over."""
    for name in sorted(data.biomass_indices):
        rows = tables["series_fits"].filter(series=name).drop_nulls("observed").join(tables["trajectory"], on="year")
        seen, biomass = (pl.col("observed") / pl.col(one) for one in ("spawning_biomass_t", "total_biomass_t"))
        most, least = rows.select(seen.median().alias("most"), biomass.median()).row(0)
        if most < _PLAUSIBLE_CATCHABILITY[0] or least > _PLAUSIBLE_CATCHABILITY[1]:
            yield Caution("odd_catchability", "warning" if 0.01 < least < 30 else "serious", name, least)


def length_residuals(length_fits: pl.DataFrame) -> Iterator[Caution]:
    length, observed, predicted = pl.col("length_mm"), pl.col("observed"), pl.col("predicted")
    gap = (observed - predicted).abs().sum() / 2
    for rows in length_fits.filter(pl.col("sample_size") > 0).partition_by("source", "sex", maintain_order=True):
        source, mean = rows["source"][0], length.dot(predicted)
        samples = rows.group_by("year", maintain_order=True).agg(
            seen=length.dot(observed),
            expected=mean,
            error=(((length - mean) ** 2).dot(predicted) / pl.first("sample_size")).sqrt(),
            gap=gap,
            size=pl.first("sample_size"),
        )
        scores = samples.select((pl.col("seen") - pl.col("expected")) / pl.col("error")).to_series().to_numpy()
        gaps = samples["gap"].to_numpy() * (samples["size"].to_numpy() >= samples["size"].median() / 2)  # type: ignore[operator]
        is_odd = (np.abs(scores) > _OUTLIER * _scatter(scores)) | (gaps > max(_SAMPLE_GAP, 2.5 * np.median(gaps)))
        if (odd := samples.filter(is_odd)).height:
            years = odd["year"].to_list()
            remedy = partial(_without_lengths, [source], years)
            yield Caution(
                "length_outlier", "warning", source, odd["seen"][-1], odd["expected"][-1], years, remedy=remedy
            )
        weight = pl.col("sample_size")
        pooled = rows.group_by("length_mm").agg(observed.dot(weight), predicted.dot(weight))
        total = float(samples["size"].sum())
        # Sampling alone leaves a gap, the larger the fewer the animals.
        if (share := pooled.select(gap).item() / total) > _POOLED_GAP + 1.5 / np.sqrt(total):
            yield Caution("length_misfit", "serious" if share > 3 * _POOLED_GAP else "warning", source, share)


def _without_lengths(sources: list[str], years: list[int], data: Observations) -> Observations:
    is_doubted = pl.col("source").is_in(sources) & pl.col("year").is_in(years)
    return replace(data, lengths=data.lengths.filter(~is_doubted))


def copied_lengths(data: Observations) -> Iterator[Caution]:
    for one in data.compositions():
        by_shape: dict[bytes, list[int]] = {}
        for year, shares in zip(one.years, one.proportions.T, strict=True):
            if shares.max() < 0.5:
                by_shape.setdefault(shares.tobytes(), []).append(year)
        if same := [years for years in by_shape.values() if len(years) > 1]:
            remedy = partial(_without_lengths, [one.source], [later for years in same for later in years[1:]])
            yield Caution("copied_lengths", "warning", one.source, years=[*chain(*same)], remedy=remedy)


def piled_lengths(data: Observations) -> Iterator[Caution]:
    """Samples that end short of the biology in a heap, as a plus group without its sign does."""
    share, length = pl.col("frequency") / pl.sum("frequency"), pl.col("length_mm")
    if "through_mm" not in data.lengths.columns:
        return
    rows = data.lengths.filter(pl.col("frequency") > 0).sort("length_mm")
    ends = rows.group_by("source", "sex", "year").agg(
        length.last(), pl.col("through_mm").last(), bins=pl.len(), last=share.last(), before=share.tail(3).head(2).max()
    )
    is_heap = pl.col("last") > pl.max_horizontal(_HEAP[0], _HEAP[1] * pl.col("before"))
    heaps = ends.filter(
        is_heap, pl.col("through_mm").is_null(), pl.col("bins") > 5, length < data.bins[-1] if rows.height else False
    )
    for (edge,), piled in heaps.sort("length_mm", "source").group_by("length_mm", maintain_order=True):
        if piled["year"].n_unique() > 1:
            first, source = min(piled["year"]), piled["source"][0]
            same = ends.filter(pl.col("year") >= first, length_mm=edge).select("source", "sex", "year", "length_mm")
            yield Caution(
                "piled_lengths", "warning", source, edge, years=set(same["year"]), remedy=partial(_open, same)
            )


def _open(ends: pl.DataFrame, data: Observations) -> Observations:
    marked = data.lengths.join(ends.with_columns(open=np.inf), on=ends.columns, how="left", maintain_order="left")
    return replace(data, lengths=marked.with_columns(through_mm=pl.coalesce("open", "through_mm")).drop("open"))


def extreme_recruits(parameters: pl.DataFrame, data: Observations, deviation_sd: float) -> Iterator[Caution]:
    """The last samples are fitted whatever they hold, since their young have no other data."""
    recent = parameters.filter(pl.col("position") >= data.years[-1] - 2, parameter="recruitment_deviation")
    extreme = recent.filter(pl.col("estimate") > _EXTREME_RECRUITS * deviation_sd).sort("estimate")
    for year, deviation in extreme.select("position", "estimate").tail(1).rows() if data.lengths.height else []:
        remedy = partial(_without_lengths, data.lengths["source"].to_list(), data.years[-1:])
        yield Caution("extreme_recruits", "warning", "recruits", np.exp(deviation), years=[year], remedy=remedy)


def truncated_lengths(tables: Tables, data: Observations, life_history: Mapping[str, Any]) -> Iterator[Caution]:
    """Only where the last bin has animals: if it is empty, none was left out."""
    last, edge = data.bins[-1], 1.5 * data.bins[-1] - 0.5 * data.bins[-2]
    if data.accumulates or "length_fits" not in tables:
        return
    for sex, life in life_history.items():
        if "growth" in tables:
            mean = tables["growth"].filter(sex=sex)["mean_length_mm"][-1]
            sd = start_of(life.length_sd_mm or 0) + start_of(life.length_cv or 0) * mean
        else:
            mean = 0.9 * start_of(life.asymptotic_length_mm)
            sd = 0.1 * mean
        beyond = 1 - NormalDist(mean, sd).cdf(edge)
        share = tables["length_fits"].filter(sex=sex, length_mm=last).select(pl.mean("observed")).item() or 0
        if beyond > _DROPPED_TAIL and share > 0.005:
            longest = max(start_of(one.asymptotic_length_mm) for one in life_history.values())
            remedy = partial(Observations.accumulated_from, length_mm=last, asymptotic_length_mm=longest)
            yield Caution("truncated_lengths", "warning", "length_mm", edge, beyond, remedy=remedy)
            return
