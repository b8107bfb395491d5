"""The verb `landings`: a stock's own, by year."""

import polars as pl

from assess.warehouse.edition_data import part_years, stock_datasets
from assess.workflow.inputs.datasets import edition_data, with_official_landings
from assess.workflow.workspace import Workspace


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
