"""Checks of the landings and the indices, each against its own history."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.observations import Observations

# A jump is over this many of the series' usual changes, and always between these two factors.
_USUAL_CHANGES = 4
_JUMP = math.log(2.5), math.log(5.5)
# Fisheries do open and close, so a step in the landings must be larger than one in an index.
_INDEX_STEP = math.log(2.5), math.log(6)
_LANDINGS_STEP = math.log(5), math.log(200)
_PART_OF_A_YEAR = 0.5
# Peru's anchoveta, the largest fishery there has been, never gave more.
_LARGEST_LANDINGS_T = 14e6
_POSSIBLE_CVS = 0.01, 2.0
STALE_YEARS = 3


@dataclass(frozen=True)
class Break:
    year: int
    value: float
    usual: float  # beside it or, for a step, before it


def jumps(years: list[int], values: Array) -> Iterator[Break]:
    """Values far from both their neighbours, on the same side. An end has the next two for neighbours."""
    logs, last = np.log(values), len(values) - 1
    if len(logs) < 4:
        return
    limit = _limit(logs, _JUMP)
    for place, year in enumerate(years):
        beside = logs[{0: [1, 2], last: [last - 1, last - 2]}.get(place, [place - 1, place + 1])]
        gaps = logs[place] - beside
        # Between two jumps lies a good value, far from both.
        is_nearer_the_rest = abs(logs[place] - np.median(logs)) < np.abs(beside - np.median(logs)).min() - limit / 2
        if (gaps.min() > limit or gaps.max() < -limit) and not is_nearer_the_rest:
            yield Break(year, float(values[place]), math.exp(beside.mean()))


def steps(years: list[int], values: Array, limits: tuple[float, float]) -> Iterator[Break]:
    """Changes that hold for at least two values on each side."""
    logs = np.log(values)
    if len(logs) < 5:
        return
    limit = _limit(logs, limits)
    for place in range(2, len(logs) - 1):
        gaps = np.subtract.outer(logs[place : place + 2], logs[place - 2 : place])
        if gaps.min() > limit or gaps.max() < -limit:
            yield Break(years[place], float(values[place]), float(values[place - 1]))


def _limit(logs: Array, limits: tuple[float, float]) -> float:
    usual = 1.48 * np.median(np.abs(np.diff(logs)))
    return float(np.clip(_USUAL_CHANGES * usual, *limits))


def landings_cautions(landings: pl.DataFrame) -> Iterator[Caution]:
    """Of rows of `year` and `tonnes`, one a year."""
    fished = landings.filter(pl.col("tonnes") > 0).sort("year")
    years, tonnes = fished["year"].to_list(), fished["tonnes"].to_numpy()
    if len(tonnes) and np.median(tonnes) > _LARGEST_LANDINGS_T:
        yield Caution("impossible_landings", "serious", "landings", float(np.median(tonnes)))
    # A small first year is a fishery that begins.
    jumped = [one for one in jumps(years, tonnes) if one.year != years[0] or one.value > one.usual]
    is_last_explained = any(one.year == years[-1] for one in jumped)
    if len(years) > 3 and not is_last_explained and tonnes[-1] < _PART_OF_A_YEAR * tonnes[-4:-1].min():
        yield Caution("low_last_landings", "warning", "landings", tonnes[-1], tonnes[-4:-1].min(), years[-1:])
    for one in jumped:
        remedy = partial(_landings_times, one.usual / one.value, pl.col("year") == one.year)
        yield Caution("landings_jump", "warning", "landings", one.value, one.usual, [one.year], remedy=remedy)
    found = list(steps(years, tonnes, _LANDINGS_STEP))
    # A step and its return are a few odd years, such as a closure with a research catch.
    if len(found) == 2 and (found[0].value > found[0].usual) != (found[1].value > found[1].usual):
        (first, after), found = found, []
        odd = [year for year in years if first.year <= year < after.year]
        value, usual = (first.value + after.usual) / 2, (first.usual + after.value) / 2
        remedy = partial(_landings_times, usual / value, pl.col("year").is_in(odd))
        yield Caution("landings_jump", "warning", "landings", value, usual, odd, remedy=remedy)
    for one in found:
        factor = one.value / one.usual
        is_later_fewer = years.index(one.year) > len(years) / 2
        rescaled = (1 / factor, pl.col("year") >= one.year) if is_later_fewer else (factor, pl.col("year") < one.year)
        yield Caution(
            "landings_step", "serious", "landings", factor, years=[one.year], remedy=partial(_landings_times, *rescaled)
        )


def _landings_times(factor: float, where: pl.Expr, data: Observations) -> Observations:
    tonnes = pl.col("tonnes") * pl.when(where).then(factor).otherwise(1.0)
    return replace(data, landings=data.landings.with_columns(tonnes))


def index_cautions(data: Observations, indices: Mapping[str, Any]) -> Iterator[Caution]:
    """`indices` are the model's settings of each."""
    by_name = {name: data.indices.filter(series=name).sort("year") for name in indices}
    for name, rows in by_name.items():
        if rows.is_empty():
            continue
        edges = [0, *getattr(indices[name], "catchability_changes", []), 10_000]
        for first, after in pairwise(edges):
            block = rows.filter(pl.col("year").is_between(first, after - 1))
            years, values = block["year"].to_list(), block["value"].to_numpy()
            for one in jumps(years, values):
                remedy = partial(without_index, name, [one.year])
                yield Caution("index_jump", "warning", name, one.value, one.usual, [one.year], remedy=remedy)
            for one in steps(years, values, _INDEX_STEP):
                remedy = partial(index_times, name, one.value / one.usual, years[: years.index(one.year)])
                yield Caution("index_step", "serious", name, one.value / one.usual, years=[one.year], remedy=remedy)
        if (odd := rows.filter(~pl.col("cv").is_between(*_POSSIBLE_CVS))).height:
            remedy = partial(_with_usual_cv, name, odd["year"].to_list())
            yield Caution("odd_cv", "warning", name, odd["cv"][-1], years=odd["year"].to_list(), remedy=remedy)
    for (name, rows), (other, others) in combinations(by_name.items(), 2):
        both = rows.join(others, on="year")
        if both.height >= 3 and (both["value"] == both["value_right"]).all():
            yield Caution("copied_index", "serious", other, detail=name)


