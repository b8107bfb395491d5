"""The verb `survey`: from a trawl survey's hauls to its swept-area index, stored as a series, and its folder."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.swept_area.index import swept_area_tables
from assess.assessment.swept_area.settings import SurveySettings
from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import files_of, stock_and_species_rows
from assess.workflow.catalogue.edition import SurveyDefinition
from assess.workflow.catalogue.texts import plain_narrative
from assess.workflow.inputs.computed_indices import SWEPT_AREA
from assess.workflow.runs.index_run import ComputedIndex, index_manifest, of_last_scope, write_index
from assess.workflow.runs.write import Result, check_ready
from assess.workflow.workspace import Workspace


def assess_trawl_surveys(
    workspace: Workspace,
    stock_key: str,
    out: Path | None,
    formats: Sequence[str],
    progress: Callable[[str], None] = lambda step: None,
) -> ComputedIndex:
    stock = workspace.catalogue.stock(stock_key)
    definition = stock.part(SurveyDefinition)
    settings = definition.survey.model_dump()
    if "latitudes" not in definition.survey.model_fields_set:
        settings["latitudes"] = definition.report.latitudes
    with workspace.reading() as connection:
        hauls = _own_hauls(connection, stock_key, definition, has_limits=bool(settings["latitudes"]))
        files = files_of(connection, set(hauls["load_id"]))
    check_ready(workspace, formats)
    inputs = {"hauls": hauls, "settings": settings}
    tables = survey_tables(inputs)
    index = tables["survey_index"]
    manifest = index_manifest(SWEPT_AREA, stock_key, SWEPT_AREA, definition.stock, index, files) | {
        "settings": {"survey": settings},
        "unit": "t" if definition.survey.has_areas else "t/km2",
    }
    result = Result(Run.identified(tables, manifest), inputs, plain_narrative(stock, definition.report))
    series = index.filter(pl.col("index") > 0).select("year", value="index", cv=pl.when(pl.col("cv") > 0).then("cv"))
    folder = out or workspace.folder / "informes" / f"{stock_key}_survey"
    return write_index(workspace, result, series, folder, formats, [], progress)


def survey_tables(inputs: Mapping[str, Any]) -> dict[str, pl.DataFrame]:
    return swept_area_tables(inputs["hauls"], SurveySettings.model_validate(inputs["settings"]))


def _own_hauls(connection: Connection, stock: str, definition: SurveyDefinition, has_limits: bool) -> pl.DataFrame:
    """Those loaded for the stock, and its species' where its latitudes or its regions can tell them apart."""
    rows = stock_and_species_rows(connection, "trawl_hauls", stock, definition.stock.species)
    rule = definition.landings
    is_own = pl.lit(not (rule.needs_allocation or rule.allocation))
    if rule.regions is not None:
        is_own &= pl.col("region").is_in(rule.regions)
    own = rows if has_limits else rows.filter(pl.col("stock").is_not_null() | is_own)
    if own.is_empty():
        cure = "Its species' hauls need survey.latitudes in stock.toml; or load" if rows.height else "Load"
        raise Refusal(f"No trawl hauls are loaded for {stock}. {cure} them with: assess ingest FILE --stock {stock}")
    return of_last_scope(own)
