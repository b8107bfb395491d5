"""The data in force for one edition, as Polars frames."""

from dataclasses import dataclass

import polars as pl

from assess.warehouse.database import Connection, select

_VIEWS = {
    "landings": "stock_landings",
    "abundance_indices": "abundance_indices",
    "sex_ratios": "sex_ratios",
    "length_compositions": "length_compositions",
    "biology": "biology",
    "discards": "discards",
    "quotas": "quotas",
}


@dataclass(frozen=True)
class EditionData:
    datasets: dict[str, pl.DataFrame]
    files: pl.DataFrame  # load_id, origin, name, sha256


def edition_data(connection: Connection, stock: str, edition: int) -> EditionData:
    """Rows come in a fixed order, so that the same data always give the same run."""
    datasets = {
        dataset: select(
            connection,
            f"SELECT * EXCLUDE (stock, edition, load_id) FROM {view} WHERE stock = ? AND edition = ? ORDER BY ALL",
            [stock, edition],
        )
        for dataset, view in _VIEWS.items()
    }
    files = select(
        connection,
        "SELECT load_id, origin, name, sha256 FROM loads JOIN load_files USING (load_id) "
        "WHERE load_id IN (SELECT load_id FROM edition_loads WHERE stock = ? AND edition = ?) "
        "ORDER BY origin, name",
        [stock, edition],
    )
    return EditionData(datasets, files)


def ingested_editions(connection: Connection) -> set[tuple[str, int]]:
    return set(connection.execute("SELECT stock, edition FROM loads WHERE origin = 'ingested'").fetchall())
