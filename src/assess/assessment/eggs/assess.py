"""All of a stock's egg surveys, as the tables of a run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.eggs.development import Development, mean_ages, stage_curves
from assess.assessment.eggs.parameters import assess_loaded, assess_printed
from assess.assessment.eggs.settings import STAGES, TOTAL, EggSettings
from assess.assessment.eggs.surveys import Tables, assess_survey
from assess.assessment.summaries.intervals import Z
from assess.errors import Refusal

SURVEY = ("year", "survey")
Part = tuple[int, str | None, Tables]
_BIOMASS: dict[str, Any] = {"year": pl.Int64, "stratum": pl.String, "spawning_biomass_t": pl.Float64, "cv": pl.Float64}
_BIOMASS |= {"origin": pl.String, "survey": pl.String}
_BIOMASS |= dict.fromkeys(("bootstrap_cv", "bootstrap_lower_t", "bootstrap_upper_t", "printed_biomass_t"), pl.Float64)
_PRODUCTION: dict[str, Any] = dict.fromkeys(("stations", "positive_stations", "sample_size"), pl.Int64) | {
    "ageing": pl.String
}
_PRODUCTION |= dict.fromkeys(("p0", "p0_cv", "z", "z_sd"), pl.Float64)
_NOTES = {"year": pl.Int64, "survey": pl.String, "stratum": pl.String, "note": pl.String, "value": pl.Float64}


@dataclass(frozen=True)
class EggData:
    surveys: Mapping[str, pl.DataFrame]  # egg_stations, egg_cohorts, adult_hauls, females and egg_parameters
    incubation: pl.DataFrame | None
    printed: Mapping[str, pl.DataFrame]  # strata and sample_sizes, where a report prints them


def assess_eggs(data: EggData, settings: EggSettings, progress: Callable[[str], None] = lambda step: None) -> Tables:
    """A year is taken from its stations, or else from its loaded parameters, or else from print."""
    development = Development.printed(settings.curve) if settings.curve else None
    development = development if data.incubation is None else Development.fitted(data.incubation)
    parts: list[Part] = []
    sampled = pl.concat(data.surveys[name].select(SURVEY) for name in ("egg_stations", "egg_cohorts"))
    # An archive from before parameters could be loaded has no such table.
    surveys = dict(data.surveys)
    parameters = surveys.pop("egg_parameters", sampled.clear())
    with threadpool_limits(1):
        for year, survey in sampled.unique().sort(SURVEY).rows():
            progress(f"Working on the survey of {year}{f', {survey}' if survey else ''}...")
            is_alone = sampled.filter(year=year)["survey"].n_unique() == 1
            try:
                own = {name: _of_survey(rows.filter(year=year), survey, is_alone) for name, rows in surveys.items()}
                parts.append((year, survey, assess_survey(own, development, settings)))
            except Refusal as refusal:
                raise Refusal(f"The survey of {year}{f', {survey}' if survey else ''}: {refusal}") from refusal
        if parameters.height:
            parts = _with_parameters(parts, parameters, settings)
        sampled = pl.DataFrame([part[:2] for part in parts], sampled.schema, orient="row")
        if "strata" in data.printed:
            note = pl.DataFrame({"note": "replaces_printed", "value": None}, schema_overrides={"value": pl.Float64})
            replacing = sampled.filter(pl.col("year").is_in(data.printed["strata"]["year"].implode())).unique()
            parts += [(year, survey, {"notes": note}) for year, survey in replacing.rows()]
        for name, rows in data.printed.items():
            for (year,), own_rows in rows.filter(~pl.col("year").is_in(sampled["year"].implode())).group_by("year"):
                found = assess_printed(own_rows) if name == "strata" else {name: own_rows.drop("year")}
                parts.append((year, None, found))
        tables = _finished(_stacked(parts), settings) | (_of_development(development) if development else {})
    return {f"egg_{name}": table.fill_nan(None) for name, table in tables.items() if table.height}


def _with_parameters(parts: list[Part], parameters: pl.DataFrame, settings: EggSettings) -> list[Part]:
    """Stations come first, unless they give no total and the parameters do."""

    def total(tables: Tables) -> float | None:
        return tables["biomass"].filter(stratum=TOTAL).to_dicts()[0].get("spawning_biomass_t")

    def noted(note: str, value: float | None) -> Tables:
        return {"notes": pl.DataFrame({"note": note, "value": value}, schema_overrides={"value": pl.Float64})}

    usual, notes = set(parameters["stratum"].drop_nulls()), []
    for year, survey in parameters.select(SURVEY).unique().sort(SURVEY).rows():
        found = assess_loaded(parameters.filter(pl.col("survey").eq_missing(survey), year=year), settings, usual)
        rivals = [
            part
            for part in parts
            if part[0] == year and "stations" in part[2] and (None in (survey, part[1]) or part[1] == survey)
        ]
        if rivals and (total(found) is None or any(total(part[2]) is not None for part in rivals)):
            notes.append((year, rivals[0][1], noted("parameters_unused", total(found))))
        else:
            parts = [*(part for part in parts if not any(part is rival for rival in rivals)), (year, survey, found)]
            notes += [(year, survey, noted("stations_unused", None))] * bool(rivals)
    return parts + notes


def _of_survey(rows: pl.DataFrame, survey: str | None, is_alone: bool) -> pl.DataFrame:
    """Where a year has one egg survey, either it or its adults may go unnamed."""
    if not is_alone or survey:
        return rows.filter(pl.col("survey").eq_missing(survey) | pl.col("survey").is_null() & is_alone)
    if (names := rows["survey"].drop_nulls().unique().sort()).len() > 1:
        raise Refusal(f"Its adults are of {' and '.join(names)}. Say which is the stations', with --set survey=NAME.")
    return rows


def _stacked(parts: list[Part]) -> Tables:
    gathered: dict[str, list[pl.DataFrame]] = {}
    for year, survey, tables in sorted(parts, key=lambda part: (part[0], part[1] or "")):
        for name, table in tables.items():
            keys = pl.lit(year, pl.Int64).alias("year"), pl.lit(survey, pl.String).alias("survey")
            gathered.setdefault(name, []).append(table.select(*keys, pl.all()))
    return {name: pl.concat(tables, how="diagonal_relaxed") for name, tables in gathered.items()}


def _with_columns(table: pl.DataFrame | None, schema: Mapping[str, Any]) -> pl.DataFrame:
    """Those of `schema` first, whether or not any survey gave them."""
    empty = pl.DataFrame(schema=schema)
    return empty if table is None else pl.concat([empty, table], how="diagonal_relaxed")


def _finished(tables: Tables, settings: EggSettings) -> Tables:
    spread = (Z * (1 + pl.col("cv") ** 2).log().sqrt()).exp()
    biomass = _with_columns(tables["biomass"], _BIOMASS).with_columns(
        pl.col("origin").fill_null("fitted"),
        lower_t=pl.col("spawning_biomass_t") / spread,
        upper_t=pl.col("spawning_biomass_t") * spread,
    )
    # Over the whole survey, with the variance of a sample stratified afterwards (Claramunt et al. 2007, eq. 14 and 15).
    share = pl.col("spawning_area_km2") / pl.col("survey_area_km2")
    keys = {name: _NOTES[name] for name in (*SURVEY, "stratum")}
    production = (
        _with_columns(tables["production"], keys | _PRODUCTION)
        .with_columns(
            weighted_p0=pl.col("p0") * share,
            weighted_p0_variance=(1 + 1 / pl.coalesce("sample_size", "stations"))
            * share
            * (pl.col("p0") * pl.col("p0_cv")) ** 2,
            total_billions=pl.col("p0") * pl.col("spawning_area_km2") / 1e3,
        )
        .drop("sample_size")
    )
    rising = production.filter(pl.col("z") <= 0).select(*keys, note=pl.lit("wrong_sign"), value="z")
    notes = pl.concat([_with_columns(tables.get("notes"), _NOTES), rising]).sort(SURVEY, maintain_order=True)
    tables = tables | {"biomass": biomass, "production": production, "notes": notes}
    if "sample_sizes" in tables:
        # For a negative binomial count, with 95 % confidence (eq. 3).
        needed = (2 / settings.relative_error) ** 2 * (1 / pl.col("mean_count") + 1 / pl.col("aggregation"))
        tables["sample_sizes"] = tables["sample_sizes"].with_columns(minimum_stations=needed)
    return tables


def _of_development(development: Development) -> Tables:
    curve = {
        "name": list("abcd"),
        "value": development.parameters,
        "sd": pl.Series(development.errors, dtype=pl.Float64),
    }
    if development.incubation is None:
        seen = pl.DataFrame(schema={"temperature_c": pl.Float64, "stage": pl.Int64, "age_h": pl.Float64})
        temperatures = np.linspace(*development.temperatures, 4)
    else:
        seen = mean_ages(development.incubation).cast({"stage": pl.Int64, "temperature_c": pl.Float64})
        temperatures = seen["temperature_c"].unique().sort().to_numpy()
    grid = pl.DataFrame({"temperature_c": temperatures}).join(pl.DataFrame({"stage": STAGES}), how="cross")
    grid = grid.sort("temperature_c", "stage")
    temperature, stage = grid.to_numpy().T
    ages = grid.join(seen, on=grid.columns, how="left", maintain_order="left").with_columns(
        lo_h=development.age(stage, temperature),
        smooth_h=development.age(stage, temperature, is_smooth=True) if seen.height else pl.lit(None, pl.Float64),
    )
    middle = float(np.mean(development.temperatures))
    hours = np.linspace(0, 1.15 * float(development.hatching_age(middle)), 120)
    chances = development.stage_chances(hours, np.array(middle))
    by_stage = pl.concat(
        pl.DataFrame({"temperature_c": middle, "stage": stage, "age_h": hours, "chance": chance})
        for stage, chance in enumerate(chances.T, 1)
    ).with_columns(from_counts=development.has_counts)
    return {
        "lo": pl.DataFrame(curve),
        "development": ages,
        "stage_curves": stage_curves(seen),
        "stage_chances": by_stage,
    }
