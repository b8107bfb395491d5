"""Storing runs, and reading them back."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.archives import pack, unpack
from assess.warehouse.database import Connection, select
from assess.warehouse.history import now_utc


def store_run(connection: Connection, run: Run, inputs: Mapping[str, Any] | None = None) -> None:
    """An id stands for the run's own tables, so storing it again only adds or replaces its supplements."""
    if not connection.execute("SELECT 1 FROM runs WHERE run_id = ?", [run.run_id]).fetchall():
        described = [run.manifest[key] for key in ("stock", "year", "estimates", "objective")]
        connection.execute(
            "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, NULL)",
            [run.run_id, now_utc(), *described, json.dumps(dict(run.manifest))],
        )
    elif (
        run.manifest["estimates"] == "simulated"
        or run.trial
        or (_stands_as_advice(run) and run.run_id not in latest_runs(connection, run.manifest["stock"]).values())
    ):
        connection.execute("UPDATE runs SET restored_at_utc = ? WHERE run_id = ?", [now_utc(), run.run_id])
    sql = "SELECT name, records FROM core.run_tables WHERE run_id = ?"
    stored = dict(connection.execute(sql, [run.run_id]).fetchall())
    for name, table in run.tables.items():
        if name in stored and name in run.manifest.get("fit_tables", run.tables):
            continue
        types = json.dumps([[column, str(dtype)] for column, dtype in table.schema.items()])
        values = [types, records := table.write_json(), run.run_id, name]
        if name not in stored:
            connection.execute("INSERT INTO core.run_tables VALUES ($3, $4, $1, $2)", values)
        elif stored[name] != records:
            sql = "UPDATE core.run_tables SET column_types = $1, records = $2 WHERE run_id = $3 AND name = $4"
            connection.execute(sql, values)
    if inputs and not _latest_pack(connection, run.run_id, "inputs"):
        store_pack(connection, run.run_id, "inputs", inputs)


def store_pack(connection: Connection, run_id: str, kind: str, content: Mapping[str, Any]) -> None:
    """As a new version, unless it is the last one again."""
    version, last = _latest_pack(connection, run_id, kind) or (0, None)
    if (packed := pack(content)) != last:
        connection.execute("INSERT INTO core.run_packs VALUES (?, ?, ?, ?)", [run_id, kind, version + 1, packed])


def read_pack(connection: Connection, run_id: str, kind: str) -> dict[str, Any] | None:
    found = _latest_pack(connection, run_id, kind)
    return unpack(found[1], f"Run {run_id}") if found else None


def _latest_pack(connection: Connection, run_id: str, kind: str) -> tuple[int, bytes] | None:
    sql = "SELECT version, content FROM core.run_packs WHERE run_id = ? AND kind = ? ORDER BY version DESC LIMIT 1"
    return next(iter(connection.execute(sql, [run_id, kind]).fetchall()), None)


def run_log(connection: Connection) -> pl.DataFrame:
    """In the order in which they were last written."""
    return select(
        connection,
        "SELECT run_id, strftime(created_at_utc, '%Y-%m-%dT%H:%M:%S') AS created_at_utc, stock, edition AS year, "
        "manifest ->> 'milestone' AS milestone, estimates, json_exists(manifest, 'trial') AS is_trial "
        "FROM runs ORDER BY coalesce(restored_at_utc, runs.created_at_utc)",
    )


def named_trials(connection: Connection) -> list[dict[str, Any]]:
    """The run that each name stands for: in each edition, the last that was written under it."""
    found = select(
        connection,
        "SELECT run_id, stock, edition AS year, manifest ->> 'milestone' AS milestone, manifest ->> 'trial' AS trial "
        "FROM runs WHERE json_exists(manifest, 'trial') ORDER BY coalesce(restored_at_utc, created_at_utc)",
    )
    trials = (row | json.loads(row["trial"]) for row in found.to_dicts())
    return list({(one["stock"], one["year"], one["milestone"], one["name"]): one for one in trials}.values())


def _stands_as_advice(run: Run) -> bool:
    return run.manifest["estimates"] in ("fitted", "imported") and not run.manifest.get("changed_settings")


def read_run(connection: Connection, run_id: str, only: Sequence[str] | None = None) -> Run:
    found = connection.execute("SELECT manifest FROM runs WHERE run_id = ?", [run_id]).fetchall()
    if not found:
        raise Refusal(f"There is no run {run_id}. List them with: assess runs")
    stored = connection.execute(
        "SELECT name, column_types, records FROM core.run_tables WHERE run_id = $1 "
        "AND ($2::VARCHAR[] IS NULL OR list_contains($2::VARCHAR[], name))",
        [run_id, only and list(only)],
    ).fetchall()
    tables = {
        name: pl.DataFrame(
            json.loads(records), schema={column: getattr(pl, dtype) for column, dtype in json.loads(types)}
        )
        for name, types, records in stored
    }
    return Run({}, json.loads(found[0][0])).with_supplement(tables)


def run_with_key(connection: Connection, cache_key: str) -> Run | None:
    found = connection.execute("SELECT max(run_id) FROM runs WHERE (manifest ->> 'cache_key') = ?", [cache_key])
    return read_run(connection, run_id) if (run_id := found.fetchall()[0][0]) else None


def latest_simulation(connection: Connection, stock: str, year: int) -> Run | None:
    """The last strategy evaluation of that edition or an earlier one; an illustration only if there is no other."""
    found = connection.execute(
        "SELECT run_id FROM runs WHERE stock = ? AND estimates = 'simulated' AND edition <= ? "
        "ORDER BY (manifest ->> 'is_illustration')::BOOLEAN, coalesce(restored_at_utc, created_at_utc) DESC LIMIT 1",
        [stock, year],
    ).fetchall()
    return read_run(connection, found[0][0]) if found else None


def latest_runs(connection: Connection, stock: str) -> dict[tuple[int, str], str]:
    """Each edition's last written run, fitted or imported. None is a trial."""
    return {(one["edition"], one["milestone"]): one["run_id"] for one in candidate_runs(connection, stock).to_dicts()}


def candidate_runs(connection: Connection, stock: str) -> pl.DataFrame:
    """Those that may have been an edition's advice, in the order in which they were last written.

    A trial never was. Nor was a run that changes a bundled edition, unless those changes were adopted.
    """
    return select(
        connection,
        "SELECT run_id, edition, manifest ->> 'milestone' AS milestone, manifest ->> 'settings' AS settings, "
        "run_id IN (SELECT run_id FROM core.run_packs WHERE kind = 'report') AS is_reported "
        "FROM runs WHERE stock = $1 AND estimates IN ('fitted', 'imported') AND NOT json_exists(manifest, 'trial') "
        "AND (coalesce(json_array_length(manifest, 'changed_settings'), 0) = 0 OR (manifest ->> 'settings') IN ("
        "SELECT manifest ->> 'settings' FROM runs JOIN core.run_packs USING (run_id) "
        "WHERE kind = 'adopted' AND stock = $1)) "
        "ORDER BY coalesce(restored_at_utc, created_at_utc)",
        [stock],
    )
