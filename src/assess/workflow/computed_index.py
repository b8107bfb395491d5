"""What `cpue` and `eggs` share: a run's manifest, and storing and writing it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from assess.reporting.folder import write_run_folder
from assess.reporting.narrative import Narrative, ReportSettings
from assess.run import Run
from assess.warehouse.runs import store_run
from assess.warehouse.series import store_series
from assess.workflow.identity import Identity
from assess.workflow.versions import versions
from assess.workflow.workspace import Workspace

# By a run's `estimates`: the series' kind and unit, and the libraries that fit it.
_KINDS = {
    "standardised": ("cpue", None, ("glum", "statsmodels")),
    "eggs": ("survey", "t", ("glum", "statsmodels", "gstools", "shapely")),
}


@dataclass(frozen=True)
class ComputedIndex:
    run: Run
    folder: Path
    document: Path | None
    load_id: int | None  # of the series, if it has any value
    is_new: bool
    notes: list[str]


def index_manifest(
    estimates: str, stock: str, series: str, identity: Identity, yearly: pl.DataFrame, files: pl.DataFrame
) -> dict[str, Any]:
    return {
        "estimates": estimates,
        "objective": None,
        "stock": stock,
        "year": max(yearly["year"]),
        "series": series,
        "identity": identity.model_dump(),
        "data": files.select("name", "origin", "sha256").unique(maintain_order=True).to_dicts(),
        "load_ids": sorted(set(files["load_id"].drop_nulls())),
        "versions": versions(*_KINDS[estimates][2]),
    }


def write_index(
    workspace: Workspace,
    run: Run,
    series: pl.DataFrame,
    words: ReportSettings,
    folder: Path,
    with_pdf: bool,
    notes: list[str],
    progress: Callable[[str], None],
) -> ComputedIndex:
    pdf = None
    if with_pdf:
        progress(f"Rendering run {run.run_id}...")

        from assess.reporting.document import render_pdf

        pdf = render_pdf(run, Narrative(words, None, None))
    kind, unit, _ = _KINDS[run.manifest["estimates"]]
    with workspace.writing() as connection:
        store_run(connection, run)
        load_id, is_new = store_series(connection, run, series, kind, unit) if series.height else (None, False)
        return ComputedIndex(run, folder, write_run_folder(run, pdf, folder)[0], load_id, is_new, notes)


def of_last_scope(rows: pl.DataFrame) -> pl.DataFrame:
    """Each year's rows from one scope alone: the last loaded for the stock or an edition, or else the species'."""
    year = pl.col("year") if "year" in rows.columns else pl.col("stock")
    last_load = pl.max("load_id").over(*{"year", "stock", "edition", "milestone"} & set(rows.columns))
    ranked = rows.with_columns(rank=pl.when(pl.col("stock").is_null()).then(0).otherwise(last_load))
    return ranked.filter(pl.col("rank") == pl.max("rank").over(year)).drop("rank")
