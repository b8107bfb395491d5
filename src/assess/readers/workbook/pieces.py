"""One of a file's tables, as a message names it and as it compares with the others."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from assess.readers.tables.rows.columns import label_columns
from assess.readers.tables.table import Table
from assess.species.matching import listed_species
from assess.vocabulary import key_of, known_region, regions_in

_RANGE = re.compile(r"(?i)\s(a|al|hasta)\s|[-–]")
_EVERY_PROGRAMME = re.compile(r"(?i)^(total|tod[ao]s|amb[ao]s)\b| y |\+")


@dataclass(frozen=True, eq=False)
class Piece:
    table: Table
    name: str  # `sheet 'A'`, or `the table in rows 9 to 15`
    lacks: tuple[str, ...] = ()  # fields that it does not give, so that it can only be a summary

    @cached_property
    def dataset(self) -> str:
        return next(iter(self.table.datasets))

    @cached_property
    def rows(self) -> pl.DataFrame:
        """The labels that tell something, and the `amount`."""
        rows = self.table.datasets[self.dataset]
        measure = next(name for name in self.table.kind.measures if name in rows.columns)
        labels = [
            name for name in label_columns(self.table.kind, rows) if rows[name].count() and name not in self.lacks
        ]
        rows = rows.select(*labels, amount=pl.col(measure).cast(pl.Float64).fill_null(0))
        rows = rows.with_columns(
            pl.col(name).replace({one: spelling(one) for one in rows[name].drop_nulls().unique()})
            for name, spelling in _SPELLINGS.items()
            if name in labels
        )
        is_unsexed = "sex" in labels and (rows["sex"] == "combined").all()
        return rows.drop(["sex"] * is_unsexed + ["programme"] * self.is_of_every_programme)

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(self.rows.columns) - {"amount"}

    @cached_property
    def constants(self) -> dict[str, object]:
        return {name: self.rows[name][0] for name in self.labels if self.rows[name].n_unique() == 1}

    @cached_property
    def amount(self) -> float:
        return float(self.rows["amount"].sum())

    @cached_property
    def is_of_every_programme(self) -> bool:
        rows = self.table.datasets[self.dataset]
        names = rows["programme"].unique().to_list() if "programme" in rows.columns else []
        return len(names) == 1 and bool(_EVERY_PROGRAMME.search(names[0] or ""))

    def may_meet(self, other: "Piece", names: Iterable[str] | None = None) -> bool:
        """Whether no label, of those `names`, has one value in it and another in the `other`."""
        shared = self.constants.keys() & other.constants.keys() & set(self.labels if names is None else names)
        return all(self.constants[name] == other.constants[name] for name in shared)

    def is_outside(self, other: "Piece") -> bool:
        """Whether the `other`'s zone is a list of regions, and its own is not among them."""
        zone, region = str(other.constants.get("zone", "")), self.constants.get("region")
        return bool(region and regions_in(zone)) and not _RANGE.search(zone) and region not in regions_in(zone)

    @property
    def stored(self) -> Table:
        """A total that stands alone belongs to no one programme."""
        if not self.is_of_every_programme:
            return self.table
        return replace(self.table, datasets={self.dataset: self.table.datasets[self.dataset].drop("programme")})


def _species_key(name: str) -> str:
    return key_of(listed_species(name) or listed_species(name, "AR") or name)


# Free text is written differently from sheet to sheet.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    "species": _species_key,
    "area": lambda name: known_region(name) or key_of(name),
    "zone": str.casefold,
    **dict.fromkeys(("port", "fleet", "fishery"), key_of),
}


def listed(pieces: list[Piece]) -> str:
    names = [piece.name.removeprefix("sheet ") for piece in pieces]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def capitalised(name: str) -> str:
    return name[0].upper() + name[1:]
