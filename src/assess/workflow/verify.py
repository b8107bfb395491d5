"""Recomputed against published, cell by cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

from assess.errors import Refusal
from assess.workflow.published import Cell, Erratum, Published, published_for
from assess.workflow.runs import Assessable, fitted_run
from assess.workflow.workspace import Workspace

Outcome = Literal["agrees", "erratum", "differs", "not recomputed"]


@dataclass(frozen=True)
class Check:
    cell: Cell
    recomputed: float | None
    outcome: Outcome
    erratum: Erratum | None = None

    @property
    def digits_off(self) -> float | None:
        """The difference, in units of the last printed digit."""
        return None if self.recomputed is None else abs(self.recomputed - self.cell.value) / self.cell.last_digit


@dataclass(frozen=True)
class Verification:
    stock: str
    year: int
    published: Published
    checks: list[Check]
    notes: list[str]

    @property
    def failed(self) -> bool:
        return any(check.outcome == "differs" for check in self.checks)


def editions_to_verify(workspace: Workspace, stock_key: str | None, year: int | None) -> list[tuple[str, int]]:
    catalogue = workspace.catalogue
    stocks = [catalogue.stock(key) for key in ([stock_key] if stock_key else catalogue.keys)]
    known = [(stock.key, advised) for stock in stocks for advised in stock.years if published_for(stock, advised)]
    chosen = [(key, advised) for key, advised in known if year in (None, advised)]
    if not chosen:
        available = ", ".join(f"{key} {advised}" for key, advised in known) or "none of its editions"
        asked = " ".join(str(part) for part in (stock_key, year) if part is not None)
        raise Refusal(f"There are no published figures to verify {asked} against. There are for: {available}.")
    return chosen


def verify(workspace: Workspace, stock_key: str, year: int) -> Verification:
    """Stores nothing. Only a fit or the printed inputs count as recomputing, never the published estimates."""
    subject = Assessable.read(workspace, stock_key, year)
    if not subject.published:
        raise Refusal(f"There are no published figures to verify {stock_key} {year} against.")
    notes = []
    if subject.missing:
        tables: Mapping[str, pl.DataFrame] = subject.data_tables()
        notes.append(f"The model was not fitted, for lack of inputs. Run: {subject.stock.command_for_inputs(year)}")
    else:
        tables = fitted_run(subject).tables
    if subject.uses_pinned_inputs is False:
        notes.append("The ingested files are not the ones that the report was computed from.")
    if changed := subject.changed_settings():
        notes.append(f"Your settings differ from the bundled edition in {', '.join(changed)}.")
    checks = [_check(cell, tables, subject.published) for cell in subject.published.cells]
    return Verification(stock_key, year, subject.published, checks, notes)


def _check(cell: Cell, tables: Mapping[str, pl.DataFrame], published: Published) -> Check:
    table = tables.get(cell.table.results)
    rows = [] if table is None else table.filter(**cell.true_row).to_dicts()
    if not rows or rows[0][cell.quantity] is None:
        return Check(cell, None, "not recomputed")
    recomputed = rows[0][cell.quantity]
    if cell.z:
        recomputed = max(0.0, recomputed + cell.z * rows[0][f"{cell.quantity}_sd"])
    if abs(recomputed - cell.value) <= cell.last_digit:
        return Check(cell, recomputed, "agrees")
    erratum = published.erratum_for(cell)
    return Check(cell, recomputed, "erratum" if erratum else "differs", erratum)
