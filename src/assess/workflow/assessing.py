"""The verbs `fit` and `report`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from assess.errors import Refusal
from assess.reporting.folder import Written
from assess.warehouse.runs import latest_simulation
from assess.workflow.assessable import Assessable
from assess.workflow.comparing import bridge_from_previous
from assess.workflow.diagnosing import Effort, diagnosed_run
from assess.workflow.kept import kept_subject
from assess.workflow.records import Record
from assess.workflow.runs import imported_run, published_run
from assess.workflow.workspace import Workspace
from assess.workflow.writing import Result, check_formats, write_results

__all__ = ["Written", "fit", "report"]


def fit(workspace: Workspace, subject: Assessable, effort: Effort, out: Path | None = None) -> Written:
    result = Result(diagnosed_run(workspace, subject, effort), kept_subject(subject))
    return write_results(workspace, [result], (), out or _folder(workspace, [subject]), effort.workers, effort.progress)


def report(
    workspace: Workspace,
    subject: Assessable | Sequence[Assessable],
    effort: Effort,
    out: Path | None = None,
    estimates: str | None = None,
    formats: Sequence[str] = ("pdf",),
) -> Written:
    """Several subjects make one document."""
    subjects = [subject] if isinstance(subject, Assessable) else subject
    narratives = [one.stock.narrative(one.year, one.edition, effort.progress) for one in subjects]
    effort.workers.warm_up("assess.reporting.figures.catalogue")
    check_formats(formats)
    results = []
    for one, narrative in zip(subjects, narratives, strict=True):
        record = _record(workspace, one, effort, estimates)
        with workspace.reading() as connection:
            simulation = latest_simulation(connection, one.stock.key, one.year)
        bridge = bridge_from_previous(workspace, one.stock, record, effort) if effort.bridge else {}
        results.append(
            Result(record.run, record.needed_inputs(), replace(narrative, simulation=simulation, bridge=bridge))
        )
    return write_results(
        workspace, results, formats, out or _folder(workspace, subjects), effort.workers, effort.progress
    )


def _record(workspace: Workspace, subject: Assessable, effort: Effort, estimates: str | None) -> Record:
    estimates = estimates or ("fitted" if effort.mcmc else subject.default_estimates or "fitted")
    if estimates == "fitted":
        run = diagnosed_run(workspace, subject, effort)
    elif effort.mcmc:
        raise Refusal(f"--mcmc needs a fit, and cannot use {estimates} estimates. Leave out one of the two flags.")
    else:
        run = imported_run(subject) if estimates == "imported" else published_run(subject)
    return Record(run, kept_subject(subject), None)


def _folder(workspace: Workspace, subjects: Sequence[Assessable]) -> Path:
    earlier = (one.edition.milestone for one in subjects if not one.stock.is_latest(one.year, one.edition.milestone))
    return workspace.report_folder("+".join(one.stock.key for one in subjects), subjects[0].year, next(earlier, None))
