"""Which stocks the landings of some loads count for."""

from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.milestone import FIRST
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import species_landings, stock_datasets
from assess.workflow.catalogue.own_landings import own_landings
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.inputs.datasets import edition_data


@dataclass(frozen=True)
class NextStep:
    """The edition that some landings would enter, and what it would do with each of their years."""

    flags: str
    exists: bool
    taken: list[int]
    hidden: list[int]  # it has the stock's own series for these
    too_early: list[int]


@dataclass(frozen=True)
class Gain:
    stock: str
    is_own: bool  # the working folder has files of it
    years: list[int]
    tonnes: float
    next_step: NextStep | None = None
    obstacle: str | None = None  # why none count


def landings_gained(connection: Connection, catalogue: Catalogue, load_ids: set[int]) -> list[Gain]:
    """Of each stock that takes some, or that is of their species and cannot."""
    gains = []
    for key in catalogue.keys:
        is_own, rows = (catalogue.own_stocks / key).is_dir(), pl.DataFrame()
        try:
            stock = catalogue.stock(key)
            ownership = stock.ownership()
            rows = species_landings(connection, ownership.stock.species, ownership.management_unit, load_ids)
            own = own_landings(rows, key, ownership).drop_nulls("tonnes")
        except Refusal as refusal:
            gains += [Gain(key, is_own, [], 0.0, obstacle=str(refusal))] * (is_own or bool(rows.height))
            continue
        if years := sorted(set(own["year"])):
            gains.append(Gain(key, is_own, years, own.select(pl.sum("tonnes")).item(), _next(connection, stock, years)))
        elif rows["tonnes"].count():
            obstacle = "They are from aquaculture, or from regions or fleets that its landings settings leave out."
            gains.append(Gain(key, is_own, [], 0.0, obstacle=obstacle))
    return gains


def _next(connection: Connection, stock: Stock, years: list[int]) -> NextStep | None:
    """The latest edition or, if it is pinned or ends before them, the one that `assess new` would start from it."""
    if not stock.years:
        return None
    latest = stock.years[-1]
    try:
        edition = stock.edition(latest)
        # As if pinned, it has only its own series and what it carries.
        alone = edition.data.model_copy(update={"pinned": True, "accept_part_years": True, "standardised_cpue": None})
        data = edition_data(connection, stock, latest, edition.model_copy(update={"data": alone}))
    except Refusal:
        return None  # the load is sound, and a command on that edition will say what is wrong with it
    held, last = set(data.datasets["landings"]["year"]), edition.last_data_year(latest)
    first = min(held) if held and edition.data.pinned else edition.data.first_year or 0
    exists = not edition.data.pinned and last >= years[-1]
    if not exists and edition.report.last_landings_assumed:
        held.discard(last)
    held |= set(stock_datasets(connection, stock.key, None)["landings"]["year"])
    return NextStep(
        stock.flags(latest if exists else max(latest + 1, years[-1] + FIRST.data_lag)),
        exists,
        taken=[year for year in years if year >= first and year not in held],
        hidden=[year for year in years if year >= first and year in held],
        too_early=[year for year in years if year < first],
    )
