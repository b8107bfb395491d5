"""The verbs `fit` and `report`: make a run, store it, and write its folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from assess.reporting.folder import write_run_folder
from assess.reporting.pango import load_weasyprint
from assess.run import Run
from assess.warehouse.runs import store_run
from assess.workflow.assessable import Assessable
from assess.workflow.runs import best_available_run, fitted_run
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Written:
    run: Run
    folder: Path
    document: Path | None
    set_aside: Path | None  # an earlier run's document, renamed


def fit(
    workspace: Workspace,
    stock: str,
    year: int,
    out: Path | None = None,
    as_of: str | None = None,
    milestone: str | None = None,
) -> Written:
    subject = Assessable.read(workspace, stock, year, as_of, milestone)
    return _write(workspace, subject, fitted_run(subject), None, out)


def report(
    workspace: Workspace,
    stock: str,
    year: int,
    out: Path | None = None,
    progress: Callable[[str], None] = lambda step: None,
    as_of: str | None = None,
    milestone: str | None = None,
    estimates: str | None = None,
) -> Written:
    from assess.reporting.document import render_pdf

    subject = Assessable.read(workspace, stock, year, as_of, milestone)
    narrative = subject.stock.narrative(year, subject.edition.report)
    load_weasyprint()  # a missing Pango is better found before the fit
    run = best_available_run(subject, estimates)
    progress(f"Rendering run {run.run_id}...")
    return _write(workspace, subject, run, render_pdf(run, narrative), out)


def _write(workspace: Workspace, subject: Assessable, run: Run, pdf: bytes | None, out: Path | None) -> Written:
    stock, year, milestone = subject.stock, subject.year, subject.edition.milestone
    folder = out or workspace.report_folder(stock.key, year, None if stock.is_latest(year, milestone) else milestone)
    # In one transaction, so that a folder that cannot be written leaves no run behind.
    with workspace.writing() as connection:
        store_run(connection, run)
        return Written(run, folder, *write_run_folder(run, pdf, folder))
