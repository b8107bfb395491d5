"""The data that an edition sees: its own and, unless it is pinned, its stock's and the official landings."""

from collections.abc import Container
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.warehouse.database import Connection
from assess.warehouse.datasets import DATASETS
from assess.warehouse.editions import files_of, lengths_of_files, part_years, species_landings, stock_datasets
from assess.warehouse.series import series_versions
from assess.workflow.definitions import Stock
from assess.workflow.editions import AnyEdition
from assess.workflow.identity import Ownership
from assess.workflow.named_series import EGGS, with_egg_index, with_named_cpue
from assess.workflow.own_landings import own_landings


@dataclass(frozen=True)
class EditionData:
    datasets: dict[str, pl.DataFrame]
    files: pl.DataFrame  # load_id, origin, name, sha256
    cpue_tables: dict[str, pl.DataFrame]  # of the standardisation that it names


def edition_data(connection: Connection, definition: Stock, year: int, edition: AnyEdition) -> EditionData:
    stock = definition.key
    datasets = stock_datasets(connection, stock, year, edition.milestone)
    own_lengths = datasets["length_compositions"]
    # Alone, the earlier lengths complete nothing, and would only change the run's provenance.
    if (source := edition.data.earlier_lengths_from) and own_lengths.height:
        earlier = lengths_of_files(connection, [pin.sha256 for pin in definition.pinned_files(source)])
        earlier = earlier.join(own_lengths, on=["source", "sex", "year"], how="anti", maintain_order="left")
        datasets["length_compositions"] = pl.concat([earlier.drop("sample_size"), own_lengths], how="diagonal")
    if not edition.data.pinned:
        years = range(edition.data.first_year or 0, edition.last_data_year(year) + 1)
        computed = series_versions(connection, stock)["load_id"].to_list()  # these count only if named
        for name, shared in stock_datasets(connection, stock, None).items():
            dataset = DATASETS[name]
            shared = shared.filter(~pl.col("load_id").is_in(computed))
            keys = [*(["year"] if dataset.has_years else []), *({"series", "source", "sex"} & set(dataset.listed))]
            if dataset.has_years and name not in ("quotas", "carry_overs"):
                shared = shared.filter(pl.col("year").is_between(years.start, years.stop - 1))
            datasets[name] = pl.concat(
                [datasets[name], shared.join(datasets[name], on=keys, how="anti", maintain_order="left")],
                how="diagonal",
            )
        datasets["landings"] = with_official_landings(connection, stock, edition.ownership, datasets["landings"], years)
    if not edition.data.accept_part_years:
        for short, months in part_years(connection, datasets["landings"]).items():
            raise Refusal(
                f"The landings of {short} cover only {months} of its months. Load the year's total for {stock} {year} "
                "or, if that is all there was, set data.accept_part_years = true."
            )
    datasets["abundance_indices"], cpue_tables = with_named_cpue(connection, stock, edition.data, datasets)
    if EGGS in edition.model.indices:
        datasets["abundance_indices"] = with_egg_index(connection, stock, datasets)
    files = files_of(connection, {load for rows in datasets.values() for load in rows["load_id"]})
    return EditionData(datasets, files, cpue_tables)


def with_official_landings(
    connection: Connection, stock: str, ownership: Ownership, loaded: pl.DataFrame, years: Container[int]
) -> pl.DataFrame:
    """Adds the stock's part of its species' landings, in those `years` for which none were `loaded`."""
    official = species_landings(connection, *ownership.stock.species)
    wanted = [year for year in set(official["year"]) - set(loaded["year"]) if year in years]
    own = own_landings(official.filter(pl.col("year").is_in(wanted)), stock, ownership.landings)
    return pl.concat([loaded, own.drop("stock")], how="diagonal")
