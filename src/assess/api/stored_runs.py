"""What is done with a run once it is stored."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from assess.api.arguments import Folder, RunName, Tonnes, checked, checked_formats, name_of, opened, path_of
from assess.run import Run
from assess.workflow.runs.find import blaming_archives, find_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.verbs import diff as comparing
from assess.workflow.verbs import export as exporting
from assess.workflow.verbs import project as projecting
from assess.workflow.verbs import reproduce as reproducing
from assess.workflow.verbs import unpack as unpacking
from assess.workflow.verbs.diff import Comparison, SideBySide
from assess.workflow.verbs.export import AdmbExport
from assess.workflow.verbs.figures import Figures, run_figures
from assess.workflow.verbs.project import Projected
from assess.workflow.verbs.reproduce import Reproduction
from assess.workflow.verbs.runs import run_summaries
from assess.workflow.verbs.unpack import Unpacked


@checked
def runs(stock: str | None = None, year: int | None = None, *, folder: Folder = ".") -> pl.DataFrame:
    """As `assess runs`."""
    return run_summaries(opened(folder), stock, year)


@checked
def load_run(name: str | Path, *, folder: Folder = ".") -> Run:
    """By its id, its name as a trial, its folder or its archive."""
    return find_record(opened(folder), str(name)).run


@checked
def project(
    run: RunName,
    *,
    catch: Tonnes | Sequence[Tonnes] = (),
    f: float | str | Sequence[float | str] = (),
    recruitment: str | None = None,
    years: int | None = None,
    out: str | Path | None = None,
    folder: Folder = ".",
) -> Projected:
    """As `assess project`. Its table is written only if `out` is given."""
    catches = [catch] if isinstance(catch, int | float) else list(catch)
    mortalities = [f] if isinstance(f, int | float | str) else list(f)
    workspace = opened(folder)
    found = projecting.project(workspace, name_of(run), catches, mortalities, recruitment, years)
    if out:
        projecting.write_projection(workspace, found, Path(out))
    return found


@checked
def diff(old: RunName, new: RunName | None = None, *, bridge: bool = True, folder: Folder = ".") -> Comparison:
    """As `assess diff` of one run or two."""
    names = [name_of(run) for run in (old, new) if run is not None]
    records = comparing.records_to_compare(opened(folder), names, None, None, None)
    with blaming_archives(*records):
        return comparing.compare(*records, RunOptions(bridge=bridge), opened(folder))


@checked
def side_by_side(
    runs: Sequence[RunName], *, formats: Sequence[str] = (), out: str | Path | None = None, folder: Folder = "."
) -> SideBySide:
    """As `assess diff` of several runs. With `formats`, it writes their document."""
    workspace = opened(folder)
    found = comparing.side_by_side(workspace, [*map(name_of, runs)])
    if checked_formats(formats) or out:
        comparing.write_side_by_side(workspace, found, formats, path_of(out))
    return found


@checked
def reproduce(
    run: RunName,
    *,
    diagnostics: bool = True,
    bridge: bool = True,
    out: str | Path | None = None,
    formats: Sequence[str] = ("pdf",),
    folder: Folder = ".",
) -> Reproduction:
    """As `assess reproduce`. The result `agrees`, or not."""
    options = RunOptions(diagnostics, bridge=bridge)
    return reproducing.reproduce(opened(folder), name_of(run), options, path_of(out), checked_formats(formats))


@checked
def figures(run: RunName, *, folder: Folder = ".") -> Figures:
    """Those of its report, by name. Each shows in a notebook, and can be saved."""
    return run_figures(opened(folder), run if isinstance(run, Run) else str(run))


@checked
def unpack(run: RunName, stock: str | None = None, *, folder: Folder = ".") -> Unpacked:
    """As `assess unpack`."""
    return unpacking.unpack(opened(folder), name_of(run), stock)


@checked
def export_admb(
    run: RunName,
    out: str | Path | None = None,
    *,
    layout: str | Path | None = None,
    fit: bool = True,
    folder: Folder = ".",
) -> AdmbExport:
    """As `assess export --admb`."""
    return exporting.export_admb(opened(folder), name_of(run), path_of(out), path_of(layout), fit)


@checked
def export(run: RunName, out: str | Path | None = None, *, folder: Folder = ".") -> Path:
    """As `assess export`. It returns the archive's path."""
    return exporting.export_run(opened(folder), name_of(run), path_of(out))[0]
