"""The figures that a pin records: which tables, as what text, and how nearly they must come out again."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from assess.run import Run
from assess.workflow.catalogue.printed_cells import Rows
from assess.workflow.catalogue.printed_tables import Cell, Index, PrintedTable, Published, Tolerance, cells_of
from assess.workflow.comparison.agreement import ABSOLUTE, RELATIVE
from assess.workflow.comparison.bridge import headline
from assess.workflow.pins.checks import Check, Tables, as_text, checked, recomputed

ADVISED = "advised"
# Each with the columns that name its rows. A table that is not here is not pinned.
KEYS = {
    ADVISED: ["bound", "scenario"],
    "cba": ["strategy", "scenario", "risk"],
    "carry_over": ["deduction"],
    "strategies": ["strategy"],
    "risk_cba": ["recruitment", "limit"],
    "catch_options": ["option"],
    "reference_points": ["name"],
    "status": ["year"],
    "status_probabilities": ["name"],
    "complete_status_probabilities": ["name"],
    "trajectory": ["year"],
    "dynamic_b0": ["year"],
    "outlook": ["recruitment"],
    "projections": ["strategy", "recruitment", "year"],
    "yield_points": ["method", "point"],
}
ALWAYS = (ADVISED, "cba", "status", "trajectory")
# They only repeat a key.
_LEFT_OUT = {"cba": ["recruitment", "deduction"], "catch_options": ["kind", "level"]}
_TOLERANCE = Tolerance(absolute=ABSOLUTE, relative=RELATIVE, reason="Another machine's arithmetic.")


class _Recorded(PrintedTable):
    @property
    def is_recorded(self) -> bool:
        return True


def tables_of(run: Run) -> Tables:
    """With the CBA that is advised, since settings can choose another without moving any table."""
    if advice := run.manifest["settings"].get("advice"):
        cba = run.tables["cba"].filter(strategy=run.manifest["msy_strategy"])
        advised = pl.concat(
            cba.filter(risk=risk).select(pl.lit(bound).alias("bound"), "scenario", "cba_t", "strategy", "risk")
            for bound, risk in zip(("lowest", "highest"), advice["advised_risks"], strict=True)
        )
    else:
        figures = headline(run, run.manifest["year"])
        advised = pl.DataFrame(
            [{"bound": "main", "scenario": "base", **{key: figures[key] for key in ("cba_t", "risk")}}]
        )
    return {**run.tables, ADVISED: advised}


def figure_rows(tables: Tables) -> dict[str, Rows]:
    found = {}
    for name in (one for one in KEYS if one in tables and tables[one].height):
        table = tables[name].drop(_LEFT_OUT.get(name, []), strict=False)
        table = table.with_columns(pl.when(pl.col(pl.Float64).is_finite()).then(pl.col(pl.Float64)))
        keys = KEYS[name]
        others = [column for column in table.columns if column not in keys and table[column].count()]
        found[name] = [[*keys, *others]] + [
            [*("" if row[key] is None else str(row[key]) for key in keys), *(as_text(row[one]) for one in others)]
            for row in table.iter_rows(named=True)
        ]
    return found


def recorded_figures(figures: Mapping[str, Rows], folder: Path) -> Published:
    """Its tolerance is the program's, and no file can widen it."""
    tables, cells = [], []
    for name, keys in KEYS.items():
        if rows := figures.get(name):
            tolerance = dict.fromkeys(rows[0], _TOLERANCE)
            tables.append(_Recorded(name=name, file=f"{name}.csv", results=name, keys=keys, tolerance=tolerance))
            cells += cells_of(tables[-1], rows, folder / "figures" / tables[-1].file)
    return Published(Index(short_citation="its pin", table=[*tables]), cells)


def own_checks(figures: Published, tables: Tables) -> list[Check]:
    """Of a user's figures. One that is not computed differs: it must not pass for want of a value."""
    checks = (checked(cell, recomputed(cell, tables), figures.erratum_for(cell)) for cell in figures.cells)
    found = [replace(one, outcome="differs") if one.outcome == "not recomputed" else one for one in checks]
    return [*found, *_newly_advised(figures, tables)]


def _newly_advised(figures: Published, tables: Tables) -> Iterator[Check]:
    """A deduction that the pin did not have changes the advice, though every pinned cell stays."""
    if cells := [cell for cell in figures.cells if cell.table.is_recorded and cell.table.name == ADVISED]:
        for row in tables[ADVISED].iter_rows(named=True):
            if (keys := {key: row[key] for key in KEYS[ADVISED]}) not in (cell.row for cell in cells):
                yield Check(Cell(cells[0].table, keys, "cba_t", ""), row["cba_t"], "differs")
