"""A survey whose stations are not at hand, from its P0, areas and adult parameters: printed, or loaded."""

import math

import numpy as np
import polars as pl

from assess.assessment.eggs.adults import PARAMETERS, biomass
from assess.assessment.eggs.ageing import DAY
from assess.assessment.eggs.settings import TOTAL, EggSettings
from assess.assessment.eggs.strata import Row
from assess.assessment.eggs.surveys import WHOLE, Tables, added

_FACTORS = ("p0", "spawning_area_km2", *PARAMETERS)
# Rounded parameters move a biomass by a few percent. Twice or half is a wrong unit.
_AGREES, _CONTRADICTS = 0.05, 2


def assess_printed(strata: pl.DataFrame) -> Tables:
    """Covariances between the adult parameters are not printed, so the CV leaves them out."""
    production, adults, biomasses = [], [], []
    for row in strata.iter_rows(named=True):
        named, p0 = {"stratum": row["stratum"]}, math.exp(row["log_p0"])
        fit = {"p0": p0, "p0_cv": row["log_p0_sd"], "z": -DAY * row["slope_h"], "z_sd": DAY * row["slope_h_sd"]}
        areas = {name: row.get(name) for name in ("stations", "sample_size", "survey_area_km2", "spawning_area_km2")}
        production.append(named | areas | {"ageing": "lo"} | fit)
        found: Row = {"printed_biomass_t": row["printed_biomass_t"], "printed_cv": row["printed_cv"]}
        if all(row.get(name) for name in PARAMETERS):
            adults += [
                named | {"parameter": name, "value": float(row[name]), "cv": row[f"{name}_cv"], "hauls": row["hauls"]}
                for name in PARAMETERS
            ]
            tonnes = biomass(p0, row["spawning_area_km2"], np.array([row[name] for name in PARAMETERS], dtype=float))
            cv = math.hypot(row["log_p0_sd"], *(row[f"{name}_cv"] for name in PARAMETERS))
            found |= {"spawning_biomass_t": float(tonnes), "cv": cv, "origin": "derived"}
        else:
            found |= {
                "spawning_biomass_t": float(row["printed_biomass_t"]),
                "cv": row["printed_cv"],
                "origin": "published",
            }
        biomasses.append(named | found)
    as_printed = added([{"spawning_biomass_t": row["printed_biomass_t"], "cv": row["printed_cv"]} for row in biomasses])
    total = {"printed_biomass_t": as_printed["spawning_biomass_t"], "printed_cv": as_printed["cv"]}
    biomasses.append({"stratum": TOTAL, "origin": biomasses[0]["origin"], **added(biomasses), **total})
    tables = {"production": production, "adults": adults, "biomass": biomasses}
    return {name: pl.DataFrame(rows) for name, rows in tables.items() if rows}


def assess_loaded(rows: pl.DataFrame, settings: EggSettings, usual_strata: set[str]) -> Tables:
    """`rows` are one survey's. Those of no stratum serve every stratum that lacks them, except for an area."""
    given: dict[str | None, dict[str, Row]] = {}
    for row in rows.iter_rows(named=True):
        given.setdefault(row["stratum"], {})[row["parameter"]] = row
    whole = given.pop(None, {})
    shared = {name: row for name, row in whole.items() if name in ("p0", "z", *PARAMETERS)}
    strata = {str(name): shared | own for name, own in given.items()} or {WHOLE: whole}
    tables: dict[str, list[Row]] = {"production": [], "adults": [], "biomass": [], "notes": []}
    for name, own in sorted(strata.items()):
        for table, part in _of_stratum(own).items():
            tables[table] += [{"stratum": name, **row} for row in part]
        if given and (taken := set(shared) & set(_FACTORS) - set(given[name])):
            tables["notes"].append({"stratum": name, "note": "shared_parameters", "value": float(len(taken))})
    defined = {name for name, band in settings.strata.items() if band}
    if absent := sorted(defined - set(strata) if set(strata) <= defined else ()):
        tables["biomass"] += [{"stratum": name, "origin": "parameters"} for name in absent]
        tables["notes"] += [{"stratum": name, "note": "no_parameters"} for name in absent]
    elif given:
        tables["notes"] += [{"stratum": name, "note": "usual_stratum"} for name in sorted(usual_strata - set(strata))]

    parts, total = tables["biomass"], added(tables["biomass"])
    if total and given and "spawning_biomass_t" in whole:
        total["printed_biomass_t"] = whole["spawning_biomass_t"]["value"]
        tables["notes"] += _compared(total["spawning_biomass_t"], total["printed_biomass_t"])
    elif total and all("printed_biomass_t" in part for part in parts):
        total["printed_biomass_t"] = sum(part["printed_biomass_t"] for part in parts)
    if any(note["note"] == "given_contradicts" for note in tables["notes"]):
        total = {}
    if total.get("spawning_biomass_t"):
        total["cv"] = _total_cv(parts, strata)
    is_copied = all(part["origin"] == "reported" for part in parts)
    parts.append({"stratum": TOTAL, "origin": "reported" if is_copied else "parameters", **total})
    frames = {name: pl.DataFrame(part, infer_schema_length=None) for name, part in tables.items() if part}
    return {
        name: frame.cast({pl.Null: pl.Float64}).with_columns(pl.col("^hauls$").cast(pl.Int64))
        for name, frame in frames.items()
    }


