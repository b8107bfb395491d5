"""What a load covers: the periods, species and places of which it is a full account."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

from assess.proportions import PROPORTION
from assess.warehouse.datasets import Dataset

Scope = Mapping[str, str | int]
Extent = Literal[
    "whole",  # an edition's entire dataset
    "stock",  # its periods, for the whole of its stock, unless it is an extract
    "all_species",  # its periods, for every species
    "periods",  # its periods, for the species that it has
    "partial",  # only the combinations of period, species, place and fleet that it has
]
MONTHS = frozenset(range(1, 13))
PART_YEAR = "part_year"  # among what a claim resolves: a total of only some of the months


@dataclass(frozen=True)
class Claim:
    year: int | None
    scope: Scope  # a dimension that is absent means all of its values
    resolves: frozenset[str]  # the dimensions that the rows are broken down by


def claims_of(dataset: Dataset, rows: pl.DataFrame, extent: Extent, extracts: Container[str] = ()) -> list[Claim]:
    """`extracts` are the dimensions of which a stock's rows have only some values."""
    claims = [Claim(None, {}, frozenset())] if extent == "whole" else []
    if rows.is_empty():
        return claims
    present = [name for name in dataset.dimensions if name in rows.columns]
    part_years = set(rows.drop_nulls("months_covered")["year"]) if "months_covered" in rows.columns else set()
    rows = rows.select(*present, year="year" if dataset.has_years else pl.lit(None, dtype=pl.Int32))
    spanned = [*dataset.spanned, *(["species_key"] if extent == "all_species" else [])]
    spanned = [name for name in spanned if name in present and extent != "partial"]
    covers_all = {
        name for name in spanned if (extent in ("whole", "stock") and name not in extracts) or rows[name].n_unique() > 1
    }
    named = [name for name in present if name not in covers_all and name != "month"]
    months = _months_covered(rows)
    # A month that a file gives as proportions is not one in which it counted nothing.
    is_mixed = "unit" in present and PROPORTION in rows["unit"] and rows["unit"].n_unique() > 1
    groups = rows.group_by("year", *named, maintain_order=True).agg(
        *(pl.col(name).is_not_null().all().alias(f"has {name}") for name in present),
        months=pl.col("month").unique() if "month" in present and (extent == "partial" or is_mixed) else pl.lit(None),
    )
    for group in groups.iter_rows(named=True):
        scope = {name: group[name] for name in named if group[name] is not None}
        resolves = frozenset(name for name in present if group[f"has {name}"])
        resolves |= {PART_YEAR} if group["year"] in part_years else set()
        covered = set(group["months"] or months[group["year"]]) if "month" in resolves else MONTHS
        scopes = [scope] if covered == MONTHS else [scope | {"month": month} for month in sorted(covered)]
        claims += [Claim(group["year"], one, resolves) for one in scopes]
    return claims


def _months_covered(rows: pl.DataFrame) -> dict[int, set[int]]:
    """Every month from the file's first to its last: one between them that has no rows had nothing to report."""
    if "month" not in rows.columns or not rows["month"].count():
        return {}
    first, last = (
        rows.select(index=pl.col("year") * 12 + pl.col("month")).select(pl.min("index"), last=pl.max("index")).row(0)
    )
    return {year: {month for month in MONTHS if first <= year * 12 + month <= last} for year in rows["year"].unique()}
