"""A file's tables as loads. Parts of one table are joined, so that one does not supersede the other."""

from dataclasses import replace
from itertools import combinations

import polars as pl

from assess.errors import Refusal
from assess.readers.tables.table import Table
from assess.readers.workbook.pieces import Piece, capitalised

# A load covers exactly the values of these that it has.
_SUBJECTS = ("year", "species", "series", "source", "unit", "semester", "country")
_PLACES = {"zone", "region"}


def joined(file: str, pieces: list[Piece]) -> tuple[list[Table], list[str]]:
    groups, notes = {piece: [piece] for piece in pieces}, []
    for one, other in combinations(pieces, 2):
        is_alike = one.dataset == other.dataset and one.labels == other.labels
        meets = one.dataset == other.dataset and _meet(one, other)
        if meets and is_alike:
            _check_apart(file, one, other)
        elif meets and one.table.kind.across:
            notes += _compared(file, one, other)
        are_neighbours = one.table.sheet == other.table.sheet and one.table.layout.name == other.table.layout.name
        if is_alike and (meets or are_neighbours) and groups[one] is not groups[other]:
            group = sorted(groups[one] + groups[other], key=pieces.index)
            groups |= dict.fromkeys(group, group)
    return [_as_one(group) for piece, group in groups.items() if piece is group[0]], notes


def _meet(one: Piece, other: Piece) -> bool:
    """Whether, as two loads, they would cover some of the same."""
    shared = one.labels & other.labels
    if not one.may_meet(other, _fixed(one) & _fixed(other)):
        return False
    subjects = [name for name in (*_SUBJECTS, "month") if name in shared]
    if one.table.layout.lists_all_species or other.table.layout.lists_all_species:
        subjects = [name for name in subjects if name != "species"]
    return not subjects or bool(one.rows.join(other.rows.select(subjects).unique(), on=subjects, how="semi").height)


def _fixed(piece: Piece) -> set[str]:
    return piece.constants.keys() - {"length_mm", *["species"] * piece.table.layout.lists_all_species}


def _check_apart(file: str, one: Piece, other: Piece) -> None:
    keys = sorted(one.labels)
    if not one.rows.join(other.rows, on=keys, how="semi", nulls_equal=True).height:
        return
    if one.table.sheet == other.table.sheet:
        first, last = one.table.lines
        sheet = f", sheet '{one.table.sheet}'" * bool(one.table.sheet)
        raise Refusal(
            f"{file}{sheet}, {'row' if sheet else 'line'} {other.table.lines[0]}: a second table begins here, with "
            f"the same labels as the one above. Load each with --range, such as A{first}:ZZ{last}, and tell them apart "
            "with --set."
        )
    raise Refusal(
        f"{file}: the sheets '{one.table.sheet}' and '{other.table.sheet}' cover the same periods, so one "
        "would replace the other. Join them in one table, with a column that tells them apart; or load each "
        "with --sheet, and --set its port, zone, fleet or month."
    )


def _compared(file: str, one: Piece, other: Piece) -> list[str]:
    """Two breakdowns of one thing. The warehouse keeps the finer, which is safe only if they are the same thing."""
    own, others = (_fixed(a) - b.labels for a, b in ((one, other), (other, one)))
    if "programme" in own | others or (own & _PLACES and others & _PLACES):
        name = "programme" if "programme" in own | others else "zone"
        raise Refusal(
            f"{file}: {one.name} and {other.name} may or may not hold the same fish, and only one of them gives "
            f"its {name}. If they do, load one with --sheet; if not, load each with --sheet and --set {name}=NAME."
        )
    keys = sorted(one.labels & other.labels & {*_SUBJECTS, "month", *one.constants, *other.constants})
    sums = (piece.rows.group_by(keys).agg(pl.sum("amount")) for piece in (one, other))
    first, second = next(sums).join(next(sums), on=keys).select("amount", "amount_right").sum().row(0)
    if own or others:
        return []
    if abs(first - second) <= 1e-4 * max(first, second):
        return [f"{capitalised(one.name)} agrees with {other.name} where they overlap, and they count once."]
    return [
        f"{capitalised(one.name)} does not agree with {other.name}: where they overlap, they add up to {first:,.10g} "
        f"and {second:,.10g}. The finer of the two counts."
    ]


def _as_one(group: list[Piece]) -> Table:
    tables = [piece.stored for piece in group]
    if len(tables) == 1:
        return tables[0]
    names = dict.fromkeys(name for table in tables for name in table.datasets)
    datasets = {
        name: pl.concat([table.datasets[name] for table in tables if name in table.datasets], how="diagonal_relaxed")
        for name in names
    }
    sheets = ", ".join(dict.fromkeys(table.sheet for table in tables if table.sheet)) or None
    notes = [
        line for piece in group for line in (f"{capitalised(piece.name)}:", *(f"  {one}" for one in piece.table.notes))
    ]
    layout = min((table.layout for table in tables), key=lambda layout: layout.lists_all_species)
    return replace(tables[0], sheet=sheets, layout=layout, datasets=datasets, notes=notes)
