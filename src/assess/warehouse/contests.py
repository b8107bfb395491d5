"""Which loads compete with which, and the masks that come of it."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from assess.proportions import PROPORTION, seem_proportions
from assess.species.management_units import cover_the_species
from assess.warehouse.claims import PART_YEAR, Claim
from assess.warehouse.database import Connection, select
from assess.warehouse.datasets import ALL_LANDINGS, UNIT_LANDINGS
from assess.warehouse.overlaps import Entry, Mask, masks_for
from assess.warehouse.species.names import Reading

# A source is the finer for each of these that it breaks its rows down by. Regions settle a tie: stocks need them.
_DETAIL = {"region": 1.2, "month": 1.1, "port": 1.0, "fleet": 1.0}
_LENGTHS = "length_compositions"
Readings = Mapping[tuple[object, object], Reading]  # by country and spelling
Units = Mapping[tuple[int, int | None], Mapping[str, set[str]]]  # by load and year, and by species


def masks_in_force(connection: Connection, readings: list[Reading]) -> Iterator[tuple[str, Mask]]:
    """Each with its contest."""
    by_spelling: Readings = {(one.country, one.spelling): one for one in readings}
    for (contest, *_), entries in _contests(connection, by_spelling).items():
        masks = masks_for(entries)
        if contest == _LENGTHS:
            masks |= _among_proportions(connection, entries)
        yield from ((str(contest), mask) for mask in masks)


def _contests(connection: Connection, readings: Readings) -> dict[tuple[object, ...], list[Entry]]:
    """Loads compete with those of the same stock and edition; and landings also with all other landings."""
    contests: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
    claims = connection.execute(
        "SELECT load_id, origin, stock, edition, milestone, dataset, year, scope, resolves "
        "FROM core.claims JOIN active_loads USING (load_id)"
    ).fetchall()
    units = _units(connection, readings)
    for load_id, origin, stock, edition, milestone, dataset, year, scope_text, resolved in claims:
        scope, resolves = json.loads(scope_text), frozenset(resolved)
        if reading := readings.get((scope.get("country"), scope.get("species_key"))):
            scope["species_key"] = reading.species_key
        # What is given for an edition is its data, however coarse.
        detail = 0 if edition else sum(weight for name, weight in _DETAIL.items() if name in resolves)
        detail = -1 if PART_YEAR in resolves and not edition else detail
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
            claim, listed = Claim(year, scope, resolves), units.get((load_id, year), {})
            if listed and not stock and (not reading or reading.management_unit):
                contests[UNIT_LANDINGS,].append(Entry(load_id, rank, claim))
            if reading and reading.management_unit:
                claim = _of_the_species(claim, reading, listed[reading.whole_key])
            if stock:
                claim = Claim(year, {**claim.scope, "stock": stock}, claim.resolves | {"stock"})
            contests[ALL_LANDINGS,].append(Entry(load_id, rank, claim))
    return contests


def _units(connection: Connection, readings: Readings) -> Units:
    found: dict[tuple[int, int | None], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    if any(one.management_unit for one in readings.values()):
        listed = connection.execute("SELECT DISTINCT load_id, year, country, species_key FROM core.landings")
        for load_id, year, country, spelling in listed.fetchall():
            if (reading := readings.get((country, spelling))) and reading.management_unit:
                found[load_id, year][reading.whole_key].add(reading.management_unit)
    return found


def _of_the_species(claim: Claim, reading: Reading, units: set[str]) -> Claim:
    """One management unit is an extract of its species, as one region is."""
    extract = {} if cover_the_species(units) else {"management_unit": str(reading.management_unit)}
    scope = {**claim.scope, "species_key": reading.whole_key, **extract}
    return Claim(claim.year, scope, claim.resolves | {"management_unit"})


def _among_proportions(connection: Connection, entries: list[Entry]) -> set[Mask]:
    """Model inputs and earlier releases call proportions `number`. A table of proportions still replaces them."""
    stated = [one for one in entries if one.claim.scope.get("unit") == PROPORTION]
    if not stated:
        return set()
    rows = select(
        connection,
        "SELECT *, load_id IN (FROM core.loads_before_proportions UNION SELECT load_id FROM core.claims "
        "WHERE year IS NULL) AS is_unsorted "
        "FROM core.length_compositions WHERE unit = 'number' AND list_contains(?::INTEGER[], load_id)",
        [sorted({one.load_id for one in entries})],
    )
    unstated = {
        (load_id, source, year)
        for (load_id, source, is_unsorted), part in rows.group_by("load_id", "source", "is_unsorted")
        if (marked := seem_proportions(part, may_be_percentages=bool(is_unsorted))).any()
        for year in part["year"].filter(marked).unique()
    }
    rivals = [
        replace(one, claim=replace(one.claim, scope={**one.claim.scope, "unit": PROPORTION}))
        for one in entries
        if one.claim.scope.get("unit") == "number"
        and (one.load_id, one.claim.scope.get("source"), one.claim.year) in unstated
    ]
    as_stored = {one.load_id: "number" for one in rivals}
    return {
        replace(
            mask, scope=tuple(sorted((dict(mask.scope) | {"unit": as_stored.get(mask.load_id, PROPORTION)}).items()))
        )
        for mask in masks_for([*stated, *rivals])
        if (mask.load_id in as_stored) != (mask.by_load_id in as_stored)
    }
