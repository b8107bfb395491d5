"""One survey, from its stations and adults to the rows of each table."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.eggs import adults, mortality, stations
from assess.assessment.eggs.development import Development
from assess.assessment.eggs.settings import TOTAL, EggSettings
from assess.assessment.eggs.strata import Row, assess_stratum
from assess.errors import Refusal

Tables = dict[str, pl.DataFrame]
WHOLE = "all"
_FEWEST_TO_MAP = 15


def with_strata(rows: pl.DataFrame, settings: EggSettings) -> pl.DataFrame:
    """A row's own stratum, or else that of its latitude. Null is outside them all."""
    bands: list[pl.Expr] = [
        pl.when(pl.col("latitude").is_between(min(band), max(band))).then(pl.lit(name))
        for name, band in settings.strata.items()
        if band
    ]
    otherwise = bands or ([] if rows["stratum"].count() else [pl.lit(WHOLE)])
    return rows.with_columns(stratum=pl.coalesce(pl.col("stratum").str.to_lowercase(), *otherwise))


def assess_survey(data: Mapping[str, pl.DataFrame], development: Development | None, settings: EggSettings) -> Tables:
    """`data` are one survey's rows of each dataset."""
    if (loaded := with_strata(data["egg_stations"], settings)).height:
        sampled = stations.from_stages(loaded, development, settings)
    else:
        sampled = stations.from_cohorts(loaded := with_strata(data["egg_cohorts"], settings))
    hauls, females = _adults_by_stratum(data, settings)
    names, random = sampled.rows["stratum"], np.random.default_rng(settings.seed)
    rows: dict[str, list[Row]] = {name: [] for name in ("production", "biomass", "fits", "ages", "adults", "criteria")}
    notes: list[Row] = [{"note": name, "value": value} for name, value in sampled.notes]
    strays = {
        "stations_outside": names.null_count(),
        "hauls_outside": hauls.height - hauls["stratum"].is_in(names.implode()).sum(),
        "females_outside": females.height - females["stratum"].is_in(names.implode()).sum(),
        "eggs_outside": np.average(names.is_null(), weights=sampled.density * sampled.survey.areas + 1e-12).round(3),
    }
    notes += [{"note": name, "value": count} for name, count in strays.items() if count]
    draws: list[Array | None] = []
    for name in names.drop_nulls().unique().sort():
        own = hauls.filter(stratum=name), females.filter(stratum=name)
        inside = names.eq_missing(name).to_numpy()
        found = assess_stratum(
            sampled, inside, adults.Adults.of(*own, females, settings.criterion), development, settings, random
        )
        draws.append(found.draws)
        parts = {
            "production": [found.production],
            "biomass": [found.biomass | _spread(found.draws)],
            "fits": found.fits,
        }
        parts |= {"ages": found.ages, "adults": found.adults, "criteria": _criteria(*own, females)}
        for table, part in parts.items():
            rows[table] += [{"stratum": name, **row} for row in part]
        notes += [{"stratum": name, "note": note, "value": value} for note, value in found.notes]
    for name in _unsampled(set(names.drop_nulls()), loaded, hauls, settings):
        draws.append(None)
        rows["biomass"].append({"stratum": name})
        notes.append({"stratum": name, "note": "no_stations", "value": None})
    if not rows["production"]:
        raise Refusal(
            "None of its stations is in a stratum. Check their latitudes, which are negative, and eggs.strata."
        )
    total = np.sum([one for one in draws if one is not None], axis=0) if all(one is not None for one in draws) else None
    rows["biomass"].append({"stratum": TOTAL, **added(rows["biomass"]), **_spread(total)})

    tables = {
        name: pl.DataFrame(part, infer_schema_length=None) for name, part in {**rows, "notes": notes}.items() if part
    }
    return tables | _of_stations(sampled, settings) | _fecundity(females.drop_nulls("stratum"))


def _unsampled(sampled: set[str], loaded: pl.DataFrame, hauls: pl.DataFrame, settings: EggSettings) -> list[str]:
    """The strata that are known to exist, and have no usable station. A survey may have strata of its own."""
    defined = {name for name, band in settings.strata.items() if band}
    named = {*loaded["stratum"].drop_nulls(), *hauls["stratum"].drop_nulls()}
    return sorted((named | (defined if sampled <= defined else set())) - sampled - {WHOLE})


