"""Appending a load: its files, its rows and its entry in the log."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import polars as pl

from assess.warehouse.database import Connection, append
from assess.warehouse.files import SourceFile


@dataclass(frozen=True)
class Load:
    """Whole datasets for one edition. Each replaces that edition's earlier version, which stays stored."""

    reader: str
    origin: Literal["ingested", "published"]
    stock: str
    edition: int
    files: Sequence[SourceFile]
    datasets: Mapping[str, pl.DataFrame]

    @property
    def content_sha256(self) -> str:
        return hashlib.sha256("".join(sorted(file.sha256 for file in self.files)).encode()).hexdigest()


def now_utc() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def repeated_load(connection: Connection, load: Load) -> int | None:
    """The id of the edition's latest load by this reader, if it had the same content."""
    latest = connection.execute(
        "SELECT load_id, content_sha256 FROM loads WHERE stock = ? AND edition = ? AND reader = ? "
        "ORDER BY load_id DESC LIMIT 1",
        [load.stock, load.edition, load.reader],
    ).fetchall()
    return next((int(load_id) for load_id, content in latest if content == load.content_sha256), None)


def store_load(connection: Connection, load: Load) -> int:
    load_id = int(connection.execute("SELECT coalesce(max(load_id), 0) + 1 FROM loads").fetchall()[0][0])
    connection.execute(
        "INSERT INTO loads VALUES (?, ?, ?, ?, ?, ?, ?)",
        [load_id, now_utc(), load.reader, load.origin, load.stock, load.edition, load.content_sha256],
    )
    for file in load.files:
        connection.execute("INSERT OR IGNORE INTO raw.files VALUES (?, ?)", [file.sha256, file.content])
        connection.execute("INSERT INTO load_files VALUES (?, ?, ?)", [load_id, file.name, file.sha256])
    for dataset, rows in load.datasets.items():
        connection.execute("INSERT INTO load_datasets VALUES (?, ?, ?)", [load_id, dataset, rows.height])
        append(connection, f"core.{dataset}", rows.with_columns(load_id=load_id))
    return load_id
