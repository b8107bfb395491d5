"""Loading, listing and querying the warehouse."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import polars as pl

from assess.api.arguments import (
    AsOf,
    Folder,
    Paths,
    check_choice,
    check_milestone,
    checked,
    opened,
    path_of,
    paths_of,
    text_of,
)
from assess.readers.sheets.dates import DateOrder
from assess.readers.sheets.numbers import DecimalMark
from assess.readers.tables.kinds import KINDS
from assess.readers.tables.options import ReadOptions
from assess.workflow.verbs.data import fetch as fetching
from assess.workflow.verbs.data import history as log
from assess.workflow.verbs.data import ingest as loading
from assess.workflow.verbs.data import landings as own
from assess.workflow.verbs.data.ingest import Ingested
from assess.workflow.verbs.data.query import query_frame
from assess.workflow.verbs.stocks import list_editions


@checked
def ingest(
    paths: Paths,
    stock: str | None = None,
    year: int | None = None,
    *,
    milestone: str | None = None,
    layout: str | Path | None = None,
    kind: str | None = None,
    sheets: Sequence[str | int] = (),
    cell_range: str | None = None,
    header: Sequence[object] = (),
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, object] | None = None,
    fill_down: bool = False,
    decimal: DecimalMark | None = None,
    dates: DateOrder | None = None,
    encoding: str | None = None,
    partial: bool = False,
    dry_run: bool = False,
    folder: Folder = ".",
) -> Ingested:
    """As `assess ingest`. `cell_range` is --range, and `values` is --set."""
    if not paths:
        raise ValueError("paths must name a file")
    check_milestone(milestone)
    check_choice("kind", kind, list(KINDS))
    check_choice("decimal", decimal, ("point", "comma"))
    check_choice("dates", dates, ("day-first", "month-first"))
    options = ReadOptions(
        kind=kind,
        sheets=tuple(map(str, sheets)),
        cell_range=cell_range,
        header=tuple(map(str, header)),
        columns=dict(columns or {}),
        values={name: str(value) for name, value in (values or {}).items()},
        fills_down=fill_down,
        decimal=decimal,
        dates=dates,
    )
    request = loading.Request(
        stock, year, options, encoding, partial, dry_run, milestone=milestone, layout=path_of(layout)
    )
    return loading.ingest(opened(folder), paths_of(paths), request)


@checked
def fetch(stock: str, year: int, *, mirror: str | None = None, folder: Folder = ".") -> Ingested:
    """As `assess fetch`."""
    return fetching.fetch(opened(folder), stock, year, mirror)


@checked
def history(
    *, withdraw: Sequence[int] = (), restore: Sequence[int] = (), reason: str | None = None, folder: Folder = "."
) -> pl.DataFrame:
    """As `assess history`: the loads, after any withdrawal."""
    if withdraw and restore:
        raise ValueError("withdraw or restore, not both at once")
    workspace = opened(folder)
    if withdraw or restore:
        log.change_loads(workspace, "withdraw" if withdraw else "restore", withdraw or restore, reason)
    return log.list_loads(workspace)


@checked
def query(sql: str, *, folder: Folder = ".", timeout: float | None = None) -> pl.DataFrame:
    """`timeout` is in seconds."""
    return query_frame(opened(folder), sql, timeout)


@checked
def landings(
    stock: str, year: int | None = None, *, milestone: str | None = None, as_of: AsOf = None, folder: Folder = "."
) -> pl.DataFrame:
    """As `assess landings`."""
    check_milestone(milestone)
    return own.landings(opened(folder), stock, year, text_of(as_of), milestone)


@checked
def stocks(*, folder: Folder = ".") -> pl.DataFrame:
    """As `assess stocks`."""
    return pl.DataFrame([asdict(one) for one in list_editions(opened(folder))])
