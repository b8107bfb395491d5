"""Sheets and blocks that add up others of the same file. The numbers tell, whatever the titles call them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.tables.grid.subtotals.amounts import Amounts, agree, rounding_step
from assess.readers.tables.kinds import LENGTHS
from assess.readers.workbook.pieces import Piece, capitalised, listed
from assess.vocabulary import regions_in

# Of these, a total has several values or none, and its parts each have their own.
_PARTS = frozenset({"region", "area", "zone", "port", "fleet", "programme", "sex", "fishery"})
# A sum that is off by this share is still that sum, with a slip in it.
_NEAR = 0.02
# So many cells do not add up by chance, even where the labels say that the table is no total.
_TELLING_CELLS = 6
_TRIED_ONE_BY_ONE = 12


def without_sums(file: str, pieces: list[Piece]) -> tuple[list[Piece], list[str]]:
    """The others, and a note on each sum. Small ones go first, so that a total of totals meets only their parts."""
    kept, notes = list(pieces), {}
    order = sorted(
        pieces, key=lambda one: (round(one.amount, 3), len(one.labels), not one.table.says_total, -pieces.index(one))
    )
    for piece in (piece for piece in order if piece.table.kind.across and piece.amount):
        others = [one for one in kept if one is not piece and one.dataset == piece.dataset and not one.lacks]
        if note := _as_a_sum(piece, others) or _as_a_summary(piece, others) or _as_a_failed_sum(file, piece, others):
            kept.remove(piece)
            notes[piece] = note
    return kept, [notes[piece] for piece in pieces if piece in notes]


def _ways_to_compare(piece: Piece) -> Iterator[tuple[frozenset[str], bool]]:
    """The labels by which to set it against its parts, and whether they contradict what it says that it is."""
    if piece.lacks:
        yield piece.labels, False
        yield piece.labels & {"year", "species", "month"}, False
        yield piece.labels & {"year", "species"}, False
        return
    # A zone may be made of regions, or of other zones.
    labels = piece.labels - ({"zone"} & piece.constants.keys())
    yield piece.labels, False
    if labels != piece.labels:
        yield labels, not piece.table.says_total
    if own := _PARTS & labels & piece.constants.keys():
        yield labels - own, True


def _aligned(piece: Piece, others: list[Piece], labels: frozenset[str]) -> tuple[list[Piece], Amounts, Amounts]:
    """Those that may be its parts, its cells, and theirs in the same order."""
    keys = sorted(labels)
    scope = [name for name in keys if name in ("year", "species") or name in piece.constants]
    within = piece.rows.select(scope).unique()
    parts: list[Piece] = []
    frames = [piece.rows.select(*keys, "amount", part=-1)]
    for other in (one for one in others if labels <= one.labels and one.may_meet(piece, scope)):
        rows = other.rows.join(within, on=scope, how="semi", nulls_equal=True) if scope else other.rows
        if rows["amount"].sum():
            frames.append(rows.select(*keys, "amount", part=len(parts)))
            parts.append(other)
    if not parts:
        return [], np.zeros(0), np.zeros(0)
    rows = pl.concat(frames, how="vertical_relaxed").with_row_index("cell")
    rows = rows.with_columns((pl.min("cell").over(keys) if keys else pl.min("cell")).rank("dense") - 1)
    cells = np.zeros((len(parts) + 1, rows["cell"].n_unique()))
    np.add.at(cells, (rows["part"].to_numpy(), rows["cell"].to_numpy()), rows["amount"].to_numpy())
    return parts, cells[-1], cells[:-1]


def _as_a_sum(piece: Piece, others: list[Piece]) -> str | None:
    for labels, is_contrary in _ways_to_compare(piece):
        parts, own, theirs = _aligned(piece, others, labels)
        is_telling = np.count_nonzero(own) >= _TELLING_CELLS
        if not parts or (is_contrary and not is_telling):
            continue
        chosen = theirs.sum(axis=1) <= (1 + _NEAR) * own.sum()
        chosen[chosen] = _nearest_sum(own, theirs[chosen]) if chosen.any() else []
        named, added = [part for part, is_in in zip(parts, chosen, strict=True) if is_in], theirs[chosen].sum(axis=0)
        # Two sheets that each name their own fleet or zone are two, however alike.
        if not named or (
            len(named) == 1
            and _PARTS & (piece.labels - labels) & named[0].labels
            and not piece.lacks
            and not piece.table.says_total
        ):
            continue
        what = "sheets" if piece.name.startswith("sheet") else "tables"
        start = f"{capitalised(piece.name)} is the sum of other {what}, and was left out."
        if agree(own, added, _counts(piece, named), rounding_step(theirs[chosen])).all() and _gap(own, added) <= _NEAR:
            return f"{start} It agrees with {listed(named)}."
        if _gap(own, added) <= _NEAR and (piece.table.says_total or (is_telling and len(named) > 1)):
            return f"{start} {_difference(own, added, named)}"
    return None


def _counts(piece: Piece, parts: list[Piece]) -> int:
    return max(len(parts), sum(part.rows.height for part in parts) // piece.rows.height)


def _gap(own: Amounts, added: Amounts) -> float:
    return float(np.abs(own - added).sum() / own.sum())


def _difference(own: Amounts, added: Amounts, parts: list[Piece]) -> str:
    differing = np.count_nonzero(~agree(own, added, len(parts), rounding_step(added)))
    return (
        f"It does not agree with {listed(parts)} in {differing:,} of its cells: "
        f"it adds up to {own.sum():,.10g}, and they to {added.sum():,.10g}."
    )


def _nearest_sum(own: Amounts, theirs: Amounts) -> np.ndarray:
    """Which of them add up most nearly to it."""
    count = len(theirs)
    weights = np.linalg.lstsq(theirs.T, own, rcond=None)[0]
    choices = [np.ones(count, bool), weights > 0.5]
    if count <= _TRIED_ONE_BY_ONE and len(own) <= 4 * count:
        choices += [
            np.isin(np.arange(count), some) for size in range(1, count) for some in combinations(range(count), size)
        ]
    return min(choices, key=lambda chosen: round(_gap(own, theirs[chosen].sum(axis=0)), 12))


def _as_a_summary(piece: Piece, others: list[Piece]) -> str | None:
    """Beside tables that each list several species, one that names none is of them all, even if it does not add up."""
    listing = [one for one in others if "species" not in one.constants]
    parts, own, theirs = _aligned(piece, listing if piece.lacks == ("species",) else [], piece.labels & {"year"})
    if not parts:
        return None
    chosen = _nearest_sum(own, theirs)
    named = [part for part, is_in in zip(parts, chosen, strict=True) if is_in] or parts
    added = theirs[chosen].sum(axis=0) if chosen.any() else theirs.sum(axis=0)
    return f"{capitalised(piece.name)} names no species, and was left out. {_difference(own, added, named)}"


def _as_a_failed_sum(file: str, piece: Piece, others: list[Piece]) -> str | None:
    """A total of lengths that its parts do not make up. Stored with them, the fish would count twice."""
    zone = str(piece.constants.get("zone", ""))
    if piece.table.kind != LENGTHS or not (
        piece.table.says_total or piece.is_of_every_programme or len(regions_in(zone)) > 1
    ):
        return None
    labels = piece.labels - ({"zone"} if zone else set())
    parts, own, theirs = _aligned(
        piece, [one for one in others if one.labels - labels and not one.is_outside(piece)], labels
    )
    is_within = [not zone or _gap(own, np.maximum(own, cells)) <= _NEAR for cells in theirs]
    if not (named := [part for part, is_in in zip(parts, is_within, strict=True) if is_in]):
        return None
    added = theirs[is_within].sum(axis=0)
    if not 0.5 <= added.sum() / own.sum() <= 1.5:
        raise Refusal(
            f"{file}, {piece.name} is a total, but not the sum of {listed(named)}. "
            "Name the sheets to trust with --sheet."
        )
    return f"{capitalised(piece.name)} is a total, and was left out. {_difference(own, added, named)}"
