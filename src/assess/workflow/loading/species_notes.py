"""What a load's summary says of its species' names: those that were joined to others, and those that might be."""

from assess.species.aliases import FILE
from assess.species.management_units import split_unit
from assess.species.matching import Species
from assess.vocabulary import key_of
from assess.warehouse.database import Connection
from assess.warehouse.species.names import matchings, stored_aliases, stored_names

_SHOWN = 5


def species_notes(connection: Connection, load_ids: set[int]) -> list[str]:
    stored, aliases = stored_names(connection) if load_ids else [], stored_aliases(connection)
    brought = {(one.country, one.spelling) for one in stored if any(load in load_ids for load, _ in one.lists)}
    joined, units, doubts = {}, {}, {}
    for matching, texts, country in matchings(connection, stored):
        wholes = {spelling: split_unit(text, country) for spelling, text in texts.items()}
        ours = {spelling: parts for spelling, parts in wholes.items() if (country, spelling) in brought}
        touched = {matching.of(name) for name, _ in ours.values()}
        for name, _ in wholes.values():
            if matching.of(name) in touched and key_of(shown := matching.name_of(name)) != key_of(name):
                joined[name] = f"'{name}' as '{shown}'"
        for spelling, (name, unit) in ours.items():
            if unit:
                units[spelling] = f"'{texts[spelling]}' as {unit} of '{matching.name_of(name)}'"
            if other := matching.near(name):
                first, second = sorted((name, other), key=lambda text: _standing(matching.of(text)))
                doubts[frozenset((matching.of(name), matching.of(other)))] = country, first, second
    notes = [_listing("Read as one species", list(joined.values()))] * bool(joined)
    notes += [_listing("Read as management units", list(units.values()))] * bool(units)
    for country, name, other in list(doubts.values())[:_SHOWN]:
        notes += [
            f"'{name}' and '{other}' are kept as two species. To settle it, add one of these lines to {FILE}:",
            *(f"  {aliases.line(verdict, country, name, other)}" for verdict in ("same", "different")),
        ]
    more = f"There are {len(doubts) - _SHOWN:,} more such pairs. Settle these, and ingest the file again to see them."
    return notes + [more] * (len(doubts) > _SHOWN)


def _standing(species: Species) -> tuple[bool, bool, int]:
    """The better established name goes second in a line, and is the one kept."""
    first_load = min(one[0] for one in species.lists)
    return bool(species.codes), bool(species.listed_as), -first_load


def _listing(what: str, items: list[str]) -> str:
    more = f"; and {len(items) - _SHOWN:,} more" * (len(items) > _SHOWN)
    return f"{what}: {'; '.join(items[:_SHOWN])}{more}."