def _of_stratum(own: dict[str, Row]) -> dict[str, list[Row]]:
    value, cv = ({name: row[column] for name, row in own.items()} for column in ("value", "cv"))
    production = {name: value.get(name) for name in ("survey_area_km2", "spawning_area_km2", "p0", "z")}
    production |= {"p0_cv": cv.get("p0"), "z_sd": cv.get("z") and cv["z"] * abs(value["z"])}
    adults = [
        {"parameter": name, "value": value[name], "cv": cv[name], "hauls": None} for name in PARAMETERS if name in own
    ]
    reported, lacking = value.get("spawning_biomass_t"), [name for name in _FACTORS if name not in own]
    found: Row = {"origin": "parameters"} | ({} if reported is None else {"printed_biomass_t": reported})
    notes: list[Row] = []
    if 0 in (value.get("p0"), value.get("spawning_area_km2")):
        found["spawning_biomass_t"] = 0.0
        notes += _compared(0.0, reported) if reported else []
    elif lacking and reported is not None:
        found |= {"spawning_biomass_t": reported, "cv": cv["spawning_biomass_t"], "origin": "reported"}
    elif lacking:
        notes += [{"note": f"lacks_{name}"} for name in lacking]
    else:
        tonnes = float(biomass(value["p0"], value["spawning_area_km2"], np.array([value[name] for name in PARAMETERS])))
        found["spawning_biomass_t"] = tonnes
        # These two bring most of the error, so a CV without either would mislead.
        if cv["p0"] is None or cv["spawning_fraction"] is None:
            notes.append({"note": "no_cv"})
        else:
            found["cv"] = math.hypot(*(cv[name] or 0 for name in _FACTORS))
            notes += [{"note": "partial_cv"}] * any(cv[name] is None for name in PARAMETERS)
        if reported is not None:
            notes += _compared(tonnes, reported)
        elif own["p0"]["given_unit"] is None:
            notes.append({"note": "p0_unit_assumed"})
    return {"production": [production], "adults": adults, "biomass": [found], "notes": notes}


def _compared(tonnes: float, reported: float) -> list[Row]:
    ratio = tonnes / reported if reported else None
    if ratio is None or not 1 / _CONTRADICTS < ratio < _CONTRADICTS:
        return [{"note": "given_contradicts", "value": reported}] * (tonnes != reported)
    return [{"note": "given_agrees" if abs(ratio - 1) <= _AGREES else "given_differs", "value": reported}]


def _total_cv(parts: list[Row], strata: dict[str, dict[str, Row]]) -> float | None:
    """The error of a parameter that strata share moves them all together."""
    errors: dict[tuple[str | None, str], float] = {}
    for part in (part for part in parts if part["spawning_biomass_t"]):
        if part.get("cv") is None:
            return None
        for name in _FACTORS if part["origin"] == "parameters" else ["spawning_biomass_t"]:
            row = strata[part["stratum"]][name]
            source = row["stratum"], name
            errors[source] = errors.get(source, 0) + part["spawning_biomass_t"] * (row["cv"] or 0)
    return math.hypot(*errors.values()) / float(sum(part["spawning_biomass_t"] for part in parts))
