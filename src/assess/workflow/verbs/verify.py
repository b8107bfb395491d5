"""Recomputed against published, cell by cell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import polars as pl

from assess.errors import Refusal
from assess.workflow.catalogue.edition import EggDefinition, fitted_to_lengths
from assess.workflow.catalogue.printed_tables import Cell, Erratum, Published, published_eggs, published_for
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.make import fitted_run, tables_from_print
from assess.workflow.workspace import Workspace

Outcome = Literal["agrees", "erratum", "differs", "not recomputed"]


@dataclass(frozen=True)
class Check:
    cell: Cell
    recomputed: float | None
    outcome: Outcome
    erratum: Erratum | None = None

    @property
    def gap(self) -> float | None:
        """The difference, as a share of the one allowed."""
        return None if self.recomputed is None else abs(self.recomputed - self.cell.value) / self.cell.allowed_gap


@dataclass(frozen=True)
class Verification:
    title: str
    published: Published
    checks: list[Check]
    notes: list[str]

    @property
    def failed(self) -> bool:
        return any(check.outcome == "differs" for check in self.checks)


def verifications(
    workspace: Workspace, stock_key: str | None, year: int | None, milestone: str | None = None
) -> Iterator[Verification]:
    catalogue = workspace.catalogue
    stocks = [catalogue.stock(key) for key in ([stock_key] if stock_key else catalogue.keys)]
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
    if not chosen and not surveyed:
        available = ", ".join(dict.fromkeys(f"{key} {advised}" for key, advised, _ in known)) or "none of its editions"
        asked = " ".join(str(part) for part in (stock_key, year, milestone) if part is not None)
        raise Refusal(f"There are no published figures to verify {asked} against. There are for: {available}.")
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
    checks = [_checked(cell, _recomputed(cell, tables), published.erratum_for(cell)) for cell in published.cells]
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
            erratum = erratum if _agrees(cell, _recomputed(cell, tables(is_derived, erratum.discard_rate))) else None
        return _checked(cell, _recomputed(cell, tables(is_derived, None)), erratum)

    title = f"{stock_key} {year}, {subject.edition.milestone} advice"
    return Verification(title, published, [*map(check, published.cells)], notes)


def _checked(cell: Cell, recomputed: float | None, erratum: Erratum | None) -> Check:
    if recomputed is None:
        return Check(cell, None, "not recomputed")
    if _agrees(cell, recomputed):
        return Check(cell, recomputed, "agrees")
    return Check(cell, recomputed, "erratum" if erratum else "differs", erratum)


def _recomputed(cell: Cell, tables: Mapping[str, pl.DataFrame]) -> float | None:
    table = tables.get(cell.table.results)
    keys = [pl.col(name).eq_missing(value) for name, value in cell.true_row.items()]
    rows = [] if table is None else table.filter(keys).to_dicts()
    if not rows or (value := rows[0].get(cell.quantity)) is None:
        return None
    return cell.as_printed(max(0.0, value + cell.z * rows[0][f"{cell.quantity}_sd"]) if cell.z else value)


def _agrees(cell: Cell, recomputed: float | None) -> bool:
    return recomputed is not None and abs(recomputed - cell.value) <= cell.allowed_gap
