"""A figure set against the run's, whether it was printed in a report or recorded by `assess pin`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import polars as pl

from assess.workflow.catalogue.printed.tables import Cell, Erratum, Index, Published

Outcome = Literal["agrees", "erratum", "differs", "not recomputed"]
Tables = Mapping[str, pl.DataFrame]
Figure = float | str  # a status has words too
_SHOWN_OF_A_TABLE = 2


@dataclass(frozen=True)
class Check:
    cell: Cell
    recomputed: Figure | None
    outcome: Outcome
    erratum: Erratum | None = None

    @property
    def gap(self) -> float | None:
        """The difference, as a share of the one allowed."""
        if self.recomputed is None or isinstance(self.recomputed, str) or not _is_number(self.cell.text):
            return None
        gap = abs(self.recomputed - self.cell.value)
        return gap and gap / (self.cell.allowed_gap or gap)

    @property
    def place(self) -> str:
        cell = self.cell
        return ", ".join(str(part) for part in (cell.table.name, *cell.row.values(), cell.column) if part)

    @property
    def comparison(self) -> str:
        cell, now = self.cell, self.recomputed
        if isinstance(now, float) and cell.table.is_recorded:
            now = as_text(now)
        elif isinstance(now, float):
            now = f"{now:.{len(cell.text.partition('.')[2]) + 1}f}"
        then = f"{'pinned' if cell.table.is_recorded else 'printed'} {cell.text or 'nothing'}"
        return f"{then}, and no longer computed" if now is None else f"{then}, recomputed {now}"


@dataclass(frozen=True)
class Verification:
    title: str
    published: Published
    checks: list[Check]
    notes: list[str]
    problems: list[str] = field(default_factory=list)  # each fails it, whatever its cells do
    changes: list[str] = field(default_factory=list)  # since the pin: in the data, the settings and the programs
    unused_errata: list[Erratum] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return ", against ".join(filter(None, (self.title, self.published.index.short_citation)))

    @property
    def failed(self) -> bool:
        return bool(self.problems) or any(check.outcome == "differs" for check in self.checks)

    def differences(self) -> list[str]:
        """One change moves hundreds of recorded cells, so of those each table shows its first few."""
        by_table: dict[str, list[Check]] = {}
        for check in self.checks:
            if check.outcome == "differs":
                by_table.setdefault(check.cell.table.name, []).append(check)
        lines = []
        for name, checks in by_table.items():
            shown = checks[:_SHOWN_OF_A_TABLE] if checks[0].cell.table.is_recorded else checks
            lines += [f"{check.place}: {check.comparison}" for check in shown]
            lines += [f"{name}: {len(checks) - len(shown)} more"] * (len(checks) > len(shown))
        return lines

    def failures(self) -> list[str]:
        return [*self.problems, *self.changes, *self.differences()] if self.failed else []


def no_figures(against: str = "") -> Published:
    return Published(Index(short_citation=against, table=[]), [])


def as_text(value: Any) -> str:
    """Six digits: rounding takes a twentieth of the tolerance, and hides most of what machines differ in."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{round(float(f'{value:.6g}'), 8) + 0.0:.15g}"
    return "" if value is None else str(value)


def checked(cell: Cell, figure: Figure | None, erratum: Erratum | None) -> Check:
    if figure is None:
        return Check(cell, None, "not recomputed")
    if agrees(cell, figure):
        return Check(cell, figure, "agrees")
    return Check(cell, figure, "erratum" if erratum else "differs", erratum)


def matching_rows(cell: Cell, tables: Tables) -> list[dict[str, Any]]:
    table, keys = tables.get(cell.table.results), cell.true_row
    if table is None or not set(keys) <= set(table.columns):
        return []
    return [row for row in table.iter_rows(named=True) if all(row[name] == value for name, value in keys.items())]


def recomputed(cell: Cell, tables: Tables) -> Figure | None:
    rows = matching_rows(cell, tables)
    if not rows or (value := rows[0].get(cell.quantity)) is None:
        return None
    if isinstance(value, str | bool):
        return as_text(value)
    if not cell.z:
        return cell.as_printed(value)
    sd = rows[0].get(f"{cell.quantity}_sd")
    return None if sd is None else cell.as_printed(max(0.0, value + cell.z * sd))


def agrees(cell: Cell, figure: Figure | None) -> bool:
    if isinstance(figure, str):
        return figure == cell.text
    return figure is not None and _is_number(cell.text) and abs(figure - cell.value) <= cell.allowed_gap


def _is_number(text: str) -> bool:
    try:
        return abs(float(text)) < float("inf")
    except ValueError:
        return False
