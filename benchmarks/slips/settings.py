"""The settings that a competent analyst would write: the life history is right, and the starts are only near."""

from typing import Any

import numpy as np

from .biology import GROWTH_CV, LENGTH_CV, RECRUIT_CV, gear_curves
from .sampling import FEMALE_SHARE_CV, LANDINGS_CV, catchabilities
from .simulator import GEAR, SPAWNING_TIMING, TARGET_SPR, TIMING, Truth
from .stocks import LENGTH, PRODUCTION

Settings = dict[str, Any]  # by dotted key
# A curve that rises between two ages has no width that data could tell, so it is fixed.
_NARROWEST_AGES = 0.6


def settings_for(truth: Truth) -> Settings:
    stock = truth.stock
    shared = {
        "stock.name": stock.name,
        "fit.starts": 2,
        # As in the settings that `assess new` writes.
        "report.series.survey": {"label": "Biomasa del crucero", "phrase": "la biomasa del crucero", "unit": "t"},
        "model.kind": stock.model,
        "model.spawning_timing": SPAWNING_TIMING,
        "model.recruitment.steepness": stock.steepness,
        "model.recruitment.deviation_sd": stock.recruitment_sd,
    }
    timings = {f"model.indices.{name}.timing": timing for name, timing in TIMING.items()}
    own = _production if stock.model == PRODUCTION else _structured
    return shared | timings | own(truth, stock.random("starts"))


def _start(value: float, random: np.random.Generator, error: float = 0.1) -> dict[str, Any]:
    return {"start": float(f"{value * np.exp(random.normal(0, error)):.3g}")}


def _structured(truth: Truth, random: np.random.Generator) -> Settings:
    stock = truth.stock
    by_length = stock.model == LENGTH
    settings: Settings = {
        "data.landings_cv": LANDINGS_CV,
        "data.sample_size": {"fleet": 50, "survey": 50},
        "model.recruitment.unfished_millions": _start(truth.unfished_millions, random, 0.3),
        "advice.msy_spr": TARGET_SPR,
        "advice.msy_depletion": 0.4,
        "advice.zones": {"depleted_below": 0.5, "overexploited_below": 0.8, "underexploited_above": 1.5},
    }
    settings |= {"model.growth": "normal"} if by_length else {"model.ages": stock.life.ages}
    if len(stock.sexes) > 1:
        settings["data.female_share_cv"] = FEMALE_SHARE_CV
    for sex in truth.sexes:
        life, first = sex.life, sex.life.first_length_mm
        values: Settings = {
            "asymptotic_length_mm": round(life.asymptotic_length_mm, 1),
            "growth_rate": life.growth_rate,
            "natural_mortality": life.natural_mortality,
        }
        if by_length:
            values["recruit_length_mm"] = _start(first, random, 0.05)
            values |= {"recruit_length_sd_mm": round(RECRUIT_CV * first, 1), "growth_cv": GROWTH_CV}
        else:
            values |= {"first_age_length_mm": _start(first, random, 0.05), "length_cv": _start(LENGTH_CV, random)}
        settings |= {f"model.life_history.{sex.name}.{key}": value for key, value in values.items()}
    keys = ("length_50_mm", "width_mm") if by_length else ("age_50", "width")
    for gear, curve in gear_curves(stock).items():
        settings[f"model.selectivity.{gear}.form"] = "logistic"
        for sex in stock.sexes:
            for key, value in zip(keys, curve, strict=True):
                settings[f"model.selectivity.{gear}.{sex}.{key}"] = _start(value, random)
            if not by_length and curve[1] < _NARROWEST_AGES:
                settings[f"model.selectivity.{gear}.{sex}.width"] = round(curve[1], 2)
    for name, catchability in catchabilities(truth).items():
        settings[f"model.indices.{name}.selectivity"] = GEAR[name]
        settings[f"model.indices.{name}.catchability"] = _start(catchability, random, 0.3)
    if stock.knows_catchability:
        settings["model.indices.survey.catchability"] = {"start": 1, "prior": {"median": 1, "log_sd": 0.15}}
    return settings


def _production(truth: Truth, random: np.random.Generator) -> Settings:
    stock, [sex] = truth.stock, truth.sexes
    virgin = truth.unfished_millions * sex.per_recruit(0) @ sex.weight
    weights = {f"model.at_age.{when}_weight_g": sex.weight for when in ("january", "catch", "spawning")}
    schedules = weights | {
        "model.at_age.maturity": sex.mature_weight / sex.weight,
        "model.at_age.selectivity": sex.selectivity["fleet"],
    }
    settings: Settings = {key: values.round(3).tolist() for key, values in schedules.items()}
    for name, gear in GEAR.items():
        # This model's indices count whole ages, so the analyst takes those that the gear mostly retains.
        settings[f"model.indices.{name}.ages"] = [int(np.argmax(sex.selectivity[gear] >= 0.5)) + 1, stock.life.ages]
        settings[f"model.indices.{name}.weight_g"] = sex.weight.round(3).tolist()
    if stock.knows_catchability:
        settings["model.indices.survey.catchability"] = 1
    return settings | {
        "model.natural_mortality": stock.life.natural_mortality,
        "model.recruitment.virgin_biomass_t": _start(1.2 * virgin, random, 0.2),
        "assumptions.steepness": [],  # each would be one more fit
        "risk.main_limit": 0.3,
        "risk.replicates": 200,
        "risk.highest_f": max(0.8, round(4 * stock.life.natural_mortality, 1)),
    }
