"""The verb `diff`, and the bridge that a report shows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.reporting.export import export
from assess.run import Run
from assess.workflow.assessable import Assessable
from assess.workflow.bridge import End, bridge_tables
from assess.workflow.definitions import Stock
from assess.workflow.diagnosing import Effort
from assess.workflow.differences import SeriesChange, comparable_data, data_changes, setting_changes
from assess.workflow.earlier import advice_runs
from assess.workflow.kept import kept_subject, restored_subject
from assess.workflow.records import ASSESSMENTS, Record, find_record, list_runs, stored_record
from assess.workflow.runs import code_version
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Comparison:
    old: Run
    new: Run
    data: list[SeriesChange]
    settings: list[tuple[tuple[str, ...], Any, Any]]
    bridge: dict[str, pl.DataFrame]
    without_bridge: str | None  # why


def compare(old: Record, new: Record, effort: Effort) -> Comparison:
    for run in (one.run for one in (old, new) if one.run.manifest["estimates"] not in ASSESSMENTS):
        raise Refusal(f"Run {run.run_id} is no assessment, and has no status or CBA. Give runs of `fit` or `report`.")
    ends = _end(old), _end(new)
    data = data_changes(*(comparable_data(end.subject) for end in ends))
    before, after = ({"milestone": one.run.manifest["milestone"], **one.run.manifest["settings"]} for one in (old, new))
    obstacle = _obstacle(*ends)
    bridge = bridge_tables(*ends, effort) if effort.bridge and not obstacle else {}
    return Comparison(old.run, new.run, data, list(setting_changes(before, after)), bridge, obstacle)


def write_bridge(comparison: Comparison, path: Path) -> None:
    if not comparison.bridge:
        raise Refusal(f"There is no bridge to write. {comparison.without_bridge} Leave out --out.")
    export(comparison.bridge["bridge"], path, "csv")


def records_to_compare(
    workspace: Workspace, names: list[str], stock: str | None, year: int | None, milestone: str | None
) -> tuple[Record, Record]:
    """One run alone, or an edition's last, is set against the advice of the edition before."""
    if stock:
        own = list_runs(workspace, stock, year).filter(pl.col("estimates").is_in(ASSESSMENTS))
        own = own.filter(milestone=milestone) if milestone else own
        if own.is_empty():
            flags = workspace.catalogue.stock(stock).flags(year, milestone) if year else f"--stock {stock} --year YEAR"
            raise Refusal(f"No such run is stored. Make it with: assess fit {flags}")
        names = [own.sort("year", "milestone", maintain_order=True)["run_id"][-1]]
    records = [find_record(workspace, name) for name in names]
    if len(records) == 2:
        return records[0], records[1]
    manifest = records[0].run.manifest
    runs = list_runs(workspace, manifest["stock"]).filter(pl.col("estimates").is_in(ASSESSMENTS))
    with workspace.reading() as connection:
        stored = {
            (year, milestone): run_id for run_id, year, milestone in runs.select("run_id", "year", "milestone").rows()
        }
        key, catalogue = manifest["stock"], workspace.catalogue
        stored |= advice_runs(connection, catalogue.stock(key) if key in catalogue.keys else Stock(key, []))
    if not (earlier := [one for one in stored if one < (manifest["year"], manifest.get("milestone", ""))]):
        raise Refusal(
            f"No run of {manifest['stock']} before that of {manifest['year']} is stored. Fit the edition before, "
            "or name two runs: `assess runs` lists them."
        )
    return stored_record(workspace, stored[max(earlier)]), records[0]


def bridge_from_previous(workspace: Workspace, stock: Stock, record: Record, effort: Effort) -> dict[str, pl.DataFrame]:
    """From the advice before, if it is this year's or last year's: its stored run or, failing that, its inputs."""
    new = _end(record)
    year, milestone = new.subject.year, new.subject.edition.milestone
    with workspace.reading() as connection:
        stored = advice_runs(connection, stock)
    earlier = [one for one in {*stock.editions, *stored} if (year - 1, "") < one < (year, milestone)]
    if not earlier or new.subject.missing:
        return {}
    previous = max(earlier)
    try:
        if previous in stored:
            old = _end(stored_record(workspace, stored[previous]))
        else:
            subject = Assessable.read(workspace, stock.key, previous[0], milestone=previous[1])
            old = End(restored_subject(kept_subject(subject)), None, is_current=False)
        if obstacle := _obstacle(old, new):
            raise Refusal(obstacle)
        tables = bridge_tables(old, new, effort)
        if failure := tables["bridge"]["failure"][0]:
            raise Refusal(failure)
    except Refusal as refusal:
        effort.progress(f"The report has no bridge from {previous[0]}. {refusal}")
        return {}
    return tables if tables["bridge"].height > 1 else {}


def _end(record: Record) -> End:
    inputs = record.needed_inputs()
    is_current = record.run.manifest["estimates"] == "fitted" and inputs["code"] == code_version()
    return End(restored_subject(inputs), record.run, is_current)


def _obstacle(old: End, new: End) -> str | None:
    if old.subject.stock.key != new.subject.stock.key:
        return "They are of different stocks."
    for subject in (end.subject for end in (old, new) if end.subject.missing):
        return f"A bridge refits both ends, and that of {subject.year} lacks {'; '.join(subject.missing)}."
    return None
