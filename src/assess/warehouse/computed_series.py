"""The indices that assess itself computes, each stored as versions of a series."""

import json

import polars as pl

from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.database import Connection, select
from assess.warehouse.loads import Load, store_load

_READER = "computed_index"


def series_versions(connection: Connection, stock: str) -> pl.DataFrame:
    """Oldest first."""
    return select(
        connection,
        "SELECT load_id, options ->> 'series' AS series, options ->> 'run_id' AS run_id FROM active_loads "
        "WHERE reader = ? AND stock = ? ORDER BY load_id",
        [_READER, stock],
    )


def series_rows(connection: Connection, load_id: int) -> pl.DataFrame:
    """Of one version, whatever has superseded it."""
    return select(
        connection,
        "SELECT * EXCLUDE (species_key, load_id), load_id FROM core.abundance_indices "
        "WHERE load_id = ? AND value IS NOT NULL ORDER BY year",
        [load_id],
    )


def store_series(connection: Connection, run: Run, rows: pl.DataFrame, kind: str, unit: str | None) -> tuple[int, bool]:
    """`rows` are year, value and cv. Returns the version's load, and whether it is new. Its file is the manifest."""
    stock, series, identity = (run.manifest[key] for key in ("stock", "series", "identity"))
    for load_id, _, run_id in series_versions(connection, stock).filter(series=series).tail(1).rows():
        if run_id == run.run_id:
            return load_id, False
        # A year that this version lacks must not keep the last one's value, which may be on another scale.
        years = select(connection, "SELECT year FROM core.abundance_indices WHERE load_id = ?", [load_id])
        rows = pl.concat([rows, years.join(rows, on="year", how="anti")], how="diagonal_relaxed").sort("year")
    labels = {"series": series, "kind": kind, "unit": unit, "country": identity["country"], "species": identity["name"]}
    rows = rows.with_columns(pl.lit(text, pl.String).alias(name) for name, text in labels.items())
    described = {key: value for key, value in run.manifest.items() if key != "load_ids"}
    file = SourceFile(f"{series}_{run.run_id}.json", json.dumps(described, indent=2).encode())
    options = {"series": series, "run_id": run.run_id}
    load = Load(_READER, "ingested", stock, None, [file], {"abundance_indices": rows}, "stock", options=options)
    return store_load(connection, load)[0], True
