"""A survey whose stations are not at hand, from its printed P0, areas and adult parameters."""

import math

import numpy as np
import polars as pl

from assess.assessment.eggs.adults import PARAMETERS, biomass
from assess.assessment.eggs.ageing import DAY
from assess.assessment.eggs.settings import TOTAL
from assess.assessment.eggs.strata import Row
from assess.assessment.eggs.surveys import Tables, added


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
