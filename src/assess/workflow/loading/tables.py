"""A file of tables as loads: one for each sheet."""

from dataclasses import asdict, dataclass, replace

import polars as pl

from assess.errors import Refusal
from assess.readers.table_files import read_tables
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.table import Table
from assess.source_file import SourceFile
from assess.vocabulary import SPECIES_CODES, key_of
from assess.warehouse.claims import Extent
from assess.warehouse.loads import Load
from assess.workflow.catalogue.own_landings import own_landings, without_aquaculture
from assess.workflow.catalogue.ownership import Ownership
from assess.workflow.catalogue.stock import Stock
from assess.workflow.loading.planned_load import PlannedLoad

_FITTED = ("landings", "abundance_indices", "sex_ratios", "length_compositions")
_AS_CATCHES = (
    "This edition takes its landings as catches (data.landings_are_catches), so it adds no discards. "
    "If these are official landings, load them again with the discards added."
)


@dataclass(frozen=True)
class Destination:
    """The stock, and perhaps the edition, that a file is loaded for."""

    stock: str
    ownership: Ownership
    year: int | None
    milestone: str | None
    last_data_year: int | None
    takes_catches: bool = False

    @classmethod
    def of(cls, stock: Stock, year: int | None, milestone: str | None) -> "Destination":
        if year is None:
            return cls(stock.key, stock.ownership(), None, None, None)
        edition = stock.edition(year, milestone)
        last = edition.last_data_year(year)
        return cls(stock.key, edition.ownership, year, edition.milestone, last, edition.data.landings_are_catches)


def plan_table_loads(
    file: SourceFile, options: ReadOptions, destination: Destination | None, is_partial: bool
) -> tuple[list[PlannedLoad], list[str]]:
    """The loads, and notes on the sheets that were left out."""
    flags = {name: value for name, value in asdict(options).items() if value}
    if destination:
        identity = destination.ownership.stock
        options = replace(options, defaults={"species": identity.name, "country": identity.country})
    read = read_tables(file, options)
    plans, notes = [], list(read.notes)
    for table in read.tables:
        extent: Extent = "stock" if destination else "all_species" if table.layout.lists_all_species else "periods"
        load = Load(
            table.layout.name,
            "ingested",
            None,
            None,
            [file],
            table.datasets,
            "partial" if is_partial else extent,
            table.sheet,
            flags,
        )
        if not destination:
            plans.append(PlannedLoad(load, table.notes))
            continue
        own = {name: _own_rows(file, name, rows, table, destination) for name, rows in table.datasets.items()}
        kept, given = (sum(rows.height for rows in datasets.values()) for datasets in (own, table.datasets))
        if not kept:
            notes.append(f"Sheet '{table.sheet}' has nothing of {destination.stock}, and was left out.")
            continue
        left_out = [f"{given - kept:,} rows are not {destination.stock}'s, and were left out."] * (kept < given)
        load = replace(
            load,
            stock=destination.stock,
            edition=destination.year,
            milestone=destination.milestone,
            datasets={name: rows for name, rows in own.items() if rows.height},
            complete=_complete(table, destination),
        )
        as_catches = [_AS_CATCHES] * (destination.takes_catches and "landings" in load.datasets)
        plans.append(PlannedLoad(load, table.notes + left_out + as_catches))
    if destination and not plans:
        raise Refusal(f"{file.name} has no rows of {destination.stock}'s species, regions and fleets. Check --stock.")
    return plans, notes


def _own_rows(
    file: SourceFile, dataset: str, rows: pl.DataFrame, table: Table, destination: Destination
) -> pl.DataFrame:
    identity, rule = destination.ownership.stock, destination.ownership.landings
    _, name, _ = identity.species
    spellings = [one for one in rows["species"].drop_nulls().unique() if key_of(one) == key_of(name)]
    is_own = pl.col("species").is_in(spellings)
    if (code := identity.species_code or SPECIES_CODES.get(name)) and "species_code" in rows.columns:
        is_own |= pl.col("species_code") == code
    if dataset == "egg_stations":
        rows = rows.with_columns(country=pl.lit(identity.country))  # their tables cannot say
    rows = rows.filter(is_own, country=identity.country)
    if dataset == "landings":
        # A table without regions is the stock's own series, on the word of whoever loads it.
        is_general = table.layout.lists_all_species or "region" in rows.columns
        rows = own_landings(rows, destination.stock, rule) if is_general else without_aquaculture(rows)
    elif rule.regions is not None and "region" in rows.columns:
        rows = rows.filter(pl.col("region").is_null() | pl.col("region").is_in(rule.regions))
    last = destination.last_data_year
    if last and dataset in _FITTED and (later := rows.filter(pl.col("year") > last)).height:
        raise Refusal(
            f"{file.name} has data of {min(later['year'])}, but those of {destination.stock} {destination.year} end in "
            f"{last}. --year is the year advised; to load them for the stock at large, leave it out."
        )
    return rows


def _complete(table: Table, destination: Destination) -> frozenset[str]:
    """Where the table has several values or the stock only one, the one that is kept is no extract."""
    rule = destination.ownership.landings
    regions = rule.regions or [region for region, share in (rule.allocation or {}).items() if share]
    only = {name for name, values in (("region", regions), ("fleet", rule.fleets or [])) if len(values) == 1}
    frames = table.datasets.values()
    several = {
        name
        for rows in frames
        for name in ("region", "port", "fleet")
        if name in rows.columns and rows[name].n_unique() > 1
    }
    return frozenset(only | several)
