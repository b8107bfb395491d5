"""The verbs that only look: `stocks` and `query`."""

from dataclasses import dataclass

from assess.warehouse.editions import ingested_editions
from assess.warehouse.query import Answer, run_query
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


def query(workspace: Workspace, sql: str) -> Answer:
    with workspace.reading() as connection:
        return run_query(connection, sql)
