"""One survey's spatial analyses, as tables."""

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from assess.assessment.arrays import Array
from assess.assessment.eggs import gam, kriging
from assess.assessment.eggs.stations import Stations

_MAP_POINTS, _SIMULATED_POINTS = 3000, 1200


def spatial_tables(stations: Stations, seed: int) -> dict[str, pl.DataFrame]:
    survey, (sites, site) = stations.survey, stations.survey.sites
    density = np.bincount(site, stations.density) / np.bincount(site)
    (grid, step), tables = survey.grid(_MAP_POINTS), {}
    mapped = pl.DataFrame(survey.in_degrees(grid)).with_columns(step_km=step)
    if fits := kriging.krigings(sites, density):
        # Kriging can dip below zero beside a peak.
        mapped = mapped.with_columns(kriged_density=np.fmax(fits[0].at(grid), 0))
        tables["variogram"] = pl.concat(
            one.variogram.with_columns(estimator=pl.lit(one.estimator), form=pl.lit(one.name)) for one in fits
        )
        tables["kriging"] = pl.DataFrame([_validated(one, density, grid) for one in fits])
    if (designs := kriging.simulated_designs(sites, density, survey.grid(_SIMULATED_POINTS)[0], seed)) is not None:
        tables["designs"] = designs

    covariates = {gam.PLACE: survey.places} | _covariates(stations)
    if (cohorts := stations.cohorts) and cohorts.eggs.any():
        fit = gam.fit_gam(covariates, cohorts.station.astype(float), cohorts.eggs / cohorts.exposure, cohorts.age_d)
    else:
        fit = gam.fit_gam(covariates, np.arange(len(site), dtype=float), stations.density, None)
    # Between stations, a covariate is the mean of the nearest ones by inverse squared distance.
    apart, near = KDTree(survey.places).query(grid, 4)
    closeness = (apart + 1e-6) ** -2 / ((apart + 1e-6) ** -2).sum(axis=1, keepdims=True)
    on_grid = {
        name: grid if name == gam.PLACE else (seen[near] * closeness).sum(axis=1) for name, seen in covariates.items()
    }
    predicted = fit.at(on_grid)
    summary = {"covariates": ", ".join(covariates), "degrees_of_freedom": fit.degrees_of_freedom, "z": fit.daily_z}
    summary |= {"explained_share": fit.explained_share, "total_billions": predicted.mean() * survey.limits.area / 1e3}
    tables["gam"] = pl.DataFrame([summary], schema_overrides={"z": pl.Float64})
    if effects := [_effect(fit, name, seen) for name, seen in covariates.items() if name != gam.PLACE]:
        tables["gam_effects"] = pl.concat(effects)
    return tables | {"maps": mapped.with_columns(gam_density=predicted)}


def _validated(fit: kriging.Kriging, density: Array, grid: Array) -> dict[str, object]:
    return {
        "estimator": fit.estimator,
        "form": fit.name,
        "nugget": fit.model.nugget,
        "partial_sill": fit.model.var,
        "range_km": fit.model.len_scale * (3 if fit.name == "exponential" else 1),
        "mean_error": fit.errors.mean(),
        "rmse": np.sqrt((fit.errors**2).mean()),
        "explained_share": 1 - (fit.errors**2).mean() / density.var(),
        "mean_density": np.fmax(fit.at(grid), 0).mean(),
    }


def _covariates(stations: Stations) -> dict[str, Array]:
    """Those that half of the stations have. Depth is on a log scale."""
    columns = {"temperature_c": stations.rows["temperature_c"], "depth_m": stations.rows["depth_m"].log1p()}
    usable = {name: one for name, one in columns.items() if one.count() >= len(one) / 2 and one.n_unique() >= 6}
    return {name: stations.survey.filled(one.to_numpy()) for name, one in usable.items()}


def _effect(fit: gam.Gam, name: str, seen: Array) -> pl.DataFrame:
    along = np.linspace(seen.min(), seen.max(), 40)
    effect = np.exp(fit.effect({name: along}) - fit.effect({name: seen}).mean())
    return pl.DataFrame({"covariate": name, "value": np.expm1(along) if name == "depth_m" else along, "effect": effect})
