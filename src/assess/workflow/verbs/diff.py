"""The verb `diff`: two runs and the bridge between them, or several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.summaries.intervals import with_intervals
from assess.errors import Refusal
from assess.milestone import FIRST, comes_before, in_time
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.reporting.run_folder import Written, draft_run_folder, read_manifest
from assess.run import Run
from assess.workflow.catalogue.stock import Stock
from assess.workflow.comparison.bridge import bridge_tables, end_of, obstacle_between
from assess.workflow.comparison.differences import SeriesChange, comparable_data, data_changes, setting_changes
from assess.workflow.comparison.outdated import Outdated, beyond_trials, outdated
from assess.workflow.comparison.side_by_side import compared_cautions, side_by_side_tables
from assess.workflow.inputs.earlier_assessments import advice_runs
from assess.workflow.runs.find import ASSESSMENTS, Record, blaming_archives, find_record, list_runs, stored_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.versions import versions
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting, write_file

MOST_RUNS = 8  # as many as a figure can tell apart
_FORM = "comparison"


@dataclass(frozen=True)
class Comparison:
    old: Run
    new: Run
    data: list[SeriesChange]
    settings: list[tuple[tuple[str, ...], Any, Any]]
    bridge: dict[str, pl.DataFrame]
    without_bridge: str | None  # why
    cautions: pl.DataFrame
    also_differs_in: list[str]  # besides a trial's own changes
    outdated: tuple[Outdated | None, ...] = (None, None)


@dataclass(frozen=True)
class SideBySide:
    run: Run  # of the comparison's own tables. It is never stored.
    words: ReportSettings
    parts: list[tuple[Run, ReportSettings]]  # the runs compared
    outdated: list[Outdated | None]

    @property
    def table(self) -> pl.DataFrame:
        """Each run's status and CBA, and the change from the first."""
        return self.run.tables["comparison"]


def _check_assessments(records: Sequence[Record]) -> None:
    for run in (one.run for one in records if one.run.manifest["estimates"] not in ASSESSMENTS):
        raise Refusal(f"Run {run.run_id} is no assessment, and has no status or CBA. Give runs of `fit` or `report`.")


def side_by_side(workspace: Workspace, runs: Sequence[str | Record]) -> SideBySide:
    """Against the first. It fits nothing."""
    if not 2 <= len(runs) <= MOST_RUNS:
        raise Refusal(f"A comparison takes 2 to {MOST_RUNS} runs, and was given {len(runs)}.")
    records = [one if isinstance(one, Record) else find_record(workspace, one) for one in runs]
    _check_assessments(records)
    ids = [record.run.run_id for record in records]
    for run_id in (one for one in ids if ids.count(one) > 1):
        raise Refusal(f"Run {run_id} is named twice. Give each run once; `assess runs` lists them.")
    stale = [outdated(workspace, record) for record in records]
    with blaming_archives(*records):
        ends = [end_of(record) for record in records]
        tables, manifests = side_by_side_tables(ends, stale), [dict(record.run.manifest) for record in records]
        identity = manifests[0]["identity"]
        if len({one["stock"] for one in manifests}) > 1:
            names = " / ".join(dict.fromkeys(one["identity"]["name"] for one in manifests))
            identity = identity | {"name": names, "unit": None, "area": None}
        counted = sorted({name for one in manifests for name in one.get("counted_indices", ())})
    described = {"estimates": "compared", "form": _FORM, "year": manifests[0]["year"], "identity": identity}
    described |= {"settings": {}, "data": [], "counted_indices": counted, "versions": versions(), "runs": manifests}
    # Only the names of things: a report's authors and date are not this document's.
    reports = [end.subject.edition.report for end in reversed(ends)]
    words = ReportSettings(
        series={name: one for report in reports for name, one in report.series.items()},
        gears={name: one for report in reports for name, one in report.gears.items()},
    )
    parts = [(record.run, end.subject.edition.report) for record, end in zip(records, ends, strict=True)]
    return SideBySide(Run.identified(tables, described), words, parts, stale)


def write_side_by_side(
    workspace: Workspace,
    found: SideBySide,
    formats: Sequence[str] = ("pdf",),
    out: Path | None = None,
    options: RunOptions | None = None,
) -> Written:
    """Its tables, and its document in each format."""
    run, documents = found.run, {}
    folder = out or workspace.folder / "comparaciones" / run.run_id
    if folder.is_dir() and (held := read_manifest(folder)) and held.get("form") != _FORM:
        raise Refusal(f"{folder} holds a run, whose report must stay as it is. Give --out another folder.")
    if formats:
        from assess.reporting.page.draft import Report, brief_cautions
        from assess.reporting.render import render
        from assess.workflow.runs.documents import report_of

        derived = {name: with_intervals(table) for name, table in run.tables.items()}
        reports = (report_of(part, Narrative(words, None, None)) for part, words in found.parts)
        texts = pl.Series([text for report in reports for text in brief_cautions(report)], dtype=pl.String)
        derived["comparison_cautions"] = derived["comparison_cautions"].with_columns(html=texts)
        draw = partial((options or RunOptions()).workers.run, title="Figures")
        documents = render([Report(run, Narrative(found.words, None, None), derived)], formats, draw).documents
    with drafting(folder, workspace.folder) as drafts:
        return draft_run_folder(drafts, run, documents)


def write_table(found: SideBySide, path: Path) -> None:
    write_file(path, found.table.write_csv().encode())


def compare(old: Record, new: Record, options: RunOptions, workspace: Workspace | None = None) -> Comparison:
    """With a `workspace`, it also says which of them its editions have left behind."""
    _check_assessments([old, new])
    ends = end_of(old), end_of(new)
    data = data_changes(*(comparable_data(end.subject) for end in ends))
    before, after = ({"milestone": one.run.manifest["milestone"], **one.run.manifest["settings"]} for one in (old, new))
    obstacle = obstacle_between(*ends)
    bridge = bridge_tables(*ends, options) if options.bridge and not obstacle else {}
    settings, cautions = list(setting_changes(before, after)), compared_cautions({"Old": old.run, "New": new.run})
    stale = tuple(outdated(workspace, one) if workspace else None for one in (old, new))
    return Comparison(old.run, new.run, data, settings, bridge, obstacle, cautions, beyond_trials(*ends), stale)


def write_bridge(comparison: Comparison, path: Path) -> None:
    if not comparison.bridge:
        raise Refusal(f"There is no bridge to write. {comparison.without_bridge} Leave out --out.")
    write_file(path, comparison.bridge["bridge"].write_csv().encode())


def records_to_compare(
    workspace: Workspace, names: list[str], stock: str | None, year: int | None, milestone: str | None
) -> tuple[Record, Record]:
    """A run alone, or an edition's last, is set against the advice of the edition before. A trial has its base."""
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
    edition = manifest["year"], manifest.get("milestone", FIRST.name)
    if records[0].run.trial:
        if edition not in stored:
            flags = f"--stock {key} --year {edition[0]} --milestone {edition[1]}"
            raise Refusal(f"The base of that trial has no stored run. Make it with: assess fit {flags}")
        return stored_record(workspace, stored[edition]), records[0]
    if not (earlier := [one for one in stored if comes_before(one, edition)]):
        raise Refusal(
            f"No run of {manifest['stock']} before that of {manifest['year']} is stored. Fit the edition before, "
            "or name two runs: `assess runs` lists them."
        )
    return stored_record(workspace, stored[max(earlier, key=in_time)]), records[0]
