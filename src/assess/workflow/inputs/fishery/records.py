"""A stock's records in the warehouse, whether or not its edition fits them."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from assess.assessment.inputs.model_settings import FLEET
from assess.errors import Refusal
from assess.milestone import MILESTONES
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import ingested_datasets, species_landings, stock_and_species_rows
from assess.workflow.catalogue.own_landings import own_landings, without_aquaculture
from assess.workflow.inputs.edition_inputs import EditionInputs

_YEAR = pl.col("year")
IS_SPECIES = pl.col("stock").is_null()
IS_FLEET_COUNT = (pl.col("source") == FLEET) & (pl.col("unit") != "t")


@dataclass(frozen=True)
class Records:
    connection: Connection
    subject: EditionInputs

    @cached_property
    def loaded(self) -> set[str]:
        return ingested_datasets(self.connection, self.subject.stock.key)

    @property
    def last_year(self) -> int:
        return self.subject.edition.last_data_year(self.subject.year)

    @property
    def is_of_edition(self) -> pl.Expr:
        edition, milestone = self.subject.year, self.subject.edition.milestone
        return pl.col("edition").eq_missing(edition) & pl.col("milestone").eq_missing(milestone)

    def rows(self, dataset: str, even_unplaced: bool = False) -> pl.DataFrame:
        """The stock's, and its part of the species'. `even_unplaced` takes those that name no region or fleet."""
        edition, rule = self.subject.edition, self.subject.edition.landings
        rows = stock_and_species_rows(self.connection, dataset, self.subject.stock.key, edition.stock.species)
        is_own = pl.lit(not (rule.needs_allocation or rule.allocation or rule.management_unit))
        for column, wanted in (("region", rule.regions), ("fleet", rule.fleets)):
            if wanted is not None:
                is_own &= pl.col(column).is_in(wanted).fill_null(even_unplaced)
        return rows.filter(~IS_SPECIES | is_own)

    def nearest(self, rows: pl.DataFrame, *period: str) -> pl.DataFrame:
        """Each period from one scope: the edition, the stock, the species, or else the latest other edition."""
        order = {name: one.order for name, one in MILESTONES.items()}
        in_time = pl.col("edition") * len(order) + pl.col("milestone").replace_strict(order, default=0)
        rank = pl.when(self.is_of_edition).then(0).when(IS_SPECIES).then(2).when(pl.col("edition").is_null()).then(1)
        ranked = rows.with_columns(rank=rank.otherwise(10**6 - in_time))
        return ranked.filter(pl.col("rank") == pl.min("rank").over("year", *period)).drop("rank")

    def landings(self) -> tuple[pl.DataFrame, list[int]]:
        """The stock's part of its species' or else its own; and the years in which that part cannot be told."""
        key, edition = self.subject.stock.key, self.subject.edition
        species = species_landings(self.connection, edition.stock.species, edition.ownership.management_unit)
        parts, unassigned = [], set()
        for rows in species.filter(self.last_year >= _YEAR).partition_by("year"):
            try:
                parts.append(own_landings(rows, key, edition.ownership))
            except Refusal:
                unassigned.add(rows["year"][0])
        own = stock_and_species_rows(self.connection, "stock_landings", key, edition.stock.species)
        # An edition's plain series is the model's catch, which the report shows anyway.
        is_detailed = pl.any_horizontal(pl.col("month", "region", "port", "fleet").is_not_null())
        is_detailed &= not edition.data.landings_are_catches
        own = without_aquaculture(own).filter(pl.col("edition").is_null() | (self.is_of_edition & is_detailed))
        if edition.report.last_landings_assumed:
            assumed = self.subject.data.datasets["landings"].filter(year=self.last_year)
            own = own.join(assumed, on=["year", "load_id"], how="anti", maintain_order="left")
        covered = [year for part in parts for year in part["year"].unique()]
        own = self.nearest(own.filter(self.last_year >= _YEAR, ~_YEAR.is_in(covered)))
        found = pl.concat([own, *parts], how="diagonal_relaxed")
        return found, sorted(unassigned - set(found["year"]))
