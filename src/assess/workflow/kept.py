"""What is kept with a run so that it can be computed and rendered again, as plain values and tables."""

import json
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.reporting.checklist import Checklist
from assess.reporting.folder import manifest_text
from assess.reporting.narrative import Narrative, ReportSettings
from assess.run import Run
from assess.warehouse.editions import edition_loads, raw_files
from assess.warehouse.files import SourceFile
from assess.warehouse.readers.admb_outputs import READER
from assess.warehouse.runs import run_log
from assess.workflow.assessable import AdmbRun, Assessable
from assess.workflow.definitions import BUNDLED_STOCKS, Catalogue, Stock
from assess.workflow.edition_data import EditionData, edition_data
from assess.workflow.editions import AnyEdition, edition_of
from assess.workflow.published import published_for
from assess.workflow.runs import code_version
from assess.workflow.toml_layers import Layer, Table, merge
from assess.workflow.workspace import Workspace

Kept = Mapping[str, Any]


def kept_subject(subject: Assessable) -> Kept:
    return {
        "stock": subject.stock.key,
        "year": subject.year,
        "code": code_version(),
        "edition": subject.edition.model_dump(exclude_none=True),
        "data": subject.data.datasets,
        "files": subject.data.files,
        "cpue_tables": subject.data.cpue_tables,
        "earlier_assessments": subject.earlier,
        "admb_results": {file.name: file.content for file in subject.admb_run.files} if subject.admb_run else {},
    }


def restored_subject(kept: Kept) -> Assessable:
    """It depends on no working folder."""
    stock = Catalogue(BUNDLED_STOCKS).bundled_stock(kept["stock"])
    edition = _edition(kept["edition"])
    results = [SourceFile(name, content) for name, content in kept["admb_results"].items()]
    return Assessable(
        Stock(stock.key, []),
        kept["year"],
        edition,
        EditionData(kept["data"], kept["files"], kept["cpue_tables"]),
        published_for(stock, kept["year"], edition.milestone),
        AdmbRun(0, results, is_newer_than_inputs=True) if results else None,
        kept["earlier_assessments"],
    )


def _edition(dumped: Table) -> AnyEdition:
    """A dump has no labels, as they are only words."""
    unlabelled = {name: {"label": ""} for name in dumped.get("scenarios", {})}
    return edition_of([Layer("the run's settings", merge(dumped, {"scenarios": unlabelled} if unlabelled else {}))])


def subject_from_history(workspace: Workspace, run: Run) -> Kept | None:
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
            return {**kept_subject(Assessable(stock, year, edition, data, None, admb, earlier)), "code": None}
    return None


def kept_run(run: Run) -> Kept:
    return {"manifest.json": manifest_text(run.manifest), "tables": run.tables}


def restored_run(kept: Kept) -> Run:
    return Run(kept["tables"], json.loads(kept["manifest.json"]))


def kept_narrative(narrative: Narrative) -> Kept:
    return {one.name: getattr(narrative, one.name) for one in fields(narrative)} | {
        "settings": narrative.settings.model_dump(),
        "checklist": narrative.checklist and narrative.checklist.model_dump(),
        "earlier_checklists": {str(year): one.model_dump() for year, one in narrative.earlier_checklists.items()},
        "simulation": narrative.simulation and kept_run(narrative.simulation),
    }


def restored_narrative(kept: Kept) -> Narrative:
    earlier = kept["earlier_checklists"]
    typed: dict[str, Any] = {
        "settings": ReportSettings.model_validate(kept["settings"]),
        "checklist": kept["checklist"] and Checklist.model_validate(kept["checklist"]),
        "earlier_checklists": {int(year): Checklist.model_validate(one) for year, one in earlier.items()},
        "simulation": kept["simulation"] and restored_run(kept["simulation"]),
    }
    return Narrative(**{**kept, **typed})
