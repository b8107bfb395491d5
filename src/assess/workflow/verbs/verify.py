"""Recomputed against pinned or published, cell by cell."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import polars as pl

from assess.errors import Refusal
from assess.workflow.catalogue.edition import EggDefinition, fitted_to_lengths
from assess.workflow.catalogue.printed.tables import Cell, published_eggs, published_for
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.pins.checks import Check, Verification, agrees, checked, recomputed
from assess.workflow.pins.folders import find_pins, own_editions
from assess.workflow.pins.verification import unpinned, verify_pins
from assess.workflow.runs.make import fitted_run, tables_from_print
from assess.workflow.runs.parallel import Workers
from assess.workflow.workspace import Workspace

__all__ = ["Check", "Verification", "verifications"]


def verifications(
    workspace: Workspace,
    stock_key: str | None,
    year: int | None,
    milestone: str | None = None,
    only_pins: bool = False,
    worker_count: int = 1,
) -> Iterator[Verification]:
    """The working folder's pins, and then the bundled reports."""
    catalogue = workspace.catalogue
    pins = find_pins(catalogue.own_stocks)
    own = [pin for pin in pins if pin.is_among(stock_key, year, milestone)]
    # A pin of a stock that has lost its definition is a failure of its own.
    keys = [] if (own and only_pins) else [stock_key] if stock_key else catalogue.keys
    stocks = [catalogue.stock(key) for key in keys if key in catalogue.keys or not own]
    asked = " ".join(str(part) for part in (stock_key, year, milestone) if part is not None)
    if only_pins and not own:
        others = f" There are: {', '.join(pin.title for pin in pins)}." if pins else ""
        raise Refusal(
            f"{catalogue.own_stocks} has no pin{f' of {asked}' * bool(asked)} to verify.{others} "
            f"Make one with: assess pin --stock {stock_key or 'STOCK'} --year {year or 'YEAR'}"
        )
    known = [
        (stock.key, advised, one)
        for stock in stocks
        for advised, one in stock.editions
        if published_for(stock, advised, one)
    ]
    chosen = [
        (key, advised, one) for key, advised, one in known if year in (None, advised) and milestone in (None, one)
    ]
    surveyed = [stock for stock in stocks if year is None and milestone is None and published_eggs(stock)]
    if not chosen and not surveyed and not own:
        editions = [*known, *((pin.stock, pin.year, None) for pin in pins if stock_key in (None, pin.stock))]
        available = ", ".join(dict.fromkeys(f"{key} {advised}" for key, advised, _ in editions))
        raise Refusal(
            f"There are no published figures to verify {asked} against, and no pin. There are for: "
            f"{available or 'none of its editions'}. Pin an edition's own with: assess pin"
        )
    yield from verify_pins(workspace, own, Workers(worker_count))
    editions_asked = (one for one in own_editions(catalogue.own_stocks) if one.is_among(stock_key, year, milestone))
    if pins and (without := [one for one in editions_asked if one not in pins]):
        yield unpinned(without)
    yield from (verify(workspace, *edition) for edition in chosen)
    yield from (verify_eggs(workspace, stock) for stock in surveyed)


def verify_eggs(workspace: Workspace, stock: Stock) -> Verification:
    """From the printed inputs alone, whatever has been loaded."""
    from assess.assessment.eggs.assess import assess_eggs
    from assess.workflow.verbs.indices.eggs import read_sources

    definition, published = stock.bundled_only().part(EggDefinition), published_eggs(stock)
    assert published
    with workspace.reading() as connection:
        data = read_sources(connection, stock, definition, with_loads=False).data
    tables = assess_eggs(data, definition.eggs)
    checks = [checked(cell, recomputed(cell, tables), published.erratum_for(cell)) for cell in published.cells]
    return Verification(f"{stock.key}, egg surveys", published, checks, [])


def verify(workspace: Workspace, stock_key: str, year: int, milestone: str | None = None) -> Verification:
    """Stores nothing. A printed estimate is never its own recomputation: only other figures can derive it."""
    subject = EditionInputs.read(workspace, stock_key, year, milestone=milestone)
    if not (published := subject.published):
        raise Refusal(f"There are no published figures to verify {stock_key} {year} against.")
    is_fitted, notes = not subject.missing, []
    if not is_fitted:
        notes.append(f"The model was not fitted, for lack of inputs. Run:{subject.remedy}")
    if subject.uses_pinned_inputs is False:
        notes.append("The ingested files are not the ones that the report was computed from.")
    if changed := subject.changed_settings():
        notes.append(f"Your settings differ from the bundled edition in {', '.join(changed)}.")

    @cache
    def tables(is_derived: bool, discard_rate: float | None) -> Mapping[str, pl.DataFrame]:
        variant = replace(subject, published=replace(published, derives_all=True))
        if discard_rate is not None:
            advice = fitted_to_lengths(subject.edition).advice.model_copy(update={"discard_rate": discard_rate})
            variant = replace(variant, edition=subject.edition.model_copy(update={"advice": advice}))
        if is_fitted:
            return fitted_run(variant).tables
        return tables_from_print(variant) if is_derived else variant.data_tables()

    def check(cell: Cell) -> Check:
        is_derived = cell.table.is_derived and not is_fitted
        erratum = published.erratum_for(cell)
        if erratum and erratum.discard_rate is not None:
            erratum = erratum if agrees(cell, recomputed(cell, tables(is_derived, erratum.discard_rate))) else None
        return checked(cell, recomputed(cell, tables(is_derived, None)), erratum)

    title = f"{stock_key} {year}, {subject.edition.milestone} advice"
    return Verification(title, published, [*map(check, published.cells)], notes)
