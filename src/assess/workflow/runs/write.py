"""The end of every command that makes a run: its documents rendered, the run stored, and its folder written."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from assess.reporting.analyst.narrative import Narrative
from assess.reporting.formats.pango import load_weasyprint
from assess.reporting.run_folder import Written, draft_run_folder
from assess.run import Run
from assess.warehouse.archives import pack
from assess.warehouse.database import Connection
from assess.warehouse.runs import read_pack, store_pack, store_run
from assess.workflow.runs.parallel import Workers
from assess.workflow.runs.snapshot import Snapshot, narrative_snapshot
from assess.workflow.runs.versions import code_version
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting
from assess.writes.moves import moving_aside

# A finished run is worth a long wait.
_WAIT_TO_STORE_SECONDS = 600.0


@dataclass(frozen=True)
class Result:
    run: Run
    inputs: Snapshot
    narrative: Narrative | None = None  # without one, it has no report
    other_files: Mapping[str, bytes] = field(default_factory=dict)  # for its folder
    bridge_start: Snapshot | None = None


def check_ready(workspace: Workspace, formats: Sequence[str]) -> None:
    """A missing Pango, or a warehouse that cannot take the run, is better found before a fit."""
    workspace.check_writable()
    if "pdf" in formats:
        load_weasyprint()


def write_results(
    workspace: Workspace,
    results: Sequence[Result],
    formats: Sequence[str],
    folder: Path,
    workers: Workers,
    progress: Callable[[str], None],
    also_store: Callable[[Connection], None] = lambda connection: None,
    move_to: Callable[[], Path | None] = lambda: None,
) -> Written:
    """`move_to` says where the folder goes first, if it holds an earlier milestone's advice."""
    runs = [result.run for result in results]
    reports = [(result.run, result.narrative) for result in results if result.narrative and formats]
    shown, documents, figures = runs[0], {}, {}
    if reports:
        progress(f"Rendering run {', '.join(run.run_id for run in runs)}...")

        from assess.workflow.runs.documents import render_runs

        rendered = render_runs(reports, formats, workers)
        shown, documents, figures = rendered.run, rendered.documents, rendered.figures
        for note in rendered.notes:
            progress(note)
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in documents.items() if len(runs) == 1}
    with moving_aside(folder, move_to, workspace.folder) as moved, drafting(folder, workspace.folder) as drafts:
        written = draft_run_folder(drafts, shown, documents, results[0].other_files, figures)
        with workspace.writing(_WAIT_TO_STORE_SECONDS) as connection:
            for result in results:
                store_run(connection, result.run, {"code": code_version(), **result.inputs})
            for run, narrative in reports:
                report = {"words": narrative_snapshot(narrative), "tables": sorted(run.tables), "sha256": hashes}
                start = {"bridge_start": next(one.bridge_start for one in results if one.run is run)}
                store_pack(connection, run.run_id, "report", _with_other_formats(connection, run, {**report, **start}))
            also_store(connection)
    return replace(written, parts=runs if len(runs) > 1 else [], moved=moved)


def _with_other_formats(connection: Connection, run: Run, report: Snapshot) -> Snapshot:
    """While the words stay the same, so do the hashes of the documents that were written before."""
    last = read_pack(connection, run.run_id, "report")
    if last and pack({**last, "sha256": {}}) == pack({**report, "sha256": {}}):
        return {**report, "sha256": last["sha256"] | report["sha256"]}
    return report
