"""Appending a load: its files, its rows, what it covers, and its entry in the log."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import polars as pl

from assess.source_file import SourceFile
from assess.warehouse.claims import Extent, claims_of
from assess.warehouse.database import Connection, append
from assess.warehouse.datasets import DATASETS
from assess.warehouse.history import now_utc, record_change
from assess.warehouse.species.codes import with_species_resolved

_CLAIM_COLUMNS: dict[str, Any] = {
    "dataset": pl.String,
    "year": pl.Int32,
    "scope": pl.String,
    "resolves": pl.List(pl.String),
}


@dataclass(frozen=True)
class Load:
    """One table, or one assessment's inputs. It supersedes what it covers, which stays stored."""

    reader: str
    origin: Literal["ingested", "published"]
    stock: str | None
    edition: int | None
    files: Sequence[SourceFile]
    datasets: Mapping[str, pl.DataFrame]
    extent: Extent = "whole"
    sheet: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    milestone: str | None = None
    complete: frozenset[str] = frozenset()  # dimensions whose one value is known to be all of the stock's

    @cached_property
    def content_sha256(self) -> str:
        """A table is the same if its rows are, however it was saved. A model's inputs include their controls."""
        if self.extent == "whole":
            return hashlib.sha256("".join(sorted(file.sha256 for file in self.files)).encode()).hexdigest()
        digest = hashlib.sha256(self.extent.encode())
        for name, rows in sorted(self.datasets.items()):
            digest.update(name.encode())
            for part in rows.select(sorted(rows.columns)).iter_slices(200_000):
                digest.update(part.write_csv().encode())
        return digest.hexdigest()


def repeated_load(connection: Connection, load: Load) -> int | None:
    """The load that already has this content.

    An edition may go back to data that it has moved on from, so there a superseded load does not count.
    """
    if not load.datasets:
        # It has no rows for another load to supersede, so it is only a repeat of the edition's latest load.
        latest = connection.execute(
            "SELECT load_id, content_sha256 FROM active_loads WHERE (stock, edition, milestone) = (?, ?, ?) "
            "AND origin = 'ingested' ORDER BY 1 DESC LIMIT 1",
            [load.stock, load.edition, load.milestone],
        ).fetchall()
        return next((int(load_id) for load_id, content in latest if content == load.content_sha256), None)
    same = connection.execute(
        "SELECT load_id FROM active_loads WHERE content_sha256 = $content "
        "AND stock IS NOT DISTINCT FROM $stock AND edition IS NOT DISTINCT FROM $edition "
        "AND milestone IS NOT DISTINCT FROM $milestone "
        "AND ($edition IS NULL "
        "OR load_id NOT IN (SELECT load_id FROM masks WHERE contest <> 'all_landings')) ORDER BY 1 DESC LIMIT 1",
        {"content": load.content_sha256, "stock": load.stock, "edition": load.edition, "milestone": load.milestone},
    ).fetchall()
    return (
        int(same[0][0]) if same and (load.extent != "whole" or _was_read_alike(connection, same[0][0], load)) else None
    )


def _was_read_alike(connection: Connection, load_id: int, load: Load) -> bool:
    """A model's inputs are known by their files, which another release may have read otherwise."""
    for name, rows in load.datasets.items():
        measure = DATASETS[name].measure
        stored = f"SELECT count(*), coalesce(sum({measure}), 0) FROM core.{name} WHERE load_id = ?"
        [(count, total)] = connection.execute(stored, [load_id]).fetchall()
        if count != rows.height or (count and not math.isclose(total, float(rows[measure].sum()))):
            return False
    return True


def bundled_contents(connection: Connection) -> set[tuple[str, int, str, str]]:
    """Withdrawn ones too: they must not come back by themselves."""
    stored = "SELECT stock, edition, milestone, content_sha256 FROM loads WHERE origin = 'published'"
    return set(connection.execute(stored).fetchall())


def store_load(connection: Connection, load: Load) -> tuple[int, int]:
    """Returns the ids of the load and of its change."""
    load_id = int(connection.execute("SELECT coalesce(max(load_id), 0) + 1 FROM loads").fetchall()[0][0])
    described = [load.reader, load.origin, load.stock, load.edition, load.content_sha256, load.sheet]
    connection.execute(
        "INSERT INTO loads VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [load_id, now_utc(), *described, json.dumps(load.options), load.milestone],
    )
    for file in load.files:
        if not connection.execute("SELECT 1 FROM raw.files WHERE sha256 = ?", [file.sha256]).fetchall():
            connection.execute("INSERT INTO raw.files VALUES (?, ?)", [file.sha256, file.content])
        connection.execute("INSERT INTO load_files VALUES (?, ?, ?)", [load_id, file.name, file.sha256])
    claims = []
    for dataset, given in load.datasets.items():
        rows = with_species_resolved(connection, given)
        connection.execute("INSERT INTO load_datasets VALUES (?, ?, ?)", [load_id, dataset, rows.height])
        append(connection, f"core.{dataset}", rows.with_columns(load_id=load_id))
        claims += [
            (dataset, claim.year, json.dumps(claim.scope), sorted(claim.resolves))
            for claim in claims_of(DATASETS[dataset], rows, load.extent, _extracts(connection, load, dataset, rows))
        ]
    append(connection, "core.claims", pl.DataFrame(claims, _CLAIM_COLUMNS, orient="row").with_columns(load_id=load_id))
    return load_id, record_change(connection, "load", load_id)


def _extracts(connection: Connection, load: Load, dataset: str, rows: pl.DataFrame) -> list[str]:
    """One fleet's landings are never the total. One region's survey may well be, unless the stock has others."""
    if load.extent != "stock":
        return []
    named = [name for name in DATASETS[dataset].spanned if name in rows.columns and name not in load.complete]
    single = [name for name in named if rows[name].n_unique() == 1 and rows[name][0] is not None]
    others = f"SELECT 1 FROM {DATASETS[dataset].view_name} WHERE stock = ? AND {{}} <> ? LIMIT 1"
    return [
        name
        for name in single
        if dataset == "landings" or connection.execute(others.format(name), [load.stock, rows[name][0]]).fetchall()
    ]
