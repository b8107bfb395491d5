"""Which species each stored name is. It is worked out after each change, and kept, as the masks are."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import NamedTuple

import polars as pl

from assess.species import listed
from assess.species.aliases import Aliases
from assess.species.management_units import split_unit
from assess.species.matching import ONE_TABLE, Listing, Matching, Name
from assess.vocabulary import key_of
from assess.warehouse.database import Connection, append
from assess.warehouse.datasets import DATASETS
from assess.warehouse.views import AS_OF


class Reading(NamedTuple):
    """A row of core.species_names."""

    country: str
    spelling: str
    given: str
    species_key: str
    species: str
    species_code: int | None
    whole_key: str
    whole_species: str
    management_unit: str | None


class StoredName(NamedTuple):
    country: str
    spelling: str
    given: str | None
    code: int | None
    lists: list[Listing]


def _as_json(aliases: Aliases) -> str:
    return json.dumps(asdict(aliases) | {"listed": listed.VERSION})


def _last_aliases(connection: Connection) -> str | None:
    [(text,)] = connection.execute("SELECT arg_max(aliases, version) FROM core.species_aliases").fetchall()
    return text and str(text)


def has_aliases(connection: Connection, aliases: Aliases) -> bool:
    return _last_aliases(connection) == _as_json(aliases)


def store_aliases(connection: Connection, aliases: Aliases) -> None:
    connection.execute(
        "INSERT INTO core.species_aliases SELECT count(*) + 1, ? FROM core.species_aliases", [_as_json(aliases)]
    )


def stored_aliases(connection: Connection) -> Aliases:
    stored = json.loads(_last_aliases(connection) or "{}")
    return Aliases(*(tuple(map(tuple, stored.get(verdict, ()))) for verdict in ("same", "different")))


def stored_names(connection: Connection) -> list[StoredName]:
    """Those of the user's loads that are not withdrawn."""
    loaded = "SELECT DISTINCT dataset FROM load_datasets JOIN loads USING (load_id) WHERE origin = 'ingested'"
    tables = [
        f"SELECT DISTINCT country, species_key, species, species_code, load_id, "
        f"{'year' if DATASETS[name].has_years else 'NULL'} AS year FROM core.{name}"
        for (name,) in connection.execute(loaded).fetchall()
    ]
    if not tables:
        return []
    found = connection.execute(
        "SELECT country, species_key, species, species_code, list((load_id, year)) "
        f"FROM ({' UNION ALL '.join(tables)}) SEMI JOIN active_loads USING (load_id) "
        "WHERE species_key IS NOT NULL AND country IS NOT NULL GROUP BY ALL ORDER BY 1, 2, 3, 4"
    )
    return [StoredName(*row) for row in found.fetchall()]


def matchings(connection: Connection, stored: list[StoredName]) -> Iterator[tuple[Matching, dict[str, str], str]]:
    """For each country: its species, the name that each spelling stands for, and the country."""
    if not stored:
        return
    learnt = connection.execute("SELECT spelling, species_code, species FROM core.species ORDER BY rowid").fetchall()
    bundled = {key_of(name): code for name, code in listed.CODES.items()}
    known = [*((key_of(name), code, name) for name, code in listed.CODES.items()), *learnt]
    codes = {spelling: code for spelling, code, _ in reversed(known)}
    named = {code: name for _, code, name in reversed(known)}
    aliases = stored_aliases(connection)
    for country in sorted({one.country for one in stored}):
        names, texts = [], {}
        for one in (one for one in stored if one.country == country):
            code = bundled.get(one.spelling, one.code or codes.get(one.spelling)) if country == "CL" else None
            if text := one.given or named.get(code):
                texts[one.spelling] = text
                names.append(Name(split_unit(text, country)[0], code, frozenset(one.lists)))
        yield Matching(country, names, aliases), texts, country


def work_out_readings(connection: Connection) -> list[Reading]:
    readings = []
    for matching, texts, country in matchings(connection, stored_names(connection)):
        for spelling, text in texts.items():
            whole, unit = split_unit(text, country)
            name = matching.name_of(whole)
            code = matching.code_of(name)
            full = f"{name} {unit}" if unit else name
            readings.append(Reading(country, spelling, text, key_of(full), full, code, key_of(name), name, unit))
    return readings


def store_readings(connection: Connection, change_id: int, readings: list[Reading]) -> None:
    if readings:
        schema = {name: pl.Int32 if name == "species_code" else pl.String for name in Reading._fields}
        rows = pl.DataFrame(readings, schema, orient="row")
        append(connection, "core.species_names", rows.with_columns(change_id=change_id))


def readings_in_force(connection: Connection) -> list[Reading]:
    found = connection.execute(f"SELECT * EXCLUDE (change_id) FROM core.species_names WHERE change_id = {AS_OF}")
    return [Reading(*row) for row in found.fetchall()]


def name_in_force(connection: Connection, country: str, name: str) -> str:
    """What the views call the species of which `name` is any spelling."""
    names: dict[str, list[str]] = defaultdict(list)
    for one in readings_in_force(connection):
        if one.country == country:
            names[one.whole_species] += [split_unit(one.given, country)[0], one.whole_species]
    if exact := [shown for shown, texts in names.items() if key_of(name) in map(key_of, texts)]:
        return exact[0]
    # The stored species are already told apart, so they are as one table's.
    given = [Name(text, lists=ONE_TABLE) for texts in names.values() for text in texts]
    matching = Matching(country, [Name(name), *given], stored_aliases(connection))
    return min((shown for shown in names if matching.of(shown) is matching.of(name)), default=name)
