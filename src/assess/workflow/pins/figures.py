"""The figures that a pin records: which tables, as what text, and how nearly they must come out again."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

import polars as pl

from assess.assessment.summaries.advice import advice_summaries
from assess.run import Run
from assess.workflow.catalogue.printed.cells import Rows
from assess.workflow.catalogue.printed.tables import Cell, Index, PrintedTable, Published, Tolerance, cells_of
from assess.workflow.comparison.agreement import ABSOLUTE, RELATIVE
from assess.workflow.comparison.bridge import headline
from assess.workflow.pins.checks import Check, Tables, as_text, checked, recomputed

HEADLINE, ADVISED = "headline", "advised"
# Each with the columns that name its rows. A table that is not here is not pinned.
KEYS: dict[str, list[str]] = {
    HEADLINE: [],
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
    return {**run.tables, ADVISED: advised, HEADLINE: _first_page(run)}


def _first_page(run: Run) -> pl.DataFrame:
    """What a report opens with. Settings choose it from the tables, and a country brings its legal range."""
    row, summaries = asdict(run.headline), advice_summaries(run.tables, run.manifest)
    is_preliminary = run.manifest["settings"].get("advice", {}).get("last_year_is_preliminary")
    complete = run.tables["status"].row(-2 if is_preliminary else -1, named=True)
    row |= {f"status_{name}": complete.get(name) for name in ("year", "zone", "overfishing")}
    if "cascade" in summaries:
        advised = summaries["cascade"].filter("is_headline").row(0, named=True)
        row |= {name: advised[name] for name in ("legal_minimum_low_t", "legal_minimum_high_t")}
        row["after_deductions_t"] = summaries["cascade"]["high_t"][-1]
    if "decided" in summaries:
        row["decided_t"] = summaries["decided"]["high_t"].item()
    return pl.DataFrame([row])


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
    return [replace(one, outcome="differs") if one.outcome == "not recomputed" else one for one in checks]


def added_checks(figures: Published, tables: Tables) -> list[Check]:
    """Of the run's cells that `figures` lack: a new table, row or column, or a cell that was empty."""

    def place(cell: Cell) -> tuple[object, ...]:
        return cell.table.name, *cell.row.values(), cell.column

    known = set(map(place, figures.cells))
    added = (cell for cell in recorded_figures(figure_rows(tables), Path()).cells if place(cell) not in known)
    return [Check(replace(cell, text=""), cell.text, "differs") for cell in added]


def with_tables_of(checks: list[Check], figures: Published) -> Published:
    tables = {table.name: table for table in (*figures.index.table, *(one.cell.table for one in checks))}
    return replace(figures, index=figures.index.model_copy(update={"table": [*tables.values()]}))
