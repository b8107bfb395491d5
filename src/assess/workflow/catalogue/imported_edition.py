"""The edition under which ADMB's own results are read."""

from assess.milestone import MILESTONES
from assess.workflow.catalogue.edition import Edition, fitted_to_lengths
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.toml_layers import Layer


def edition_for_import(stock: Stock, year: int, milestone: str) -> Edition:
    """Results need no edition of their own. One written now would outlast the controls that should define it."""
    if milestone in stock.edition_files(year):
        return fitted_to_lengths(stock.edition(year, milestone))
    edition = fitted_to_lengths(stock.edition_from(milestone, [Layer(stock.key, {"data": {"pinned": True}})]))
    assumed = {"last_landings_assumed": assumes_last_landings(milestone, len(edition.model.sexes) > 1)}
    return edition.model_copy(update={"report": edition.report.model_copy(update=assumed)})


def assumes_last_landings(milestone: str, has_two_sexes: bool) -> bool:
    """A revision is made within its last year, and the one-sex program's initial advice in September of it."""
    return MILESTONES[milestone].refishes or not has_two_sexes