def added(strata: list[Row]) -> Row:
    """Strata are independent. One without a biomass leaves no total, since a part must not pass for the whole."""
    if not strata or any(row.get("spawning_biomass_t") is None for row in strata):
        return {}
    total = sum(row["spawning_biomass_t"] for row in strata)
    variance = sum((row["spawning_biomass_t"] * (row.get("cv") or 0)) ** 2 for row in strata)
    return {"spawning_biomass_t": total, "cv": variance**0.5 / total if total else None}


def _spread(draws: Array | None) -> Row:
    if draws is None or np.isfinite(draws).sum() < 2 or not np.nanmax(draws):
        return {}
    lower, upper = np.nanquantile(draws, [0.025, 0.975])
    failed = int(np.isnan(draws).sum())
    cv = np.nanstd(draws, ddof=1) / np.nanmean(draws)
    return {"bootstrap_cv": cv, "bootstrap_lower_t": lower, "bootstrap_upper_t": upper, "bootstrap_failures": failed}


def _adults_by_stratum(data: Mapping[str, pl.DataFrame], settings: EggSettings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A haul is known by its vessel and its number, and a female takes her haul's stratum."""
    hauls, females = with_strata(data["adult_hauls"], settings), data["females"]
    number = pl.col("haul").str.replace(r"^0+(\d)", "${1}")
    has_vessels = hauls.select(number.is_duplicated().any()).item()
    key = pl.concat_str(["vessel", number] if has_vessels else [number], separator="/", ignore_nulls=True)
    hauls, females = hauls.with_columns(haul=key), females.with_columns(haul=key)
    if hauls.height and females.height and not females["haul"].is_in(hauls["haul"].implode()).any():
        raise Refusal("No female is of any of its adult hauls. Give both the same haul and, if hauls repeat, vessel.")
    if (read := females["follicle_stage"].drop_nulls()).len() and read.min() != 0:
        raise Refusal("No female has a follicle_stage of 0. Write 0 for an ovary without follicles; a blank is unread.")
    placed = females.join(
        hauls.select("haul", of_haul="stratum").unique("haul"), on="haul", how="left", maintain_order="left"
    )
    return hauls, placed.with_columns(stratum=pl.coalesce("of_haul", pl.col("stratum").str.to_lowercase()))


def _criteria(hauls: pl.DataFrame, females: pl.DataFrame, everyone: pl.DataFrame) -> list[Row]:
    rows = []
    for criterion in (1, 2, 3, 4) if adults.spawning_fractions(females, 4).height >= 2 else ():
        found = adults.Adults.of(hauls, females, everyone, criterion)
        cv = np.sqrt(found.relative_covariance[-1, -1])
        rows.append({"criterion": criterion, "spawning_fraction": found.means()[-1], "cv": cv})
    return rows


def _fecundity(females: pl.DataFrame) -> Tables:
    if not (line := adults.Line.of(females, "batch_fecundity")):
        return {}
    seen = females.select("ovary_free_weight_g", "batch_fecundity").drop_nulls().sort(pl.all())
    return {"fecundity": seen.with_columns(predicted=line.predicted)}


def _of_stations(sampled: stations.Stations, settings: EggSettings) -> Tables:
    columns = {"density": sampled.density, "area_km2": sampled.survey.areas, "is_spawning_area": sampled.is_spawning}
    tables = {
        "stations": sampled.rows.select("stratum", "latitude", "longitude", **columns),
        "limits": pl.DataFrame(sampled.survey.outline),
    }
    if "eggs" in sampled.rows.columns and (counts := sampled.rows["eggs"].drop_nulls().to_numpy().astype(float)).any():
        found = {
            "stations": len(counts),
            "mean_count": counts.mean(),
            "aggregation": mortality.aggregation(counts, counts.mean()),
        }
        tables["sample_sizes"] = pl.DataFrame([found])
    if settings.maps and (sampled.density > 0).sum() >= _FEWEST_TO_MAP:
        # gstools and glum take seconds to import.
        from assess.assessment.eggs.maps import spatial_tables

        tables |= spatial_tables(sampled, settings.seed)
    return tables
