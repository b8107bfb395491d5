"""The verbs that only look: `stocks`, `landings` and `query`."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.reporting.export import export
from assess.warehouse.editions import ingested_editions, part_years, stock_datasets
from assess.warehouse.query import Answer, query_frame, run_query
from assess.workflow.edition_data import edition_data, with_official_landings
from assess.workflow.published import published_for
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Listing:
    stock: str
    year: int | None
    milestone: str
    name: str
    estimates: str


def list_editions(workspace: Workspace) -> list[Listing]:
    with workspace.reading() as connection:
        ingested = ingested_editions(connection)
    listings = []
    for stock in map(workspace.catalogue.stock, workspace.catalogue.keys):
        if not stock.years:
            listings.append(Listing(stock.key, None, "", "", "no editions yet"))
        for year in stock.years:
            edition = stock.edition(year)
            if (stock.key, year) in ingested:
                estimates = "fitted (inputs loaded)"
            else:
                estimates = "published (no inputs)" if published_for(stock, year) else "none (no inputs)"
            name = ", ".join(filter(None, (edition.stock.name, edition.stock.unit)))
            listings.append(Listing(stock.key, year, edition.milestone, name, estimates))
    return listings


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


def landings(workspace: Workspace, stock_key: str, year: int | None = None, as_of: str | None = None) -> pl.DataFrame:
    """The stock's landings by year or, with `year`, those that its edition would be fitted to."""
    stock = workspace.catalogue.stock(stock_key)
    edition = stock.edition(year) if year is not None else None
    with workspace.reading(as_of) as connection:
        if edition and year is not None:
            rows = edition_data(connection, stock_key, year, edition).datasets["landings"]
        else:
            loaded = stock_datasets(connection, stock_key, None)["landings"]
            rows = with_official_landings(connection, stock_key, stock.ownership(), loaded, range(10_000))
        months = part_years(connection, rows)
    loads = pl.col("load_id").unique().sort().cast(pl.String).str.join(" ")
    totals = rows.group_by("year").agg(tonnes=pl.sum("tonnes").round(6), loads=loads).sort("year")
    return totals.insert_column(
        2, pl.col("year").replace_strict(months, default=12, return_dtype=pl.Int32).alias("months")
    )
