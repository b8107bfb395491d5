"""The verbs `fit` and `report`: make a run, store it, and write its folder."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from assess.errors import Refusal
from assess.reporting.folder import write_run_folder
from assess.reporting.pango import load_weasyprint
from assess.run import Run
from assess.warehouse.runs import latest_simulation, store_run
from assess.workflow.assessable import Assessable
from assess.workflow.diagnosing import Effort, diagnosed_run
from assess.workflow.runs import imported_run, published_run
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Written:
    run: Run
    folder: Path
    document: Path | None
    set_aside: Path | None  # an earlier run's document, renamed


def fit(workspace: Workspace, subject: Assessable, effort: Effort, out: Path | None = None) -> Written:
    return _write(workspace, subject, diagnosed_run(workspace, subject, effort), None, out)


def report(
    workspace: Workspace, subject: Assessable, effort: Effort, out: Path | None = None, estimates: str | None = None
) -> Written:
    narrative = subject.stock.narrative(subject.year, subject.edition)
    effort.workers.warm_up("assess.reporting.figures.catalogue")
    load_weasyprint()  # a missing Pango is better found before the fit
    estimates = estimates or ("fitted" if effort.mcmc else subject.default_estimates or "fitted")
    if estimates == "fitted":
        run = diagnosed_run(workspace, subject, effort)
    elif effort.mcmc:
        raise Refusal(f"--mcmc needs a fit, and cannot use {estimates} estimates. Leave out one of the two flags.")
    else:
        run = imported_run(subject) if estimates == "imported" else published_run(subject)
    effort.progress(f"Rendering run {run.run_id}...")

    from assess.reporting.document import render_pdf

    with workspace.reading() as connection:
        narrative = replace(narrative, simulation=latest_simulation(connection, subject.stock.key, subject.year))
    pdf = render_pdf(run, narrative, partial(effort.workers.run, title="Figures"))
    return _write(workspace, subject, run, pdf, out)


def _write(workspace: Workspace, subject: Assessable, run: Run, pdf: bytes | None, out: Path | None) -> Written:
    stock, year, milestone = subject.stock, subject.year, subject.edition.milestone
    folder = out or workspace.report_folder(stock.key, year, None if stock.is_latest(year, milestone) else milestone)
    # In one transaction, so that a folder that cannot be written leaves no run behind.
    with workspace.writing() as connection:
        store_run(connection, run)
        return Written(run, folder, *write_run_folder(run, pdf, folder))
