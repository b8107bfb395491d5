"""The controls nearest to a model's settings. Reading them back shows what they could not hold."""

import math
from collections.abc import Sequence
from typing import Any

from assess.readers.admb.one_sex_controls import OneSexControls
from assess.readers.admb.two_sex_controls import Controls
from assess.workflow.loading.controls.shared import Settings

_GEARS = ("fleet", "survey")
_LOGISTIC, _DOME = ("age_50", "width"), ("mode_mm", "left_width_mm", "right_width_mm")
_GROWTH = ("asymptotic_length_mm", "growth_rate", "first_age_length_mm")
# The controls need a positive number even for what a model lacks.
_NO_PRIOR_SD, _NO_SPREAD, _IDLE_SD = 1000.0, 1e-6, 0.6
_NO_INDEX: Settings = {"timing": 0.5, "catchability": 1.0, "catchability_changes": [], "exponent": 1.0}


def two_sex_controls(model: Settings, spr_targets: list[float], first_year: int, projection_years: int) -> Controls:
    recruitment, selectivity, indices = model["recruitment"], model["selectivity"], _indices(model)
    is_dome = any(one["form"] == "double_normal" for one in selectivity.values())
    is_shorter = is_dome and indices["survey"].get("selectivity") == "fleet"
    names, lives = (*_GROWTH, "length_cv", "natural_mortality"), model["life_history"]
    curves = {
        (gear, sex): _curve(selectivity.get(gear, {}), sex, _DOME if is_dome else _LOGISTIC)
        for gear in _GEARS[: 1 if is_shorter else 2]
        for sex in lives
    }
    right_sd = _prior_sd(curves["fleet", "female"][-1], None)
    estimated = _estimated(model, lives["female"]) | {"male share": _is_free(recruitment["male_share"])}
    return Controls(
        recruitment["deviation_sd"] or _IDLE_SD,
        recruitment["initial_deviation_sd"] or _IDLE_SD,
        _prior_sd(recruitment["male_share"]),
        timing={"spawning": model["spawning_timing"]} | {name: one["timing"] for name, one in indices.items()},
        life_history={
            sex: {name: _centre(life.get(name, _NO_SPREAD)) for name in names} for sex, life in lives.items()
        },
        life_history_sd={name: _prior_sd(lives["female"].get(name)) for name in names},
        steepness=recruitment["steepness"],
        survey_catchability_prior=_prior(indices["survey"]["catchability"]),
        curves={key: [*map(_centre, curve)] for key, curve in curves.items()},
        right_width_weight=(float(f"{0.5 / right_sd**2:.5g}") if right_sd else 0.0) if is_dome else None,
        blocks=_blocks(model, first_year),
        is_estimated=estimated,
        spr_targets=spr_targets,
        projection_years=projection_years,
        recruitment_multiplier=1.0,
        estimates=True,
    )


def one_sex_controls(model: Settings, spr_targets: list[float], first_year: int) -> OneSexControls:
    recruitment, indices, life = model["recruitment"], _indices(model), model["life_history"]["combined"]
    names, exponent = (*_GROWTH, "length_sd_mm", "length_cv", "natural_mortality"), indices["cpue"]["exponent"]
    estimated = _estimated(model, life) | {
        "unfished_millions": _is_free(recruitment["unfished_millions"]),
        "cpue exponent": _is_free(exponent),
    }
    return OneSexControls(
        recruitment["deviation_sd"] or _IDLE_SD,
        recruitment["initial_deviation_sd"] or _IDLE_SD,
        model["spawning_timing"],
        indices["survey"]["timing"],
        {name: _centre(life.get(name, _NO_SPREAD)) for name in names} | {"steepness": recruitment["steepness"]},
        {name: _prior_sd(life.get(name)) for name in (*names, "steepness")},
        {name: _prior(one["catchability"]) for name, one in (indices | {"egg survey": _NO_INDEX}).items()},
        {gear: [*map(_centre, _curve(model["selectivity"].get(gear, {}), "combined", _LOGISTIC))] for gear in _GEARS},
        _blocks(model, first_year),
        estimated,
        "constant" if recruitment["steepness"] == 1 else "beverton_holt",
        math.log(_centre(recruitment["unfished_millions"])),
        spr_targets,
        _centre(exponent),
        estimates=True,
    )


def _indices(model: Settings) -> dict[str, Settings]:
    return {name: model["indices"].get(name, _NO_INDEX) for name in ("cpue", "survey")}


def _is_free(parameter: Any) -> bool:
    return isinstance(parameter, dict)


def _centre(parameter: Any) -> float:
    """The programs start a parameter at its prior's centre."""
    if not _is_free(parameter):
        return float(parameter)
    prior = parameter.get("prior", {})
    return float(prior.get("median", prior.get("mean", parameter["start"])))


def _prior_sd(parameter: Any, otherwise: Any = _NO_PRIOR_SD) -> Any:
    prior = parameter.get("prior", {}) if _is_free(parameter) else {}
    return prior["sd"] / prior["mean"] if "sd" in prior else prior.get("log_sd", otherwise)


def _prior(parameter: Any) -> tuple[float, float]:
    return _centre(parameter), _prior_sd(parameter)


def _curve(selectivity: Settings, sex: str, names: Sequence[str]) -> list[Any]:
    """A curve of another form gets starts that only keep the file readable."""
    return [selectivity.get(sex, {}).get(name, {"start": 2.0}) for name in names]


def _blocks(model: Settings, first_year: int) -> dict[str, list[int]]:
    changes = {f"{gear} selectivity": model["selectivity"].get(gear, {}).get("changes", []) for gear in _GEARS}
    changes |= {f"{name} catchability": one["catchability_changes"] for name, one in _indices(model).items()}
    return {name: [first_year, *(year for year in years if year > first_year)] for name, years in changes.items()}


def _estimated(model: Settings, life: Settings) -> dict[str, bool]:
    def has_free_curve(gear: str) -> bool:
        curves = (one for one in model["selectivity"].get(gear, {}).values() if isinstance(one, dict))
        return any(_is_free(parameter) for curve in curves for parameter in curve.values())

    return {
        **{name: _is_free(parameter) for name, parameter in life.items() if name not in _GROWTH[:2]},
        **{f"{name} catchability": _is_free(one["catchability"]) for name, one in _indices(model).items()},
        **{f"{gear} selectivity": has_free_curve(gear) for gear in _GEARS},
        "fishing mortality": True,
        "recruitment deviations": bool(model["recruitment"]["deviation_sd"]),
        "initial deviations": bool(model["recruitment"]["initial_deviation_sd"]),
        "reference F": True,  # or the program gives no CBA
    }
