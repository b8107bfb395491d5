"""The verb `eggs`: from a stock's egg surveys, loaded or printed, to its report and its stored index."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.eggs import simulate
from assess.assessment.eggs.assess import EggData, assess_eggs
from assess.assessment.eggs.settings import TOTAL, EggSettings
from assess.errors import Refusal
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import files_of, stock_and_species_rows
from assess.workflow.catalogue.edition import EggDefinition
from assess.workflow.catalogue.printed.tables import published_eggs
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.texts import plain_narrative
from assess.workflow.inputs.computed_indices import EGGS
from assess.workflow.runs.index_run import ComputedIndex, index_manifest, of_last_scope, write_index
from assess.workflow.runs.write import Result, check_ready
from assess.workflow.workspace import Workspace

_DATASETS = ("egg_stations", "egg_cohorts", "adult_hauls", "females", "egg_parameters", "incubation")
_ENOUGH = ("egg_stations", "egg_cohorts", "egg_parameters")


@dataclass(frozen=True)
class Sources:
    data: EggData
    files: pl.DataFrame
    incubation_origin: str | None
    notes: list[str]


def printed_data(stock: Stock) -> tuple[dict[str, pl.DataFrame], list[SourceFile]]:
    """The tables in a bundled stock's `eggs` folder."""
    paths = sorted(path for folder in stock.bundled_only().folders for path in folder.glob("eggs/*.csv"))
    tables = {path.stem: pl.read_csv(path) for path in paths}
    if "incubation" in tables:
        tables["incubation"] = tables["incubation"].with_columns(count=pl.lit(None, pl.Int32))
    return tables, [*map(SourceFile.bundled, paths)]


def read_sources(connection: Connection, stock: Stock, definition: EggDefinition, with_loads: bool = True) -> Sources:
    """Two stocks can be of one species, so only what was loaded for this one counts."""
    found = {name: stock_and_species_rows(connection, name, stock.key, definition.stock.species) for name in _DATASETS}
    notes = [
        f"Not used: the {name} that were loaded for no stock. Load them again with --stock {stock.key}."
        for name, rows in found.items()
        if rows["stock"].null_count() and not rows["stock"].count()
    ]
    own = {
        name: of_last_scope(rows.drop_nulls("stock") if with_loads else rows.clear()) for name, rows in found.items()
    }
    printed, bundled = printed_data(stock)
    files = files_of(connection, {load for rows in own.values() for load in rows["load_id"]})
    described = [(None, "published", file.name, file.sha256) for file in bundled]
    files = pl.concat([files, pl.DataFrame(described, files.schema, orient="row")])
    loaded, in_print = own.pop("incubation"), printed.pop("incubation", None)
    origin = "ingested" if loaded.height else "published" if in_print is not None else None
    return Sources(EggData(own, loaded if loaded.height else in_print, printed), files, origin, notes)


def assess_egg_surveys(
    workspace: Workspace,
    stock_key: str,
    changes: Mapping[str, Any],
    out: Path | None,
    formats: Sequence[str],
    is_example: bool,
    progress: Callable[[str], None],
) -> ComputedIndex:
    """`changes` are settings that the command's flags override."""
    stock = workspace.catalogue.stock(stock_key)
    definition = stock.part(EggDefinition)
    settings = definition.eggs.model_copy(update=changes)
    with workspace.reading() as connection:
        sources = read_sources(connection, stock, definition, with_loads=not is_example)
    example = simulate.simulate_survey(settings.seed) if is_example else None
    if example:
        clock = {"spawning_peak_h": simulate.PEAK_H, "spawning_sd_h": simulate.SPAWNING_SD_H}
        settings = settings.model_copy(update=clock | {"utc_offset_h": simulate.UTC_OFFSET_H})
        sources = Sources(simulated_data(example, sources.data.surveys), sources.files.clear(), "simulated", [])
    data = sources.data
    if not (any(data.surveys[name].height for name in _ENOUGH) or "strata" in data.printed):
        raise Refusal(
            " ".join([f"No egg stations are loaded for {stock_key}, nor any parameters.", *sources.notes])
            + f" Load them with: assess ingest FILE --stock {stock_key} --set year=YEAR. Or try --example."
        )
    check_ready(workspace, formats)
    narrative = plain_narrative(stock, definition.report)
    inputs = {"data": vars(data), "settings": settings.model_dump(exclude_none=True)}
    tables = egg_tables(inputs, progress)
    published = published_eggs(stock)
    manifest = index_manifest("eggs", stock_key, EGGS, definition.stock, tables["egg_biomass"], sources.files) | {
        "settings": {"eggs": settings.model_dump(exclude_none=True)},
        "incubation": sources.incubation_origin,
        "true_biomass_t": example and example.spawning_biomass_t,
        "publication": published and published.index.model_dump(include={"citation", "short_citation"}),
    }
    folder = out or workspace.folder / "informes" / f"{stock_key}_eggs{'_example' * is_example}"
    simulated = example.datasets if example else {}
    files = {f"inputs/simulated_{name}.csv": rows.write_csv().encode() for name, rows in simulated.items()}
    result = Result(Run.identified(tables, manifest), inputs, narrative, files)
    return write_index(workspace, result, _series(tables["egg_biomass"]), folder, formats, sources.notes, progress)


def egg_tables(inputs: Mapping[str, Any], progress: Callable[[str], None]) -> dict[str, pl.DataFrame]:
    tables = assess_eggs(EggData(**inputs["data"]), EggSettings.model_validate(inputs["settings"]), progress)
    is_simulated = pl.col("survey").str.to_lowercase().str.starts_with("simula").fill_null(False)
    origin = pl.when(is_simulated).then(pl.lit("simulated")).otherwise("origin")
    return tables | {"egg_biomass": tables["egg_biomass"].with_columns(origin=origin)}


def simulated_data(survey: simulate.SimulatedSurvey, like: Mapping[str, pl.DataFrame]) -> EggData:
    """With all the columns of the warehouse's datasets."""
    surveys = {
        name: pl.concat([rows.clear(), survey.datasets.get(name, rows.clear())], how="diagonal_relaxed")
        for name, rows in like.items()
    }
    return EggData(surveys, survey.datasets["incubation"].with_columns(age_sd_h=pl.lit(None, pl.Float64)), {})


def _series(biomass: pl.DataFrame) -> pl.DataFrame:
    """A year's surveys are averaged. A simulated one never enters an assessment."""
    tonnes = pl.col("spawning_biomass_t")
    totals = biomass.filter(tonnes > 0, pl.col("origin") != "simulated", stratum=TOTAL)
    cv = pl.when(pl.col("cv").is_not_null().all()).then(((tonnes * pl.col("cv")) ** 2).sum().sqrt() / tonnes.sum())
    return totals.group_by("year", maintain_order=True).agg(value=tonnes.mean(), cv=cv)
