"""An edition's data: its own, what it carries over and, unless it is pinned, its stock's and the official landings."""

from collections.abc import Container
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.milestone import comes_before, in_time
from assess.warehouse.computed_series import series_versions
from assess.warehouse.database import Connection
from assess.warehouse.datasets import DATASETS
from assess.warehouse.edition_data import (
    datasets_at_large,
    edition_loads,
    files_of,
    lengths_of_files,
    part_years,
    species_landings,
    stock_datasets,
)
from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.own_landings import own_landings
from assess.workflow.catalogue.ownership import Ownership
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.computed_indices import EGGS, SWEPT_AREA, with_named_cpue, with_survey_index
from assess.workflow.inputs.layers import keys_of, latest, over, with_rescaling, with_revisions
from assess.workflow.inputs.preparation.account import Account, Entry
from assess.workflow.inputs.preparation.landings import as_landings
from assess.years import spans


@dataclass(frozen=True)
class EditionData:
    datasets: dict[str, pl.DataFrame]
    files: pl.DataFrame  # load_id, origin, name, sha256
    cpue_tables: dict[str, pl.DataFrame]  # of the standardisation that it names
    left_out: frozenset[Entry] = frozenset()  # loaded for the stock, and not among its datasets
    part_years: tuple[int, ...] = ()  # whose landings lack months, and were accepted


def edition_data(connection: Connection, definition: Stock, year: int, edition: AnyEdition) -> EditionData:
    stock = definition.key
    datasets, carried = _own(connection, definition, year, edition), _carried(connection, definition, year, edition)
    years = range(edition.data.first_year or 0, edition.last_data_year(year) + 1)
    general, account = {name: rows.clear() for name, rows in datasets.items()}, Account()
    general |= stock_datasets(connection, stock, None, only=datasets_at_large(connection, stock))
    computed = series_versions(connection, stock)["load_id"].to_list()  # these count only if named
    for name in datasets:
        is_computed = pl.col("load_id").is_in(computed)
        shared = account.without(name, general[name].remove(is_computed), pl.lit(edition.data.pinned), "pinned")
        if carried:
            shared = latest(connection, name, shared, carried[name].remove(is_computed))
        if DATASETS[name].has_years and name not in ("quotas", "carry_overs"):
            is_early = pl.col("year") < years.start
            shared = account.without(name, shared, is_early, "before_first_year")
            shared = account.without(name, shared, pl.col("year") >= years.stop, "after_last_year")
            if name != "discards":
                datasets[name] = account.without(name, datasets[name], is_early, "before_first_year")
        if shared.height:
            datasets[name] = over(connection, name, datasets[name], shared, account)
    datasets["abundance_indices"] = with_rescaling(connection, datasets["abundance_indices"])
    if not edition.data.pinned:
        datasets["landings"] = with_official_landings(connection, stock, edition.ownership, datasets["landings"], years)
    if carried:
        datasets["landings"] = with_revisions(datasets["landings"], carried["landings"])
    parts = part_years(connection, datasets["landings"])
    if not edition.data.accept_part_years:
        for short, months in parts.items():
            raise Refusal(
                f"The landings of {short} cover only {months} of its months. Load the year's total for {stock} {year} "
                "or, if that is all there was, set data.accept_part_years = true."
            )
    datasets["abundance_indices"], cpue_tables = with_named_cpue(connection, stock, edition.data, datasets)
    for series in (name for name in (EGGS, SWEPT_AREA) if name in edition.model.indices):
        datasets["abundance_indices"] = with_survey_index(connection, stock, series, edition.data, datasets)
    files = files_of(connection, {load for rows in datasets.values() for load in rows["load_id"]})
    return EditionData(datasets, files, cpue_tables, frozenset(account.entries), tuple(parts))


def _own(connection: Connection, definition: Stock, year: int, edition: AnyEdition) -> dict[str, pl.DataFrame]:
    datasets = stock_datasets(connection, definition.key, year, edition.milestone)
    own_lengths = datasets["length_compositions"]
    # Alone, the earlier lengths complete nothing, and would only change the run's provenance.
    if (source := edition.data.earlier_lengths_from) and own_lengths.height:
        earlier = lengths_of_files(connection, [pin.sha256 for pin in definition.pinned_files(source)])
        earlier = earlier.join(own_lengths, on=["source", "sex", "year"], how="anti", maintain_order="left")
        datasets["length_compositions"] = pl.concat([earlier.drop("sample_size"), own_lengths], how="diagonal")
    return datasets


def _carried(connection: Connection, definition: Stock, year: int, edition: AnyEdition) -> dict[str, pl.DataFrame]:
    """What the edition before had of its own or had carried, less a last year's landings that it only assumed."""
    if not (source := edition.data.carried_from):
        return {}
    earlier = definition.edition(source.year, source.milestone)
    if not comes_before((source.year, earlier.milestone), (year, edition.milestone)):
        raise Refusal(f"data.carried_from of {definition.key} {year} must name an earlier edition. Correct it.")
    datasets = _own(connection, definition, source.year, earlier)
    if before := _carried(connection, definition, source.year, earlier):
        datasets = {name: over(connection, name, rows, before[name]) for name, rows in datasets.items()}
    landings = datasets["landings"]
    if earlier.report.last_landings_assumed:
        landings = landings.filter(pl.col("year") < earlier.last_data_year(source.year))
    if edition.data.landings_are_catches and not earlier.data.landings_are_catches and earlier.data.discard_correction:
        raise Refusal(
            f"{definition.key} {year} sets data.landings_are_catches, but carries landings without their discards "
            f"from {source.year}. Remove that setting, or data.carried_from."
        )
    return datasets | {
        "landings": landings if edition.data.landings_are_catches else as_landings(earlier.data, landings)
    }


def hidden_by_editions(connection: Connection, load: Load) -> list[str]:
    """A note for each edition whose own rows come before some of those loaded for its stock at large."""
    if not load.stock or load.edition is not None:
        return []
    notes = []
    for year, milestone in sorted(
        set(edition_loads(connection, load.stock).select("edition", "milestone").rows()), key=in_time
    ):
        for name, own in stock_datasets(connection, load.stock, year, milestone).items():
            if (given := load.datasets.get(name)) is None or given.is_empty():
                continue
            keys = [key for key in keys_of(name) if key in given.columns]
            hidden = own.join(given.select(keys).cast(own.select(keys).schema), on=keys, how="semi") if keys else own
            if hidden.height:
                when = f" of {spans(hidden['year'])}" if "year" in keys else ""
                notes.append(
                    f"The {milestone} advice for {year} keeps its own {name}{when}. To change them, ingest this with "
                    f"--stock {load.stock} --year {year} --milestone {milestone}"
                )
    return notes


def with_official_landings(
    connection: Connection, stock: str, ownership: Ownership, loaded: pl.DataFrame, years: Container[int]
) -> pl.DataFrame:
    """Adds the stock's part of its species' landings, in those `years` for which none were `loaded`."""
    official = species_landings(connection, ownership.stock.species, ownership.management_unit)
    wanted = [year for year in set(official["year"]) - set(loaded["year"]) if year in years]
    own = own_landings(official.filter(pl.col("year").is_in(wanted)), stock, ownership)
    return pl.concat([loaded, own.drop("stock", "management_unit")], how="diagonal")
