"""What `cpue`, `eggs` and `survey` share: a run's manifest, and storing and writing it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from assess.reporting.run_folder import Written
from assess.run import Run
from assess.warehouse.computed_series import store_series
from assess.warehouse.database import Connection
from assess.workflow.catalogue.ownership import Identity
from assess.workflow.runs.parallel import Workers
from assess.workflow.runs.versions import versions
from assess.workflow.runs.write import Result, write_results
from assess.workflow.workspace import Workspace

# By a run's `estimates`: the series' kind and unit, and the libraries that fit it.
_KINDS = {
    "standardised": ("cpue", None, ("glum", "statsmodels")),
    "eggs": ("survey", "t", ("glum", "statsmodels", "gstools", "shapely")),
    "swept_area": ("survey", None, ()),
}


@dataclass(frozen=True)
class ComputedIndex:
    run: Run
    written: Written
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
    result: Result,
    series: pl.DataFrame,
    folder: Path,
    formats: Sequence[str],
    notes: list[str],
    progress: Callable[[str], None],
) -> ComputedIndex:
    kind, unit, _ = _KINDS[result.run.manifest["estimates"]]
    unit = result.run.manifest.get("unit", unit)
    stored: list[tuple[int | None, bool]] = []

    def store(connection: Connection) -> None:
        stored.append(store_series(connection, result.run, series, kind, unit) if series.height else (None, False))

    written = write_results(workspace, [result], formats, folder, Workers(1), progress, store)
    return ComputedIndex(result.run, written, *stored[0], notes)


def of_last_scope(rows: pl.DataFrame) -> pl.DataFrame:
    """Each year's rows from one scope alone: the last loaded for the stock or an edition, or else the species'."""
    year = pl.col("year") if "year" in rows.columns else pl.col("stock")
    last_load = pl.max("load_id").over(*{"year", "stock", "edition", "milestone"} & set(rows.columns))
    ranked = rows.with_columns(rank=pl.when(pl.col("stock").is_null()).then(0).otherwise(last_load))
    return ranked.filter(pl.col("rank") == pl.max("rank").over(year)).drop("rank")
