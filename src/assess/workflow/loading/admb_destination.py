"""Which edition ADMB's files belong to, and the checks that they are not another stock's."""

from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES
from assess.readers.admb.inputs import AdmbInputs
from assess.readers.admb.outputs import AdmbOutputs
from assess.workflow.catalogue.edition import Edition
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.catalogue.toml_layers import flatten


def destination_of(
    catalogue: Catalogue,
    stock_key: str | None,
    year: int | None,
    asked: str | None,
    last_data_year: int,
    is_new: bool = False,
) -> tuple[Stock, int, str]:
    """The stock, year and milestone of ADMB files. A year gains its second milestone only when that is asked for."""
    if stock_key is None or year is None:
        raise Refusal(
            "ADMB files do not say which stock and edition they belong to. "
            f"Add --stock {stock_key or 'NAME'} --year {year or last_data_year + 1}."
        )
    stock = Stock(stock_key, []) if is_new else catalogue.stock(stock_key)
    if ("model.kind", "age_production") in (
        item for layer in stock.definition_layers() for item in flatten(layer.values)
    ):
        raise Refusal(f"{stock.key} has a production model, which ADMB's files are not of. Check --stock.")
    possible = [name for name, one in MILESTONES.items() if one.last_data_year(year) == last_data_year]
    if not possible:
        raise Refusal(
            f"The data end in {last_data_year}, so they cannot give the advice for {year}. "
            f"--year is the year advised: use --year {last_data_year + FIRST.data_lag}."
        )
    expected = [asked] if asked else list(stock.edition_files(year))
    suited = [name for name in possible if name in expected]
    if expected and not suited:
        wanted = MILESTONES[expected[0]]
        raise Refusal(
            f"The data end in {last_data_year}, but the {wanted.name} advice for {year} needs data to "
            f"{wanted.last_data_year(year)}. --year is the year advised: use --year {last_data_year + wanted.data_lag} "
            f"or, if this is the {possible[0]} advice for {year}, --milestone {possible[0]}."
        )
    return stock, year, suited[-1] if suited else possible[0]


def check_sexes(stock: Stock, sexes: list[str], files: AdmbInputs | AdmbOutputs) -> None:
    has_two_sexes, is_input = files.has_two_sexes, isinstance(files, AdmbInputs)
    if isinstance(files, AdmbInputs) and not has_two_sexes and files.datasets["length_compositions"].is_empty():
        return
    if sexes and has_two_sexes != (len(sexes) == 2):
        theirs, ours = ("two sexes", "one") if has_two_sexes else ("one sex", "two")
        other = ", or start another stock from them with assess new --from" * is_input
        raise Refusal(
            f"These files are of a model with {theirs}, but that of {stock.key} has {ours}. Check --stock{other}."
        )


def check_not_another_units(catalogue: Catalogue, stock: Stock, edition: Edition, first_year: int) -> None:
    """Two units' files look alike, and one unit's data would give the other a wrong quota."""
    if edition.data.first_year in (None, first_year):
        return
    for other in (catalogue.stock(key) for key in catalogue.keys if key != stock.key):
        settings = dict(item for layer in other.definition_layers() for item in flatten(layer.values))
        if (settings.get("stock.name"), settings.get("data.first_year")) == (edition.stock.name, first_year):
            raise Refusal(
                f"These data begin in {first_year}, as those of {other.key} do; those of {stock.key} begin in "
                f"{edition.data.first_year}. Use --stock {other.key} or, if they are right, change data.first_year."
            )
