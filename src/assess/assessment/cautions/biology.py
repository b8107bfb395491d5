"""Checks of weight, maturity, growth and M, against each other and against the lengths."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.cautions.caution import Caution
from assess.assessment.fitting.settings import start_of
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.production.settings import ProductionSettings

# A value under this share of the one before is no sampling noise.
_SHARP_FALL = 0.6
# Fulton's condition, 100 g/cm³. Eels have 0.1, and crustaceans by their carapace up to 80.
_CONDITION = 0.03, 300
# Of the length that 99 % of the animals are under, to the asymptotic length.
_LARGEST_TO_ASYMPTOTE = 0.5, 1.5
_MATURE_TO_ASYMPTOTE = 0.2, 1.0
# Jensen (1996): M is about 1.5 k, and 1.65 over the age at maturity. Real stocks are within these multiples of that.
_M_OVER_K, _M_TIMES_AGE = 1.5, 1.65
_MULTIPLES_OF_USUAL_M = 0.2, 3.3
_EQUAL_WEIGHTS = 1 / 3, 3
_LOST_BIOMASS = 0.09, 0.14  # for a warning, and for a serious one


def life_history_cautions(data: Observations, life_history: dict[str, Any]) -> Iterator[Caution]:
    bins, spawner = data.bins, list(life_history)[-1]
    for sex, life in life_history.items():
        weights, longest = data.at_length("weight_g", sex), start_of(life.asymptotic_length_mm)
        for column in ("weight_g", "maturity")[: 1 + (sex == spawner)]:
            values = data.at_length(column, sex)
            if (place := _sharp_fall(values)) is not None:
                yield Caution(
                    "falling_biology",
                    "serious",
                    column,
                    values[place],
                    values[:place].max(),
                    detail=f"{bins[place]:g} mm",
                    remedy=partial(_rising, column, sex),
                )
        middle = len(bins) // 2
        if not _CONDITION[0] < 100 * weights[middle] / (bins[middle] / 10) ** 3 < _CONDITION[1]:
            yield Caution("odd_weights", "warning", "weight_g", bins[middle], weights[middle])
        if (largest := _largest(data, sex)) and not _within(largest / longest, _LARGEST_TO_ASYMPTOTE):
            yield Caution("growth_against_lengths", "serious", "asymptotic_length_mm", longest, largest)
        mortality, rate = start_of(life.natural_mortality), start_of(life.growth_rate)
        if not _within(mortality / (_M_OVER_K * rate), _MULTIPLES_OF_USUAL_M):
            detail = f"growth_rate = {rate:g}"
            yield Caution("odd_mortality", "serious", "natural_mortality", mortality, _M_OVER_K * rate, detail=detail)
    maturity, longest = data.at_length("maturity", spawner), start_of(life_history[spawner].asymptotic_length_mm)
    half = bins[np.argmax(maturity >= maturity.max() / 2)]
    if not _within(half / longest, _MATURE_TO_ASYMPTOTE):
        yield Caution("odd_maturity", "warning", "maturity", half, longest)
    yield from _swapped_sexes(data, life_history)


def few_ages(model: ModelSettings) -> Iterator[Caution]:
    """The plus group has the size of its first age, so it misses all later growth."""
    lacking = []
    for life in model.life_history.by_sex().values():
        first, longest = start_of(life.first_age_length_mm), start_of(life.asymptotic_length_mm)
        ages = np.arange(200)
        weights = (longest - (longest - first) * np.exp(-start_of(life.growth_rate) * ages)) ** 3
        survivors = np.exp(-start_of(life.natural_mortality) * ages)
        lacking.append([1 - survivors @ np.fmin(weights, weights[last]) / (survivors @ weights) for last in ages])
    by_count = np.max(lacking, axis=0)
    if (share := by_count[min(model.ages, len(by_count)) - 1]) > _LOST_BIOMASS[0]:
        enough = 1 + int(np.argmax(by_count < _LOST_BIOMASS[0] / 3))
        yield Caution("few_ages", "serious" if share > _LOST_BIOMASS[1] else "warning", "model.ages", share, enough)


def with_rates_exchanged(model: AnyModel) -> AnyModel | None:
    """M is usually above k, and the two stand side by side in every table. None unless it is fixed below."""
    lives = model.life_history.by_sex()
    rates = [(life.natural_mortality, life.growth_rate) for life in lives.values()]
    if not all(isinstance(one, float) and isinstance(other, float) and one < other for one, other in rates):
        return None
    exchanged = {
        sex: life.model_copy(update={"natural_mortality": life.growth_rate, "growth_rate": life.natural_mortality})
        for sex, life in lives.items()
    }
    return model.model_copy(update={"life_history": model.life_history.model_copy(update=exchanged)})


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _sharp_fall(values: Array) -> int | None:
    """Under an earlier value that is itself not tiny, as the smallest animals' figures are mostly rounding."""
    before = np.maximum.accumulate(values)
    [places] = np.nonzero((values < _SHARP_FALL * before) & (before > 0.15 * values.max()))
    return int(places[0]) if places.size else None


