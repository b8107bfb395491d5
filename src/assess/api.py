"""assess from Python. A refusal is an `assess.errors.Refusal`."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from assess.milestone import MILESTONES
from assess.reporting.run_folder import FORMATS, Written
from assess.run import Run
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.find import find_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.verbs import new as starting
from assess.workflow.verbs import report as verb
from assess.workflow.verbs.data import ingest as loading
from assess.workflow.verbs.data.fetch import fetch_lacking
from assess.workflow.verbs.data.ingest import Ingested
from assess.workflow.verbs.data.query import query_frame
from assess.workflow.verbs.indices.survey import assess_trawl_surveys
from assess.workflow.verbs.new import Started
from assess.workflow.workspace import Workspace

__all__ = ["Ingested", "Run", "Started", "Written", "fit", "ingest", "load_run", "new", "query", "report", "survey"]
Paths = str | Path | Sequence[str | Path]


def new(
    stock: str,
    year: int,
    *,
    from_path: Paths = (),
    layout: str | Path | None = None,
    name: str | None = None,
    milestone: str | None = None,
    model: str | None = None,
    folder: str | Path = ".",
) -> Started:
    """As `assess new`. `from_path` is --from."""
    if model not in (None, "age", "length", "production") or milestone not in (None, *MILESTONES):
        raise ValueError(f"model must be age, length or production, and milestone one of {list(MILESTONES)}")
    if not 1900 <= year <= 2200:
        raise ValueError("year must be from 1900 to 2200")
    workspace, layout_path = Workspace.opened(Path(folder)), Path(layout) if layout else None
    return starting.new(workspace, stock, year, milestone, name, model, _paths(from_path), layout_path)


def ingest(
    paths: Paths,
    stock: str | None = None,
    year: int | None = None,
    *,
    milestone: str | None = None,
    layout: str | Path | None = None,
    partial: bool = False,
    dry_run: bool = False,
    folder: str | Path = ".",
) -> Ingested:
    """As `assess ingest`, for ADMB's files and for tables whose headers say what they hold."""
    if not paths or milestone not in (None, *MILESTONES):
        raise ValueError(f"paths must name a file, and milestone must be one of {list(MILESTONES)}")
    layout_path = Path(layout) if layout else None
    request = loading.Request(
        stock, year, is_partial=partial, is_dry_run=dry_run, milestone=milestone, layout=layout_path
    )
    return loading.ingest(Workspace.opened(Path(folder)), _paths(paths), request)


def _paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [*map(Path, paths)]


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


def pin(
    stock: str, year: int, *, milestone: str | None = None, replace: bool = False, folder: str | Path = "."
) -> Path:
    """As `assess pin`. It returns the pin's folder."""
    from assess.workflow.verbs.pin import pin as pinning

    return pinning(Workspace.opened(Path(folder)), stock, year, milestone, replace).folder


def verify(
    stock: str | None = None, year: int | None = None, *, milestone: str | None = None, folder: str | Path = "."
) -> list[str]:
    """As `assess verify --pins`. It returns what fails, a line each: nothing, if every pin holds."""
    from assess.workflow.verbs.verify import verifications

    found = verifications(Workspace.opened(Path(folder)), stock, year, milestone, only_pins=True)
    return [f"{one.title}: {line}" for one in found for line in one.failures()]


__all__ += ["pin", "verify"]
