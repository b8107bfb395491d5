"""assess from Python. A refusal is an `assess.errors.Refusal`."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from assess.reporting.run_folder import FORMATS, Written
from assess.run import Run
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.find import find_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.verbs import report as verb
from assess.workflow.verbs.fetch import fetch_lacking
from assess.workflow.verbs.indices.survey import assess_trawl_surveys
from assess.workflow.verbs.query import query_frame
from assess.workflow.workspace import Workspace

__all__ = ["Run", "Written", "fit", "load_run", "query", "report", "survey"]


def fit(
    stock: str, year: int, *, milestone: str | None = None, diagnostics: bool = False, folder: str | Path = "."
) -> Run:
    """As `assess fit`: the run is also stored and written."""
    workspace = Workspace.opened(Path(folder))
    return verb.fit(
        workspace, EditionInputs.read(workspace, stock, year, milestone=milestone), RunOptions(diagnostics)
    ).run


def report(
    stock: str | Sequence[str],
    year: int,
    *,
    milestone: str | None = None,
    formats: Sequence[str] = ("pdf",),
    diagnostics: bool = True,
    folder: str | Path = ".",
    fetch: bool = False,
    mirror: str | None = None,
) -> Written:
    """As `assess report`."""
    if not formats or not set(formats) <= set(FORMATS):
        raise ValueError(f"formats must be a list of some of {FORMATS}")
    workspace, keys = Workspace.opened(Path(folder)), [stock] if isinstance(stock, str) else dict.fromkeys(stock)
    if fetch:
        fetch_lacking(workspace, list(keys), year, milestone, mirror)
    subjects = [EditionInputs.read(workspace, key, year, milestone=milestone) for key in keys]
    return verb.report(workspace, subjects, RunOptions(diagnostics), formats=formats)


def survey(stock: str, *, folder: str | Path = ".") -> Run:
    """As `assess survey --no-pdf`: the run and its series are also stored, and its tables written."""
    return assess_trawl_surveys(Workspace.opened(Path(folder)), stock, None, ()).run


def load_run(name: str | Path, *, folder: str | Path = ".") -> Run:
    """By its id, its folder or its archive."""
    return find_record(Workspace.opened(Path(folder)), str(name)).run


def query(sql: str, *, folder: str | Path = ".", timeout: float | None = None) -> pl.DataFrame:
    """`timeout` is in seconds."""
    return query_frame(Workspace.opened(Path(folder)), sql, timeout)
