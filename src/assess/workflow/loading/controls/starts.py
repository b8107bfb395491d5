"""Starting values of the right scale, from the data: the recruits that would yield them, and each catchability."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from assess.workflow.loading.controls.shared import FROM_DATA, Settings

_AGES = np.arange(40)
# A stock of this many times its mean landings is fished at an F near the one that a fit starts from.
_BIOMASS_OVER_LANDINGS = 5.0
_FISHING = 0.1
# With a vaguer prior, a survey's catchability says nothing of the stock's size.
_VAGUEST_PRIOR = 2.0


def start_of(parameter: Any) -> float:
    return float(parameter["start"] if isinstance(parameter, dict) else parameter)


def fill_starts(model: Settings, datasets: Mapping[str, pl.DataFrame]) -> None:
    """Where the model has FROM_DATA."""
    rows = datasets["abundance_indices"].drop_nulls("value")
    levels = dict(rows.group_by("series").agg(pl.median("value")).rows())
    surveyed = [
        levels[name] / start_of(q)
        for name, index in model["indices"].items()
        if name in set(rows.filter(kind="survey")["series"]) and _tells_size(q := index["catchability"])
    ]
    # The larger: from too small a stock, F runs into its bound and the descent can stall there.
    biomass = max([*surveyed, _BIOMASS_OVER_LANDINGS * float(np.mean(datasets["landings"]["tonnes"].to_numpy()))])
    per_recruit = sum(_grams_a_recruit(life, sex, datasets["biology"]) for sex, life in model["life_history"].items())
    _fill(model["recruitment"]["unfished_millions"], biomass / per_recruit, 1e-5, 1e8)
    for name, index in model["indices"].items():
        power = min(start_of(index.get("exponent", 1)), 5)
        _fill(index["catchability"], levels.get(name, 1.0) / max(biomass, 1e-9) ** power, 1e-14, 1e8)


def _is_from_data(parameter: Any) -> bool:
    return isinstance(parameter, dict) and parameter.get("start") == FROM_DATA["start"]


def _tells_size(catchability: Any) -> bool:
    if not isinstance(catchability, dict):
        return True
    prior = catchability.get("prior")
    return not _is_from_data(catchability) and isinstance(prior, dict) and prior.get("log_sd", 0) <= _VAGUEST_PRIOR


def _fill(parameter: Any, value: float, lowest: float, highest: float) -> None:
    if _is_from_data(parameter):
        parameter["start"] = float(f"{min(max(value, lowest), highest):.2g}")


def _grams_a_recruit(life: Settings, sex: str, biology: pl.DataFrame) -> float:
    """At equilibrium, under light fishing."""
    weights = biology.filter(sex=sex).drop_nulls("weight_g")
    if weights.is_empty():
        return 1.0
    first = start_of(life.get("first_age_length_mm") or life["recruit_length_mm"])
    longest, rate, mortality = (
        start_of(life[name]) for name in ("asymptotic_length_mm", "growth_rate", "natural_mortality")
    )
    lengths = longest - (longest - first) * np.exp(-rate * _AGES)
    grams = np.interp(lengths, weights["length_mm"].to_numpy(), weights["weight_g"].to_numpy())
    return max(float(grams @ np.exp(-(mortality + _FISHING) * _AGES)), 1e-9)
