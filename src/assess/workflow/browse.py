"""The verbs that only look: `stocks`, `landings` and `query`."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.reporting.export import export
from assess.warehouse.database import Connection
from assess.warehouse.editions import part_years, stock_datasets
from assess.warehouse.query import Answer, query_frame, run_query
from assess.workflow.assessable import Assessable, imported_editions
from assess.workflow.definitions import Stock
from assess.workflow.edition_data import edition_data, with_official_landings
from assess.workflow.published import published_eggs
from assess.workflow.workspace import Workspace

_ESTIMATES = {
    "fitted": "fitted (inputs loaded)",
    "imported": "imported (ADMB's results loaded)",
    "published": "published (no inputs)",
    None: "none (no inputs)",
}


@dataclass(frozen=True)
class Listing:
    stock: str
    year: int | None
    milestone: str
    name: str
    estimates: str


def list_editions(workspace: Workspace) -> list[Listing]:
    listings = []
    with workspace.reading() as connection:
        for stock in map(workspace.catalogue.stock, workspace.catalogue.keys):
            editions = sorted({*stock.editions, *imported_editions(connection, stock)})
            if not editions:
                state = "egg surveys (assess eggs)" if published_eggs(stock) else "no editions yet"
                listings.append(Listing(stock.key, None, "", "", state))
            listings += [_listing(connection, stock, year, milestone) for year, milestone in editions]
    return listings


def _listing(connection: Connection, stock: Stock, year: int, milestone: str) -> Listing:
    try:
        subject = Assessable.of(connection, stock, year, milestone)
    except Refusal as refusal:
        return Listing(stock.key, year, milestone, "", f"none ({refusal})")
    name = ", ".join(filter(None, (subject.edition.stock.name, subject.edition.stock.unit)))
    return Listing(stock.key, year, milestone, name, _ESTIMATES[subject.default_estimates])


def query(workspace: Workspace, sql: str, as_of: str | None = None) -> Answer:
    with workspace.reading(as_of) as connection:
        return run_query(connection, sql)


def export_query(workspace: Workspace, sql: str, path: Path, file_format: str, as_of: str | None = None) -> int:
    """Returns the number of rows written."""
    if path.resolve().name.startswith(workspace.warehouse.name):
        raise Refusal(f"{path} is the name of a warehouse. Choose another --out.")
    with workspace.reading(as_of) as connection:
        rows = query_frame(connection, sql)
    export(rows, path, file_format)
    return rows.height


def landings(
    workspace: Workspace,
    stock_key: str,
    year: int | None = None,
    as_of: str | None = None,
    milestone: str | None = None,
) -> pl.DataFrame:
    """The stock's landings by year or, with `year`, those that its edition would be fitted to."""
    stock = workspace.catalogue.stock(stock_key)
    edition = stock.edition(year, milestone) if year is not None else None
    with workspace.reading(as_of) as connection:
        if edition and year is not None:
            rows = edition_data(connection, stock, year, edition).datasets["landings"]
        else:
            loaded = stock_datasets(connection, stock_key, None)["landings"]
            rows = with_official_landings(connection, stock_key, stock.ownership(), loaded, range(10_000))
        months = part_years(connection, rows)
    loads = pl.col("load_id").unique().sort().cast(pl.String).str.join(" ")
    totals = rows.group_by("year").agg(tonnes=pl.sum("tonnes").round(6), loads=loads).sort("year")
    return totals.insert_column(
        2, pl.col("year").replace_strict(months, default=12, return_dtype=pl.Int32).alias("months")
    )
