"""What is kept with a run so that it can be computed and rendered again, as plain values and tables."""

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.readers.admb.outputs import READER
from assess.reporting.analyst.checklist import Checklist
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.reporting.run_folder import manifest_text
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.edition_data import edition_loads, raw_files
from assess.warehouse.runs import run_log
from assess.workflow.catalogue.edition import AnyEdition, edition_of
from assess.workflow.catalogue.printed.tables import published_for
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, Stock
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.catalogue.toml_layers import Layer, Table, merge
from assess.workflow.inputs.datasets import EditionData, edition_data
from assess.workflow.inputs.edition_inputs import AdmbRun, EditionInputs
from assess.workflow.runs.versions import code_version
from assess.workflow.workspace import Workspace

Snapshot = Mapping[str, Any]
_DEFINITIONS = 2
_AS_IN_THE_FIRST_RELEASES = {
    "advice": {"history_under_last_selectivity": True},
    "data": {"frequencies_are_counts": False},
}


def inputs_snapshot(subject: EditionInputs) -> Snapshot:
    return {
        "stock": subject.stock.key,
        "year": subject.year,
        "code": code_version(),
        "edition": subject.edition.model_dump(exclude_none=True),
        "definitions": _DEFINITIONS,
        "data": subject.data.datasets,
        "files": subject.data.files,
        "cpue_tables": subject.data.cpue_tables,
        "earlier_assessments": subject.earlier_assessments,
        "admb_results": {file.name: file.content for file in subject.admb_run.files} if subject.admb_run else {},
    }


def restored_inputs(snapshot: Snapshot, as_computed: bool = False) -> EditionInputs:
    """It depends on no working folder. `as_computed` keeps the definitions of the release that stored it."""
    stock = Catalogue(BUNDLED_STOCKS).bundled_stock(snapshot["stock"])
    is_of_first_releases = as_computed and snapshot.get("definitions", 1) < _DEFINITIONS
    edition = _edition(snapshot["edition"], is_of_first_releases)
    published = published_for(stock, snapshot["year"], edition.milestone)
    results = [SourceFile(name, content) for name, content in snapshot["admb_results"].items()]
    return EditionInputs(
        Stock(stock.key, []),
        snapshot["year"],
        edition,
        EditionData(snapshot["data"], snapshot["files"], snapshot["cpue_tables"]),
        published and replace(published, derives_all=is_of_first_releases),
        AdmbRun(0, results, is_newer_than_inputs=True) if results else None,
        snapshot["earlier_assessments"],
    )


def _edition(dumped: Table, is_of_first_releases: bool = False) -> AnyEdition:
    """A dump has no labels, as they are only words."""
    if is_of_first_releases and "advice" in dumped:
        dumped = merge(dumped, _AS_IN_THE_FIRST_RELEASES)
    unlabelled = {name: {"label": ""} for name in dumped.get("scenarios", {})}
    return edition_of([Layer("the run's settings", merge(dumped, {"scenarios": unlabelled} if unlabelled else {}))])


def stored_settings(manifest: Mapping[str, Any]) -> Table:
    """A run's, with the defaults that later releases have added."""
    described = manifest["settings"] | {"stock": manifest["identity"], "milestone": manifest["milestone"]}
    return _edition(described).run_settings()


def snapshot_from_history(workspace: Workspace, run: Run) -> Snapshot | None:
    """For a run that was stored without its inputs: its manifest's settings, and the warehouse as it then was."""
    manifest = run.manifest
    if "model" not in manifest["settings"]:
        return None
    year, milestone, loads = manifest["year"], manifest["milestone"], set(manifest["load_ids"])
    try:
        stock = workspace.catalogue.stock(manifest["stock"])
        words = {"last_landings_assumed": stock.edition(year, milestone).report.last_landings_assumed}
    except Refusal:
        stock, words = Stock(manifest["stock"], []), {}
    described = manifest["settings"] | {"stock": manifest["identity"], "milestone": milestone, "report": words}
    edition = _edition(described)
    with workspace.reading() as connection:
        created = run_log(connection).filter(run_id=run.run_id)["created_at_utc"].item()
    for as_of in (created, *map(str, sorted(loads)[-1:])):  # the second, if it was run with --as-of
        with workspace.reading(as_of) as connection:
            data = edition_data(connection, stock, year, edition)
            results = [
                one for one in edition_loads(connection, stock.key).filter(reader=READER)["load_id"] if one in loads
            ]
            admb = AdmbRun(results[0], raw_files(connection, results[0]), True) if results else None
        if admb or set(data.files["load_id"]) == loads:
            earlier = run.tables.get("earlier_assessments", pl.DataFrame())
            return {**inputs_snapshot(EditionInputs(stock, year, edition, data, None, admb, earlier)), "code": None}
    return None


def run_snapshot(run: Run) -> Snapshot:
    return {"manifest.json": manifest_text(run.manifest), "tables": run.tables}


def restored_run(snapshot: Snapshot) -> Run:
    return Run(snapshot["tables"], json.loads(snapshot["manifest.json"]))


def narrative_snapshot(narrative: Narrative) -> Snapshot:
    return {one.name: getattr(narrative, one.name) for one in fields(narrative)} | {
        "settings": narrative.settings.model_dump(),
        "checklist": narrative.checklist and narrative.checklist.model_dump(),
        "earlier_checklists": {str(year): one.model_dump() for year, one in narrative.earlier_checklists.items()},
        "simulation": narrative.simulation and run_snapshot(narrative.simulation),
        "earlier_runs": {key: run_snapshot(run) for key, run in narrative.earlier_runs.items()},
    }


def restored_narrative(snapshot: Snapshot) -> Narrative:
    earlier = snapshot["earlier_checklists"]
    typed: dict[str, Any] = {
        "settings": ReportSettings.model_validate(snapshot["settings"]),
        "checklist": snapshot["checklist"] and Checklist.model_validate(snapshot["checklist"]),
        "earlier_checklists": {int(year): Checklist.model_validate(one) for year, one in earlier.items()},
        "simulation": snapshot["simulation"] and restored_run(snapshot["simulation"]),
        "earlier_runs": {key: restored_run(run) for key, run in snapshot.get("earlier_runs", {}).items()},
    }
    return Narrative(**{**snapshot, **typed})