def _rising(column: str, sex: str, data: Observations) -> Observations:
    """Sorted, which mends a reversed column, and turns one wrong value into a shift of a bin."""
    own = data.biology.filter(sex=sex).sort("length_mm")
    values = own[column].to_numpy()
    mended = np.sort(values) if values[0] > values[-1] > 0 or column == "weight_g" else np.maximum.accumulate(values)
    rows = [data.biology.filter(pl.col("sex") != sex), own.with_columns(pl.Series(column, mended))]
    return replace(data, biology=pl.concat(rows))


def _shares(data: Observations, sex: str) -> pl.DataFrame:
    """By length, with every sample counting alike."""
    share = pl.col("frequency") / pl.sum("frequency").over("source", "year")
    rows = data.lengths.filter(sex=sex).with_columns(share=share)
    return rows.group_by("length_mm").agg(pl.sum("share")).sort("length_mm")


def _largest(data: Observations, sex: str) -> float | None:
    if data.accumulates:
        return None
    largest = _shares(data, sex).filter(pl.col("share").cum_sum() >= 0.99 * pl.sum("share"))
    return next(iter(largest["length_mm"]), None)


def _swapped_sexes(data: Observations, life_history: dict[str, Any]) -> Iterator[Caution]:
    if not {"male", "female"} <= set(data.lengths["sex"]):
        return
    mean = pl.col("length_mm").dot("share") / pl.sum("share")
    seen = math.log(_shares(data, "male").select(mean).item() / _shares(data, "female").select(mean).item())
    male, female = (start_of(life_history[sex].asymptotic_length_mm) for sex in ("male", "female"))
    if seen * math.log(male / female) < 0 and min(abs(seen), abs(math.log(male / female))) > 0.03:
        yield Caution("swapped_sexes", "serious", "sex", detail="male" if seen > 0 else "female")


def at_age_cautions(model: ProductionSettings) -> Iterator[Caution]:
    at_age = model.at_age
    weights: dict[str, Sequence[float]] = {
        f"at_age.{name}": values for name, values in at_age if name.endswith("_g")
    } | {f"indices.{name}.weight_g": one.weight_g for name, one in model.indices.items()}
    for name, listed in (weights | {"at_age.maturity": at_age.maturity}).items():
        if (place := _sharp_fall(values := np.array(listed))) is not None:
            yield Caution(
                "falling_biology", "serious", name, values[place], values[:place].max(), detail=f"age {place + 1}"
            )
    for name, listed in weights.items():
        if not _within(ratio := float(np.median(np.divide(listed, at_age.january_weight_g))), _EQUAL_WEIGHTS):
            yield Caution("unequal_weights", "serious", name, ratio)
    age = 1 + int(np.argmax(np.array(at_age.maturity) >= max(at_age.maturity) / 2))
    if not _within(model.natural_mortality * age / _M_TIMES_AGE, _MULTIPLES_OF_USUAL_M):
        detail = f"at_age.maturity, one half at age {age},"
        yield Caution(
            "odd_mortality", "serious", "natural_mortality", model.natural_mortality, _M_TIMES_AGE / age, detail=detail
        )
