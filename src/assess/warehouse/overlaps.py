"""Which load gives way where two cover the same thing, so that they never add up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from assess.vocabulary import FLEETS
from assess.warehouse.claims import MONTHS, Claim, Scope

# The dimensions whose values can all be listed. Loads that list them all amount to a total.
_EVERY_VALUE: dict[str, Iterable[str | int]] = {"month": MONTHS, "semester": ("S1", "S2"), "fleet": FLEETS}


@dataclass(frozen=True)
class Entry:
    load_id: int
    rank: tuple[float, ...]  # the higher wins
    claim: Claim


@dataclass(frozen=True)
class Mask:
    load_id: int
    by_load_id: int
    year: int | None
    scope: tuple[tuple[str, str | int], ...]


def masks_for(entries: Iterable[Entry]) -> set[Mask]:
    """Of two overlapping claims the higher ranked wins, unless it is only a part of a total in the lower one."""
    wholes: list[Entry] = []
    by_year: dict[int | None, dict[object, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        if entry.claim.year is None and not entry.claim.resolves:
            wholes.append(entry)
        else:
            by_year[entry.claim.year][entry.claim.scope.get("species_key")].append(entry)
    masks: set[Mask] = set()
    for by_species in by_year.values():
        everything = [entry for entries in by_species.values() for entry in entries]
        if len({entry.load_id for entry in (*everything, *wholes)}) == 1:
            continue
        for species, lows in by_species.items():
            rivals = [*wholes, *(everything if species is None else lows + by_species.get(None, []))]
            for low in lows:
                highs = [high for high in rivals if high.rank > low.rank and high.load_id != low.load_id]
                masks.update(_settle(low, [high for high in highs if _overlap(high.claim.scope, low.claim.scope)]))
    return masks


def _overlap(one: Scope, other: Scope) -> bool:
    return all(other.get(name, value) == value for name, value in one.items())


def _contains(outer: Scope, inner: Scope) -> bool:
    return all(inner.get(name) == value for name, value in outer.items())


def _settle(low: Entry, highs: list[Entry]) -> Iterator[Mask]:
    def mask(loser: Entry, winner: Entry, scope: Scope) -> Mask:
        return Mask(loser.load_id, winner.load_id, low.claim.year, tuple(sorted(scope.items())))

    if containing := [high for high in highs if _contains(high.claim.scope, low.claim.scope)]:
        yield mask(low, max(containing, key=lambda high: high.rank), low.claim.scope)
        return
    for high in highs:
        shared = {**low.claim.scope, **high.claim.scope}
        # The smallest piece of the lower load that holds what they share.
        piece = {name: value for name, value in shared.items() if name in low.claim.resolves}
        can_cut_high = set(shared) <= high.claim.resolves
        if piece == shared or not can_cut_high or _covered(piece, [other.claim.scope for other in highs]):
            yield mask(low, high, piece)
        else:
            yield mask(high, low, shared)


def _covered(piece: Scope, scopes: list[Scope]) -> bool:
    relevant = [scope for scope in scopes if _overlap(scope, piece)]
    split = [name for name in _EVERY_VALUE if name not in piece and any(name in scope for scope in relevant)]
    cells = (
        {**piece, **dict(zip(split, values, strict=True))} for values in product(*map(_EVERY_VALUE.__getitem__, split))
    )
    return all(any(_contains(scope, cell) for scope in relevant) for cell in cells)
