"""Sheets of which only one gives its zone or its programme. The other would pass for all of them, and replace it."""

from dataclasses import replace
from itertools import permutations

import polars as pl

from assess.readers.workbook.pieces import Piece

_CELL = {"year", "month", "length_mm", "sex"}


def told_apart(pieces: list[Piece]) -> list[Piece]:
    """Where two cannot hold the same fish, the one that lacks the label gets its own."""
    labels: dict[Piece, dict[str, object]] = {piece: {} for piece in pieces}
    for one, other in permutations([piece for piece in pieces if piece.dataset == "length_compositions"], 2):
        if not one.may_meet(other):
            continue
        lacking = other.constants.keys() - one.labels
        is_by_region = "zone" in lacking and "region" in one.constants and "region" not in other.labels
        if is_by_region and (one.is_outside(other) or _neither_holds_the_other(one, other)):
            labels[one]["zone"] = one.constants["region"]
        if "programme" in lacking and not one.is_of_every_programme and _neither_holds_the_other(one, other):
            labels[one]["programme"] = "Sin programa"
    return [_labelled(piece, labels[piece]) for piece in pieces]


def _neither_holds_the_other(one: Piece, other: Piece) -> bool:
    keys = sorted(one.labels & other.labels & _CELL)
    signed = [piece.rows.select(*keys, amount=sign * pl.col("amount")) for piece, sign in ((one, 1), (other, -1))]
    gaps = pl.concat(signed).group_by(keys).agg(pl.sum("amount"))["amount"]
    return bool((gaps > 1).any() and (gaps < -1).any())


def _labelled(piece: Piece, labels: dict[str, object]) -> Piece:
    if not labels:
        return piece
    rows = piece.table.datasets[piece.dataset].with_columns(pl.lit(value).alias(name) for name, value in labels.items())
    said = "; ".join(f"{name} {value}" for name, value in labels.items())
    notes = [*piece.table.notes, f"To keep it apart from the other sheets: {said}."]
    return replace(piece, table=replace(piece.table, datasets={piece.dataset: rows}, notes=notes))
