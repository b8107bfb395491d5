"""The verb `diff`: two runs side by side."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.milestone import FIRST, comes_before, in_time
from assess.run import Run
from assess.workflow.catalogue.stock import Stock
from assess.workflow.comparison.bridge import bridge_tables, end_of, obstacle_between
from assess.workflow.comparison.differences import SeriesChange, comparable_data, data_changes, setting_changes
from assess.workflow.inputs.earlier_assessments import advice_runs
from assess.workflow.runs.find import ASSESSMENTS, Record, find_record, list_runs, stored_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.workspace import Workspace
from assess.writes.drafts import write_file


@dataclass(frozen=True)
class Comparison:
    old: Run
    new: Run
    data: list[SeriesChange]
    settings: list[tuple[tuple[str, ...], Any, Any]]
    bridge: dict[str, pl.DataFrame]
    without_bridge: str | None  # why


def compare(old: Record, new: Record, options: RunOptions) -> Comparison:
    for run in (one.run for one in (old, new) if one.run.manifest["estimates"] not in ASSESSMENTS):
        raise Refusal(f"Run {run.run_id} is no assessment, and has no status or CBA. Give runs of `fit` or `report`.")
    ends = end_of(old), end_of(new)
    data = data_changes(*(comparable_data(end.subject) for end in ends))
    before, after = ({"milestone": one.run.manifest["milestone"], **one.run.manifest["settings"]} for one in (old, new))
    obstacle = obstacle_between(*ends)
    bridge = bridge_tables(*ends, options) if options.bridge and not obstacle else {}
    return Comparison(old.run, new.run, data, list(setting_changes(before, after)), bridge, obstacle)


def write_bridge(comparison: Comparison, path: Path) -> None:
    if not comparison.bridge:
        raise Refusal(f"There is no bridge to write. {comparison.without_bridge} Leave out --out.")
    write_file(path, comparison.bridge["bridge"].write_csv().encode())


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
        names = [sorted(own.select("year", "milestone", "run_id").rows(), key=in_time)[-1][2]]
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
    if not (
        earlier := [
            one for one in stored if comes_before(one, (manifest["year"], manifest.get("milestone", FIRST.name)))
        ]
    ):
        raise Refusal(
            f"No run of {manifest['stock']} before that of {manifest['year']} is stored. Fit the edition before, "
            "or name two runs: `assess runs` lists them."
        )
    return stored_record(workspace, stored[max(earlier, key=in_time)]), records[0]
