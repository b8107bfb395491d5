"""The records that a standardisation reads, and the series that it stores."""

import json

import polars as pl

from assess.run import Run
from assess.warehouse.database import Connection, select
from assess.warehouse.editions import OF_SPECIES
from assess.warehouse.files import SourceFile
from assess.warehouse.loads import Load, store_load
from assess.warehouse.runs import store_run

READER = "cpue"


def fishing_records(
    connection: Connection, dataset: str, stock: str, species: tuple[str, str, int | None]
) -> pl.DataFrame:
    """The stock's own rows and those of its species at large, which have no `stock`. Vessels' names stay behind."""
    country, name, code = species
    return select(
        connection,
        f"SELECT COLUMNS(lambda c: c <> 'vessel_name') FROM {dataset} WHERE stock = ? OR {OF_SPECIES} ORDER BY ALL",
        [stock, country, code, name],
    )


def series_versions(connection: Connection, stock: str) -> pl.DataFrame:
    """Oldest first."""
    return select(
        connection,
        "SELECT load_id, options ->> 'family' AS family, options ->> 'run_id' AS run_id FROM active_loads "
        "WHERE reader = ? AND stock = ? ORDER BY load_id",
        [READER, stock],
    )


def series_rows(connection: Connection, load_id: int) -> pl.DataFrame:
    """Of one version, whatever has superseded it."""
    return select(
        connection,
        "SELECT * EXCLUDE (species_key, load_id), load_id FROM core.abundance_indices "
        "WHERE load_id = ? AND value IS NOT NULL ORDER BY year",
        [load_id],
    )


def store_series(connection: Connection, run: Run) -> tuple[int, bool]:
    """Returns the version's load, and whether it is new. Its file is the run's manifest."""
    stock, family = run.manifest["stock"], run.manifest["settings"]["cpue"]["family"]
    store_run(connection, run)
    rows = run.tables["cpue_index"].select("year", value="index", cv="cv")
    for load_id, _, run_id in series_versions(connection, stock).filter(family=family).tail(1).rows():
        if run_id == run.run_id:
            return load_id, False
        # A year that this version lacks must not keep the last one's value, which is on another scale.
        years = select(connection, "SELECT year FROM core.abundance_indices WHERE load_id = ?", [load_id])
        rows = pl.concat([rows, years.join(rows, on="year", how="anti")], how="diagonal_relaxed").sort("year")
    identity = run.manifest["identity"]
    rows = rows.with_columns(
        series=pl.lit(run.manifest["series"]),
        kind=pl.lit("cpue"),
        country=pl.lit(identity["country"]),
        species=pl.lit(identity["name"]),
    )
    described = {key: value for key, value in run.manifest.items() if key != "load_ids"}
    file = SourceFile(f"{run.manifest['series']}_{run.run_id}.json", json.dumps(described, indent=2).encode())
    options = {"family": family, "run_id": run.run_id}
    load = Load(READER, "ingested", stock, None, [file], {"abundance_indices": rows}, "stock", options=options)
    return store_load(connection, load)[0], True
