"""The unit, country, species and period that a table was taken to have, and where each came from."""

import polars as pl

from assess.proportions import PROPORTION
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.titles.context import FLAG, STOCK, Context

_NAMED_SPECIES = 3
_STATED = ("unit", "length_unit", "country", "species", "year", "date")


def what_was_taken(header: Header, context: Context, written: pl.DataFrame, rows: pl.DataFrame) -> list[str]:
    """`written` are the rows before, and `rows` after, their change to our units."""
    countries = ", ".join(sorted(rows["country"].drop_nulls().unique()))
    by_region = "by its regions" if "region" in rows.columns and rows["region"].count() else "assumed"
    parts = [
        f"Unit: {_units(header, context, written, rows)}.",
        f"Country: {countries} ({_origin(header, context, 'country') or by_region}).",
        f"Species: {_species(rows)} ({_origin(header, context, 'species', 'species_code', 'ifop_species_code')}).",
    ]
    if "year" in rows.columns:
        span = " to ".join(map(str, dict.fromkeys([rows["year"].min(), rows["year"].max()])))
        parts.append(f"Period: {span} ({_origin(header, context, 'year', 'date', 'landed_at')}).")
    others = [
        f"{name} {said.value} ({said.origin})"
        for name, said in context.values.items()
        if name not in _STATED and said.origin not in (FLAG, STOCK)
    ]
    return [" ".join(parts), *[f"Throughout: {'; '.join(others)}."] * bool(others)]


def _origin(header: Header, context: Context, *names: str) -> str | None:
    for name in names:
        if letter := header.columns.get(name):
            return f"column {letter}" if letter.isupper() else "headings"
        if name == header.across or name in header.above:
            return "header"
        if name in context.values:
            return context.values[name].origin
    return None


def _species(rows: pl.DataFrame) -> str:
    names = rows["species"] if rows["species"].count() or "species_code" not in rows.columns else rows["species_code"]
    distinct = sorted(map(str, names.drop_nulls().unique()))
    return ", ".join(distinct) if len(distinct) <= _NAMED_SPECIES else f"{len(distinct):,} names"


def _units(header: Header, context: Context, written: pl.DataFrame, rows: pl.DataFrame) -> str:
    measure = next(name for name in header.kind.measures if name in written.columns)
    said = _unit(header, context, written, measure, "unit")
    said = "proportion" if "unit" in rows.columns and rows["unit"].eq_missing(PROPORTION).all() else said
    if "length_mm" in written.columns:
        said += f", lengths in {_unit(header, context, written, 'length_mm', 'length_unit')}"
    return said


def _unit(header: Header, context: Context, written: pl.DataFrame, name: str, column: str) -> str:
    if column in written.columns and written[column].count():
        listed = ", ".join(sorted(written[column].drop_nulls().unique())[:5])
        listed += ", or as written" * bool(written[column].null_count() and name == "value")
        return f"{listed} ({_origin(header, context, column) or 'header'})"
    if name in header.units:
        return f"{header.units[name]} (header)"
    if name in context.units:
        return f"{context.units[name].value} ({context.units[name].origin})"
    one = header.kind.field(name)
    # An index may be in any unit.
    return f"{next(iter(one.units))} (assumed)" if one and one.units and name != "value" else "as written"