def without_index(series: str, years: list[int], data: Observations) -> Observations:
    return replace(data, indices=data.indices.filter(~_of(series, years)))


def index_times(series: str, factor: float, years: list[int], data: Observations) -> Observations:
    value = pl.col("value") * pl.when(_of(series, years)).then(factor).otherwise(1.0)
    return replace(data, indices=data.indices.with_columns(value))


def _with_usual_cv(series: str, years: list[int], data: Observations) -> Observations:
    return replace(data, indices=data.indices.with_columns(cv=pl.when(_of(series, years)).then(0.2).otherwise("cv")))


def _of(series: str, years: list[int]) -> pl.Expr:
    return (pl.col("series") == series) & pl.col("year").is_in(years)


def stale_data(data: Observations) -> Iterator[Caution]:
    """One that ended long ago is only a note while others go on, and so is each if all have ended."""
    last = data.years[-1]
    indices, lengths = (
        dict(rows.group_by(name).agg(pl.max("year")).sort(name).rows())
        for rows, name in ((data.indices, "series"), (data.lengths, "source"))
    )
    if (latest := max([*indices.values(), *lengths.values()], default=last)) <= last - STALE_YEARS:
        yield Caution("no_recent_data", "serious", used=last - latest, years=[latest])
    for kind, ends in (("stale_index", indices), ("stale_lengths", lengths)):
        for name, end in ends.items():
            if end <= last - STALE_YEARS:
                is_news = end >= last - 10 and latest > last - STALE_YEARS
                yield Caution(kind, "warning" if is_news else "note", name, last - end, years=[end])
