"""Starting, fitting, reporting and pinning an edition."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from assess.api.arguments import (
    AsOf,
    Folder,
    Paths,
    RunName,
    check_choice,
    check_milestone,
    checked,
    checked_formats,
    name_of,
    opened,
    path_of,
    paths_of,
    text_of,
)
from assess.reporting.run_folder import Written
from assess.run import Run
from assess.workflow.inputs.trials import read_subject
from assess.workflow.runs.options import RunOptions
from assess.workflow.verbs import adopt as adopting
from assess.workflow.verbs import new as starting
from assess.workflow.verbs import pin as pinning
from assess.workflow.verbs import report as assessing
from assess.workflow.verbs.adopt import Adopted
from assess.workflow.verbs.data.fetch import fetch_lacking
from assess.workflow.verbs.new import Started
from assess.workflow.verbs.settings import settings_in_force
from assess.workflow.verbs.verify import verifications


@checked
def new(
    stock: str,
    year: int,
    *,
    from_path: Paths = (),
    layout: str | Path | None = None,
    name: str | None = None,
    milestone: str | None = None,
    model: str | None = None,
    folder: Folder = ".",
) -> Started:
    """As `assess new`. `from_path` is --from."""
    check_choice("model", model, ("age", "length", "production"))
    check_milestone(milestone)
    if not 1900 <= year <= 2200:
        raise ValueError("year must be from 1900 to 2200")
    return starting.new(opened(folder), stock, year, milestone, name, model, paths_of(from_path), path_of(layout))


@checked
def settings(stock: str, year: int, *, milestone: str | None = None, folder: Folder = ".") -> pl.DataFrame:
    """As `assess settings`."""
    return settings_in_force(opened(folder), stock, year, milestone)


@checked
def fit(
    stock: str,
    year: int,
    *,
    milestone: str | None = None,
    changes: Mapping[str, object] | None = None,
    name: str | None = None,
    replace: bool = False,
    diagnostics: bool = False,
    mcmc: bool = False,
    as_of: AsOf = None,
    workers: int | None = None,
    out: str | Path | None = None,
    folder: Folder = ".",
) -> Run:
    """As `assess fit`: the run is also stored and written. With `changes`, by dotted key, it is a trial."""
    workspace = opened(folder)
    subject = read_subject(workspace, stock, year, text_of(as_of), milestone, changes, name, replace)
    return assessing.fit(workspace, subject, RunOptions(diagnostics, mcmc, worker_count=workers), path_of(out)).run


@checked
def report(
    stock: str | Sequence[str],
    year: int,
    *,
    milestone: str | None = None,
    changes: Mapping[str, object] | None = None,
    name: str | None = None,
    replace: bool = False,
    formats: Sequence[str] = ("pdf",),
    estimates: str | None = None,
    diagnostics: bool = True,
    bridge: bool = True,
    mcmc: bool = False,
    as_of: AsOf = None,
    workers: int | None = None,
    out: str | Path | None = None,
    folder: Folder = ".",
    fetch: bool = False,
    mirror: str | None = None,
) -> Written:
    """As `assess report`."""
    checked_formats(formats, may_be_none=False)
    check_choice("estimates", estimates, ("fitted", "imported", "published"))
    workspace, keys = opened(folder), [stock] if isinstance(stock, str) else list(dict.fromkeys(stock))
    if fetch:
        fetch_lacking(workspace, keys, year, milestone, mirror)
    subjects = [read_subject(workspace, key, year, text_of(as_of), milestone, changes, name, replace) for key in keys]
    options = RunOptions(diagnostics, mcmc, worker_count=workers, bridge=bridge)
    return assessing.report(workspace, subjects, options, path_of(out), estimates, formats)


@checked
def adopt(trial: RunName, *, folder: Folder = ".") -> Adopted:
    """As `assess adopt`."""
    return adopting.adopt(opened(folder), name_of(trial))


@checked
def pin(stock: str, year: int, *, milestone: str | None = None, replace: bool = False, folder: Folder = ".") -> Path:
    """As `assess pin`. It returns the pin's folder."""
    return pinning.pin(opened(folder), stock, year, milestone, replace).folder


@checked
def verify(
    stock: str | None = None, year: int | None = None, *, milestone: str | None = None, folder: Folder = "."
) -> list[str]:
    """As `assess verify --pins`. It returns what fails, a line each: nothing, if every pin holds."""
    found = verifications(opened(folder), stock, year, milestone, only_pins=True)
    return [f"{one.title}: {line}" for one in found for line in one.failures()]
