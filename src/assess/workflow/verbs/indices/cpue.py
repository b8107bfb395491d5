"""The verb `cpue`: standardise a stock's catch rates, store the series, and write its folder."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.cpue.records import lacking_columns, remarks, with_rates
from assess.assessment.cpue.settings import CpueSettings
from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import files_of, stock_and_species_rows
from assess.workflow.catalogue.edition import CpueDefinition
from assess.workflow.catalogue.texts import plain_narrative
from assess.workflow.runs.index_run import ComputedIndex, index_manifest, of_last_scope, write_index
from assess.workflow.runs.write import Result, check_ready
from assess.workflow.workspace import Workspace


def standardise_stock(
    workspace: Workspace,
    stock_key: str,
    changes: Mapping[str, Any],
    out: Path | None,
    formats: Sequence[str],
    progress: Callable[[str], None],
) -> ComputedIndex:
    """`changes` are settings that the command's flags override."""
    stock = workspace.catalogue.stock(stock_key)
    definition = stock.part(CpueDefinition)
    settings = definition.cpue.model_copy(update=changes)
    with workspace.reading() as connection:
        source, records, notes = _records(connection, stock_key, definition, settings)
        files = files_of(connection, set(records["load_id"]))
    check_ready(workspace, formats)
    narrative = plain_narrative(stock, definition.report)
    progress(f"Standardising {records.height:,} records...")

    from assess.assessment.cpue.standardise import standardise

    tables = standardise(records, settings)
    unit = f"{settings.catch_unit}/{settings.effort}" if source == "logbooks" else None
    names = ", ".join(files["name"].unique(maintain_order=True))
    repeated = int(records["is_repeated"].sum()) if "is_repeated" in records.columns else 0
    described = {"records": source, "unit": unit, "files": names, "overstated_trips": repeated}
    tables["cpue_source"] = pl.DataFrame([described], schema_overrides={"unit": pl.String})
    if repeated:
        notes.append(f"In {repeated:,} trips the hauls add up to more than the trip's total, so it was counted once.")
    shown = settings.model_dump(exclude_none=True)
    if excluded := shown["filters"]["exclude"].get("vessel"):
        shown["filters"]["exclude"]["vessel"] = len(excluded)  # the manifest travels with the report
    index = tables["cpue_index"]
    manifest = index_manifest("standardised", stock_key, f"cpue_{settings.family}", definition.stock, index, files)
    run = Run.identified(tables, manifest | {"settings": {"cpue": shown}})
    result = Result(run, {"records": records, "settings": settings.model_dump(exclude_none=True)}, narrative)
    folder = out or workspace.folder / "informes" / f"{stock_key}_cpue"
    return write_index(
        workspace, result, index.select("year", value="index", cv="cv"), folder, formats, notes, progress
    )


def _records(
    connection: Connection, stock: str, definition: CpueDefinition, settings: CpueSettings
) -> tuple[str, pl.DataFrame, list[str]]:
    """Of the first source that has every column needed. Two sources may hold the same trips, so they never add up."""
    rows = {name: _own_rows(connection, name, stock, definition) for name in settings.records}
    loaded = {name: with_rates(own, settings) for name, own in rows.items() if own.height}
    if not loaded:
        raise Refusal(
            f"No {' or '.join(settings.records)} are loaded for {stock}. "
            f"Load them with: assess ingest FILE --stock {stock}"
        )
    lacking = {name: lacking_columns(records, settings) for name, records in loaded.items()}
    if not (usable := [name for name in loaded if not lacking[name]]):
        gaps = "; ".join(f"its {name} have no {', '.join(columns)}" for name, columns in lacking.items())
        raise Refusal(
            f"{stock} cannot use this model: {gaps}. Load records that do, or change the settings under cpue."
        )
    notes = [
        f"Not used: the {name} of {min(records['year'])} to {max(records['year'])}"
        + (f", which have no {', '.join(lacking[name])}." if lacking[name] else f". To use them: --records {name}")
        for name, records in loaded.items()
        if name != usable[0]
    ]
    return usable[0], loaded[usable[0]], notes + remarks(loaded[usable[0]], settings)


def _own_rows(connection: Connection, dataset: str, stock: str, definition: CpueDefinition) -> pl.DataFrame:
    """What was loaded for the stock, and its part of the species' records."""
    identity, rule = definition.stock, definition.landings
    rows = stock_and_species_rows(connection, dataset, stock, identity.species)
    is_general, is_own = pl.col("stock").is_null(), pl.lit(not (rule.needs_allocation or rule.allocation))
    for column, wanted in (("region", rule.regions), ("fleet", rule.fleets)):
        if wanted is not None:
            is_own &= pl.col(column).is_in(wanted)
    return of_last_scope(rows.filter(~is_general | is_own))
