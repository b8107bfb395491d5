"""A run's figures, for a notebook. They are those of its report, which it need not have had."""

from contextlib import suppress

from assess.errors import Refusal
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.reporting.figures.files import Figure, Figures
from assess.run import Run
from assess.workflow.runs.find import Record, blaming_archives, find_record
from assess.workflow.runs.snapshot import restored_narrative
from assess.workflow.workspace import Workspace

__all__ = ["Figure", "Figures", "run_figures"]


def run_figures(workspace: Workspace, run: Run | str) -> Figures:
    """`run` may be a run's id, its folder or its archive. Nothing is stored or written."""
    from assess.reporting.render import undrawn_figures
    from assess.workflow.runs.documents import report_of

    if isinstance(run, str):
        record = find_record(workspace, run)
    elif "runs" in run.manifest:
        raise Refusal("This is a report's join of several runs. Give one of its `parts`.")
    else:
        record = Record(run, None, None)
        with suppress(Refusal):  # a run from an archive is in no warehouse
            stored = find_record(workspace, run.run_id)
            record = Record(run, stored.inputs, stored.report)
    with blaming_archives(record):
        return undrawn_figures(report_of(record.run, _words(record).without_texts()))


def _words(record: Record) -> Narrative:
    """Those of its last report, or else the labels in its settings."""
    if record.report:
        return restored_narrative(record.report["words"])
    settings = ReportSettings.model_validate((record.inputs or {}).get("edition", {}).get("report", {}))
    return Narrative(
        settings, None, None, {name: name for name in record.run.manifest["settings"].get("scenarios", {})}
    )
