"""The log of changes, and which rows are in force after each."""

import json
import math
from collections import defaultdict
from datetime import UTC, date, datetime, time

import polars as pl

from assess.errors import Refusal
from assess.warehouse.claims import Claim
from assess.warehouse.database import Connection, append, select
from assess.warehouse.datasets import ALL_LANDINGS
from assess.warehouse.overlaps import Entry, masks_for

# A source is the finer for each of these that it breaks its rows down by. Regions settle a tie: stocks need them.
_DETAIL = {"region": 1.2, "month": 1.1, "port": 1.0, "fleet": 1.0}
_MASK_COLUMNS = {
    "contest": pl.String,
    "load_id": pl.Int32,
    "by_load_id": pl.Int32,
    "year": pl.Int32,
    "scope": pl.String,
}


def now_utc() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def record_change(connection: Connection, action: str, load_id: int, reason: str | None = None) -> int:
    change_id = int(connection.execute("SELECT coalesce(max(change_id), 0) + 1 FROM changes").fetchall()[0][0])
    connection.execute("INSERT INTO changes VALUES (?, ?, ?, ?, ?)", [change_id, now_utc(), action, load_id, reason])
    settle_overlaps(connection)
    return change_id


def settle_overlaps(connection: Connection) -> None:
    """Works out the masks of every change that has none yet. Those of earlier changes are never redone."""
    pending = "SELECT change_id FROM changes ANTI JOIN core.masked_changes USING (change_id) ORDER BY 1"
    for (change_id,) in connection.execute(pending).fetchall():
        show_change(connection, change_id)
        rows = [
            (contest, mask.load_id, mask.by_load_id, mask.year, json.dumps(dict(mask.scope)))
            for (contest, *_), entries in _contests(connection).items()
            for mask in masks_for(entries)
        ]
        masks = pl.DataFrame(rows, schema=_MASK_COLUMNS, orient="row").sort(pl.all())
        append(connection, "core.masks", masks.with_columns(change_id=change_id))
        connection.execute("INSERT INTO core.masked_changes VALUES (?)", [change_id])
    show_change(connection, None)


def _contests(connection: Connection) -> dict[tuple[object, ...], list[Entry]]:
    """Loads compete with those of the same stock and edition; and landings also with all other landings."""
    contests: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
    claims = connection.execute(
        "SELECT load_id, origin, stock, edition, milestone, dataset, year, scope, resolves "
        "FROM core.claims JOIN active_loads USING (load_id)"
    ).fetchall()
    for load_id, origin, stock, edition, milestone, dataset, year, scope_text, resolved in claims:
        scope, resolves = json.loads(scope_text), frozenset(resolved)
        # What is given for an edition is its data, however coarse.
        detail = 0 if edition else sum(weight for name, weight in _DETAIL.items() if name in resolves)
        rank = (origin != "published", detail, edition or math.inf, load_id)
        if stock:
            # A stock is one species, whatever each file calls it.
            own = {name: value for name, value in scope.items() if name not in ("country", "species_key")}
            is_whole = year is None and not resolves
            claim = Claim(year, own, resolves if is_whole else resolves | {"country"})
            contests[dataset, stock, edition, milestone].append(Entry(load_id, rank, claim))
        elif dataset != "landings":
            contests[dataset,].append(Entry(load_id, rank, Claim(year, scope, resolves)))
        # A report's printed series may be catches or assumptions, so it stays out of the landings at large.
        if dataset == "landings" and year is not None and origin != "published":
            claim = (
                Claim(year, scope | {"stock": stock}, resolves | {"stock"}) if stock else Claim(year, scope, resolves)
            )
            contests[ALL_LANDINGS,].append(Entry(load_id, rank, claim))
    return contests


def show_change(connection: Connection, change_id: int | None) -> None:
    """Makes the views show the warehouse as it was after that change; None is the present."""
    connection.execute(f"SET VARIABLE as_of = {'NULL::INTEGER' if change_id is None else int(change_id)}")


def change_at(connection: Connection, as_of: str) -> int:
    """`as_of` is a load's number, a day (its end, in UTC), or a time."""
    if as_of.isdigit():
        found = connection.execute(
            "SELECT change_id FROM changes WHERE action = 'load' AND load_id::VARCHAR = ?", [as_of]
        ).fetchall()
        if not found:
            raise Refusal(f"--as-of: there is no load {as_of}. List them with assess history, or give a date.")
        return int(found[0][0])
    try:
        moment = (
            datetime.combine(date.fromisoformat(as_of), time.max) if len(as_of) == 10 else datetime.fromisoformat(as_of)
        )
    except ValueError as error:
        raise Refusal(f"--as-of takes a load's number, 2025-03-31 or 2025-03-31T14:00, not '{as_of}'.") from error
    moment = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    # To the second, as the history prints it.
    latest = "SELECT coalesce(max(change_id), 0) FROM changes WHERE date_trunc('second', changed_at_utc) <= ?"
    return int(connection.execute(latest, [moment]).fetchall()[0][0])


def load_log(connection: Connection) -> pl.DataFrame:
    return select(
        connection,
        """
        SELECT load_id, strftime(loaded_at_utc, '%Y-%m-%dT%H:%M:%S') AS loaded_at_utc, origin, stock, edition,
            milestone, sheet,
            (SELECT string_agg(name, ', ' ORDER BY name) FROM load_files f WHERE f.load_id = l.load_id) AS files,
            (SELECT list(dataset ORDER BY dataset) FROM load_datasets d WHERE d.load_id = l.load_id) AS datasets,
            (SELECT coalesce(sum(row_count), 0)::BIGINT FROM load_datasets d WHERE d.load_id = l.load_id) AS row_count,
            (SELECT count(*) FROM rows_in_force r WHERE r.load_id = l.load_id) AS rows_in_force,
            (SELECT min(year) FROM core.claims c WHERE c.load_id = l.load_id) AS first_year,
            (SELECT max(year) FROM core.claims c WHERE c.load_id = l.load_id) AS last_year,
            load_id NOT IN (SELECT load_id FROM active_loads) AS is_withdrawn,
            (SELECT arg_max_null(reason, change_id) FROM changes c WHERE c.load_id = l.load_id) AS reason,
            (SELECT list(DISTINCT by_load_id ORDER BY by_load_id) FROM masks m
                WHERE m.load_id = l.load_id AND (contest = 'all_landings') <= (l.stock IS NULL)) AS gives_way_to
        FROM loads l ORDER BY load_id
        """,
    )


def superseding_loads(connection: Connection, load_id: int) -> list[int]:
    found = connection.execute("SELECT DISTINCT by_load_id FROM masks WHERE load_id = ? ORDER BY 1", [load_id])
    return [by_load_id for (by_load_id,) in found.fetchall()]
