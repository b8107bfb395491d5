"""Any cell of a run's tables, named as `table[column=value, ...].column`, with the words of its CSV file."""

import math
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.reporting.page.quantities import Quantity, quantity_in
from assess.run import Run

CELL = re.compile(r"(\w+)\s*\[(.*)\]\s*(?:\.\s*(.*))?")
_CONDITION = re.compile(r"""\s*(\w+)\s*==?\s*(?:"([^"]*)"|'([^']*)'|([^,"']*?))\s*(?:,|$)""")
_MOST_LISTED = 40
Row = Mapping[str, Any]


def cell(run: Run, derived: Mapping[str, pl.DataFrame], name: re.Match[str], place: str) -> Quantity:
    table, selection, column = name.groups("")
    if table not in run.tables:
        raise _unknown(f"{place}: run {run.run_id} has no table '{table}'.", table, sorted(run.tables))
    rows, place = run.tables[table].to_dicts(), f"{place}: {table}"
    conditions, columns = _conditions(selection, place), run.tables[table].columns
    for one in (*(key for key, _ in conditions), column):
        if one not in columns:
            cause = f"has no column '{one}'" if one else f"needs a column, as in {table}[{selection}].COLUMN"
            raise _unknown(f"{place} {cause}.", one, columns)
    years = run.tables["status"]["year"]
    moving = {"year": run.manifest["year"], "first_year": years[0], "last_year": years[-1]}
    chosen = list(range(len(rows)))
    for count, (key, wanted) in enumerate(conditions, 1):
        values = [rows[index][key] for index in chosen]
        if not (chosen := [index for index in chosen if _is(rows[index][key], wanted, moving)]):
            asked = ", ".join("=".join(one) for one in conditions[:count])
            raise _unknown(f"{place} has no row with {asked}.", wanted, map(_as_written, values))
    if len(chosen) != 1:
        raise Refusal(_not_one(place, selection, [rows[index] for index in chosen], column))
    row = rows[chosen[0]]
    if row[column] is None or (isinstance(row[column], float) and not math.isfinite(row[column])):
        why = f" That fit failed: {row['failure']}" if row.get("failure") else ""
        raise Refusal(f"{place}[{selection}].{column} is empty in this run, so name another cell.{why}")
    return quantity_in(run, table, _interval(derived.get(table), rows, chosen[0], column) | row, column)


def _interval(derived: pl.DataFrame | None, rows: list[dict[str, Any]], index: int, column: str) -> dict[str, Any]:
    ends = [f"{column}_lower", f"{column}_upper"]
    if derived is None or derived.height != len(rows) or not set(ends) <= set(derived.columns):
        return {}
    return derived.select(ends).row(index, named=True)


def _conditions(selection: str, place: str) -> list[tuple[str, str]]:
    found, position, selection = [], 0, selection.strip()
    while position < len(selection):
        if not (condition := _CONDITION.match(selection, position)):
            raise Refusal(
                f"{place}: cannot read [{selection}]. Write COLUMN=VALUE, with commas between them and a decimal "
                "point, as in [scenario=base, risk=0.1]."
            )
        found.append((condition[1], condition[2] or condition[3] or condition[4] or ""))
        position = condition.end()
    return found


def _is(value: Any, wanted: str, moving: Mapping[str, int]) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _as_written(value) == wanted
    try:
        return math.isclose(value, float(moving.get(wanted, wanted)), rel_tol=1e-9)
    except ValueError:
        return False


def _as_written(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _not_one(place: str, selection: str, rows: list[dict[str, Any]], column: str) -> str:
    if not rows:
        return f"{place} has no rows in this run, so name another table."
    differing = {key: list(dict.fromkeys(_as_written(row[key]) for row in rows)) for key in rows[0]}
    keys = [key for key, values in differing.items() if len(values) > 1]
    # Keys come before results, so the first that tell the rows apart are the ones to give.
    needed: list[str] = []
    for key in sorted(keys, key=lambda key: key == column):
        if _distinct(rows, [*needed, key]) > _distinct(rows, needed):
            needed.append(key)
    choices = "; ".join(f"{key} ({_listed(differing[key])})" for key in needed) or "nothing, as they are equal"
    return f"{place}[{selection}] matches {len(rows)} rows, and a name takes one. In the brackets, add: {choices}."


def _distinct(rows: Iterable[Row], keys: list[str]) -> int:
    return len({tuple(_as_written(row[key]) for key in keys) for row in rows})


def _unknown(cause: str, name: str, known: Iterable[str]) -> Refusal:
    known = list(dict.fromkeys(known))
    close = get_close_matches(name, known, n=1)
    if known and all(re.fullmatch(r"-?\d+(\.\d+)?", one) for one in (name, *known)):
        close = [min(known, key=lambda one: abs(float(one) - float(name)))]
    guess = f" Did you mean {close[0]}?" if close else ""
    return Refusal(f"{cause}{guess} It has: {_listed(known, 2 * _MOST_LISTED) or 'none'}.")


def _listed(values: list[str], most: int = _MOST_LISTED) -> str:
    shown = [one[:60] or '""' for one in values]
    return ", ".join(shown if len(shown) <= most else [*shown[: most - 1], "…", shown[-1]])
