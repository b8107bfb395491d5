"""The verb `stocks`: every edition, and the estimates that it has."""

from dataclasses import dataclass

from assess.errors import Refusal
from assess.milestone import in_time
from assess.warehouse.database import Connection
from assess.workflow.catalogue.printed.tables import published_eggs
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.edition_inputs import EditionInputs, imported_editions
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
            editions = sorted({*stock.editions, *imported_editions(connection, stock)}, key=in_time)
            if not editions:
                state = "egg surveys (assess eggs)" if published_eggs(stock) else "no editions yet"
                listings.append(Listing(stock.key, None, "", "", state))
            listings += [_listing(connection, stock, year, milestone) for year, milestone in editions]
    return listings


def _listing(connection: Connection, stock: Stock, year: int, milestone: str) -> Listing:
    try:
        subject = EditionInputs.of(connection, stock, year, milestone)
    except Refusal as refusal:
        return Listing(stock.key, year, milestone, "", f"none ({refusal})")
    name = ", ".join(filter(None, (subject.edition.stock.name, subject.edition.stock.unit)))
    return Listing(stock.key, year, milestone, name, _ESTIMATES[subject.default_estimates])
