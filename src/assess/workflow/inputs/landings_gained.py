"""Which stocks the landings of some loads count for."""

from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.milestone import FIRST
from assess.warehouse.database import Connection
from assess.warehouse.edition_data import species_landings
from assess.workflow.catalogue.own_landings import own_landings
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.stock_folders import Catalogue


@dataclass(frozen=True)
class Gain:
    stock: str
    is_own: bool  # the working folder has files of it
    years: list[int]
    tonnes: float
    next_command: str | None = None
    obstacle: str | None = None  # why none count


def landings_gained(connection: Connection, catalogue: Catalogue, load_ids: set[int]) -> list[Gain]:
    """A bundled stock that cannot take them is left out, until the user works on it."""
    gains = []
    for key in catalogue.keys:
        is_own = (catalogue.own_stocks / key).is_dir()
        try:
            stock = catalogue.stock(key)
            ownership = stock.ownership()
            rows = species_landings(connection, *ownership.stock.species, load_ids)
            if (own := own_landings(rows, key, ownership.landings).drop_nulls("tonnes")).height:
                years = sorted(set(own["year"]))
                gains.append(Gain(key, is_own, years, own.select(pl.sum("tonnes")).item(), _next(stock, years[-1])))
        except Refusal as refusal:
            gains += [Gain(key, is_own, [], 0.0, obstacle=str(refusal))] * is_own
    return gains


def _next(stock: Stock, last_year: int) -> str | None:
    """The report that these landings enter or, if there is none yet, the edition that would take them."""
    if not stock.years:
        return None
    latest = stock.years[-1]
    if not stock.edition(latest).data.pinned and latest >= last_year:
        return f"assess report {stock.flags(latest)}"
    return f"assess new {stock.flags(max(latest + 1, last_year + FIRST.data_lag))}"
