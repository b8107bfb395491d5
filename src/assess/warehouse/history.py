"""The log of changes, and which rows are in force after each."""

import json
from datetime import UTC, date, datetime, time

import polars as pl

from assess.errors import Refusal
from assess.species.aliases import Aliases
from assess.warehouse.contests import masks_in_force
from assess.warehouse.database import Connection, append, select
from assess.warehouse.species import names as species_names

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


def apply_aliases(connection: Connection, aliases: Aliases) -> dict[str, str]:
    """Puts them in force for every stored load. Returns the names that are now read otherwise, and as what."""
    if species_names.has_aliases(connection, aliases):
        return {}
    species_names.store_aliases(connection, aliases)
    before, after = species_names.readings_in_force(connection), species_names.work_out_readings(connection)
    if set(before) == set(after):
        return {}
    record_change(connection, "rename", 0)
    keys = {(one.country, one.spelling): one.species_key for one in before}
    renamed = [one for one in after if one.species_key != keys.get((one.country, one.spelling), one.spelling)]
    return {one.given: one.species for one in renamed}


def settle_overlaps(connection: Connection) -> None:
    """Works out the masks of every change that has none yet. Those of earlier changes are never redone."""
    pending = "SELECT change_id FROM changes ANTI JOIN core.masked_changes USING (change_id) ORDER BY 1"
    for (change_id,) in connection.execute(pending).fetchall():
        show_change(connection, change_id)
        readings = species_names.work_out_readings(connection)
        species_names.store_readings(connection, change_id, readings)
        rows = [
            (contest, mask.load_id, mask.by_load_id, mask.year, json.dumps(dict(mask.scope)))
            for contest, mask in masks_in_force(connection, readings)
        ]
        masks = pl.DataFrame(rows, schema=_MASK_COLUMNS, orient="row").sort(pl.all())
        append(connection, "core.masks", masks.with_columns(change_id=change_id))
        connection.execute("INSERT INTO core.masked_changes VALUES (?)", [change_id])
    show_change(connection, None)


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
                WHERE m.load_id = l.load_id AND (contest = 'all_landings') <= (l.stock IS NULL)
                    AND contest <> 'unit_landings') AS gives_way_to
        FROM loads l ORDER BY load_id
        """,
    )


def superseding_loads(connection: Connection, load_id: int) -> list[int]:
    found = connection.execute("SELECT DISTINCT by_load_id FROM masks WHERE load_id = ? ORDER BY 1", [load_id])
    return [by_load_id for (by_load_id,) in found.fetchall()]
