"""Words that stand alone among a table's rows, and head those below them."""

from collections.abc import Callable, Mapping

import polars as pl

from assess.readers.sheets.dates import MONTHS
from assess.readers.sheets.sheet import Sheet, visible
from assess.readers.tables.grid.columns import GROUP, REMARK, Header
from assess.readers.tables.wording import fields_in
from assess.species.mentions import is_species
from assess.vocabulary import key_of, known_fleet, known_region

_MOST_HEADINGS = 500
_LONGEST_HEADING = 60


def with_headings_read(
    sheet: Sheet, header: Header, marked: pl.DataFrame, stated: Mapping[str, str]
) -> tuple[pl.DataFrame, list[str]]:
    """Without those that are understood. If they give a field, the rows and the header get a column for it."""
    is_data = ~pl.any_horizontal("is_header", "is_total", "is_note")
    among = marked.filter("is_note", ~pl.col("is_total"), pl.col("line") < pl.col("line").filter(is_data).max())
    if not 0 < among.height <= _MOST_HEADINGS:
        return marked, []
    among = among.select("line", text=pl.coalesce(sheet.letters)).filter(~pl.col("text").str.contains(REMARK))
    texts = {line: visible(text) for line, text in among.rows()}
    groups = among.filter(pl.col("text").str.contains(GROUP))["line"].to_list()
    may_be_empty = bool(header.wide or sheet.name)
    empty = [line for line, text in texts.items() if may_be_empty and _is_a_label(header, text)]
    said = {line: fields_in(text[:_LONGEST_HEADING]) for line, text in texts.items() if line not in groups + empty}
    notes = [f"Left out as having no values: {sheet.rows_named(empty)}."] * bool(empty)
    free = {name for fields in said.values() for name in fields if header.kind.field(name) and name not in header.given}
    understood = groups + empty
    for name in sorted(free) if all(free & set(fields) for fields in said.values()) else []:
        values = {line: min(fields[name]) for line, fields in said.items() if len(fields.get(name, ())) == 1}
        column = pl.col("line").replace_strict(values, default=None, return_dtype=pl.String).forward_fill()
        headed = marked.with_columns(column.fill_null(pl.lit(stated.get(name), pl.String)).alias(f"of {name}"))
        if not headed.filter(is_data)[f"of {name}"].null_count():
            marked, header.columns[name] = headed, f"of {name}"
            understood += values
            notes.append(f"The {name} is that of the headings in {sheet.rows_named(list(values))}.")
    if set(understood) - set(empty):
        # A bare total then closes a heading's rows, and not the table.
        is_bare = pl.any_horizontal(pl.col(sheet.letters).str.contains("(?i)^total(es)?$")).fill_null(False)
        marked = marked.with_columns(pl.col("is_grand_total") & ~is_bare)
    return marked.filter(~pl.col("line").is_in(understood)), notes


def _is_a_label(header: Header, text: str) -> bool:
    """Of a row that has no values."""
    tests: dict[str, Callable[[str], object]] = {
        "species": is_species,
        "region": known_region,
        "area": known_region,
        "fleet": known_fleet,
    }
    is_a_month = "month" in header.columns and key_of(text) in MONTHS
    return is_a_month or any(is_value(text) for name, is_value in tests.items() if name in header.columns)
