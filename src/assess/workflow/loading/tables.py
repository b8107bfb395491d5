"""A file of tables as loads: one for each sheet."""

from dataclasses import asdict, dataclass, replace

import polars as pl

from assess.errors import Refusal
from assess.readers.table_files import read_tables
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.table import Table
from assess.source_file import SourceFile
from assess.species.aliases import Aliases
from assess.species.management_units import is_within, split_unit
from assess.species.matching import are_one_species
from assess.vocabulary import SPECIES_CODES, declaring_species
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
    file: SourceFile, options: ReadOptions, destination: Destination | None, is_partial: bool, aliases: Aliases
) -> tuple[list[PlannedLoad], list[str]]:
    """The loads, and notes on the sheets that were left out."""
    flags = {name: value for name, value in asdict(options).items() if value}
    if destination:
        identity = destination.ownership.stock
        options = replace(options, defaults={"species": identity.name, "country": identity.country})
    with declaring_species(aliases.names):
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
        own = {name: _own_rows(file, name, rows, table, destination, aliases) for name, rows in table.datasets.items()}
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
    file: SourceFile, dataset: str, rows: pl.DataFrame, table: Table, destination: Destination, aliases: Aliases
) -> pl.DataFrame:
    identity, rule = destination.ownership.stock, destination.ownership.landings
    rows = _of_species(rows, destination.ownership, aliases, adds_units=dataset == "landings")
    if dataset == "egg_stations":
        rows = rows.with_columns(country=pl.lit(identity.country))  # their tables cannot say
    rows = rows.filter(country=identity.country)
    if dataset == "landings":
        # A table without regions is the stock's own series, on the word of whoever loads it.
        is_general = table.layout.lists_all_species or "region" in rows.columns
        rows = own_landings(rows, destination.stock, destination.ownership) if is_general else without_aquaculture(rows)
    elif rule.regions is not None and "region" in rows.columns:
        rows = rows.filter(pl.col("region").is_null() | pl.col("region").is_in(rule.regions))
    last = destination.last_data_year
    if last and dataset in _FITTED and (later := rows.filter(pl.col("year") > last)).height:
        raise Refusal(
            f"{file.name} has data of {min(later['year'])}, but those of {destination.stock} {destination.year} end in "
            f"{last}. --year is the year advised; to load them for the stock at large, leave it out."
        )
    return rows.drop("management_unit")


def _of_species(rows: pl.DataFrame, ownership: Ownership, aliases: Aliases, adds_units: bool) -> pl.DataFrame:
    """The rows under any spelling of the stock's species, each with its `management_unit`."""
    (country, name, code), unit = ownership.stock.species, ownership.management_unit
    parts = {one: split_unit(one, country) for one in rows["species"].drop_nulls().unique()}
    whole, named_unit = split_unit(name, country)
    wholes = are_one_species(country, whole, {one for one, _ in parts.values()}, aliases)
    own = [
        text
        for text, (one, part) in parts.items()
        if one in wholes and (not named_unit if not part else is_within(part, unit) if unit else adds_units)
    ]
    is_own = pl.col("species").is_in(own)
    if (code := code or SPECIES_CODES.get(name)) and "species_code" in rows.columns:
        is_own |= pl.col("species_code") == code
    units = pl.col("species").replace_strict({one: parts[one][1] for one in own}, default=None, return_dtype=pl.String)
    rows = rows.filter(is_own).with_columns(management_unit=units)
    if unit and "year" in rows.columns:
        # Beside the unit's rows, those of the species are its total or are of no known unit.
        has_unit = pl.col("management_unit").is_not_null()
        rows = rows.filter(has_unit | ~has_unit.any().over("year"))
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
