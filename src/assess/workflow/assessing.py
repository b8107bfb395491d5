"""The verbs `fit` and `report`: make a run, store it, and write its folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from assess.reporting.folder import write_run_folder
from assess.reporting.pango import load_weasyprint
from assess.run import Run
from assess.warehouse.runs import store_run
from assess.workflow.runs import Assessable, best_available_run, fitted_run
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Written:
    run: Run
    folder: Path
    document: Path | None
    set_aside: Path | None  # an earlier run's document, renamed


def fit(workspace: Workspace, stock: str, year: int, out: Path | None = None, as_of: str | None = None) -> Written:
    return _write(workspace, fitted_run(Assessable.read(workspace, stock, year, as_of)), None, out)


def report(
    workspace: Workspace,
    stock: str,
    year: int,
    out: Path | None = None,
    progress: Callable[[str], None] = lambda step: None,
    as_of: str | None = None,
) -> Written:
    from assess.reporting.document import render_pdf

    subject = Assessable.read(workspace, stock, year, as_of)
    narrative = subject.stock.narrative(year)
    load_weasyprint()  # a missing Pango is better found before the fit
    run = best_available_run(subject)
    progress(f"Rendering run {run.run_id}...")
    return _write(workspace, run, render_pdf(run, narrative), out)


def _write(workspace: Workspace, run: Run, pdf: bytes | None, out: Path | None) -> Written:
    folder = out or workspace.report_folder(run.manifest["stock"], run.manifest["year"])
    # In one transaction, so that a folder that cannot be written leaves no run behind.
    with workspace.writing() as connection:
        store_run(connection, run)
        return Written(run, folder, *write_run_folder(run, pdf, folder))
