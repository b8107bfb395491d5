"""Reading one block of a sheet as a table: all of it, or none."""

import re
from dataclasses import dataclass

import polars as pl

from assess.readers.sheets.numbers import DecimalMark, marks_shown, readings
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.cells import Problems, parse_cells
from assess.readers.tables.checks.added_rows import check_added_rows
from assess.readers.tables.checks.headers import check_is_a_header, check_one_of_each, required_header
from assess.readers.tables.checks.lookalikes import check_lookalikes, other_kind_without_years
from assess.readers.tables.checks.measurements import check_measurements
from assess.readers.tables.checks.totals import compare_totals
from assess.readers.tables.fields import Kind
from assess.readers.tables.grid.body import Body, find_body
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.grid.subtotals.columns import without_subtotal_columns
from assess.readers.tables.grid.subtotals.rows import without_subtotal_rows
from assess.readers.tables.grid.wide import units_across
from assess.readers.tables.kinds import CATCH_RATES, LANDINGS, LOGBOOKS
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.rows.tidy import Tidier
from assess.readers.tables.summary import what_was_taken
from assess.readers.tables.titles.context import Context, check_complete, context_of, stated_above
from assess.readers.tables.titles.layouts import ANUARIO, Layout, recognise
from assess.readers.tables.titles.statements import check_additive, check_scale, check_subject, title_lines
from assess.readers.tables.wording import part_year_in
from assess.readers.tables.year_labels import MONTHS_COVERED
from assess.vocabulary import key_of

_SAYS_TOTAL = re.compile(r"(?i)\b(total(es)?|resumen|consolidado|nacional|suma|FT|ambas|todas)\b")


@dataclass(frozen=True)
class Table:
    sheet: str | None
    layout: Layout
    datasets: dict[str, pl.DataFrame]
    notes: list[str]
    kind: Kind
    lines: tuple[int, int]  # of its header and its last row
    headers: frozenset[str]
    says_total: bool  # in its titles or its sheet's name
    unit: str | None  # of its measure, where its titles gave it
    has_unit: bool


def read_table(sheet: Sheet, options: ReadOptions) -> Table:
    header = required_header(sheet, options)
    layout, part = recognise(sheet, header, is_confirmed=bool(options.kind))
    whole = sheet
    if part is not sheet:
        sheet, header = part, required_header(part, options)
    if header.is_vague and not options.kind:
        check_subject(sheet, header)
    if not options.kind:
        check_additive(sheet, header)
    check_is_a_header(sheet, header)
    check_one_of_each(sheet, header)
    if header.wide and not options.columns:
        sheet.check_computed(sheet.cells[header.index], sheet.letters)
    above = stated_above(sheet, header, layout)
    body = find_body(sheet, header, {name: said.value for name, said in above.items()}, options.fills_down)
    sheet.check_computed(body.rows, [*header.columns.values(), *header.wide])
    mark = options.decimal or _decimal_mark(whole, header, body)
    subtotals = without_subtotal_columns(sheet, header, body.rows, mark, bool(options.columns)) if header.wide else []
    body = without_subtotal_rows(header, body, mark)

    context = context_of(sheet, header, layout, above, body, options)
    has_unit = _check_context(sheet, header, body, context, options)
    written, on_labels = parse_cells(sheet, header, body.rows, context.constants, options, mark)
    check_measurements(Problems(sheet, []), header, layout, written)
    totals = compare_totals(whole, header, body, mark)
    tidier = Tidier(sheet, header, {name: said.value for name, said in context.units.items()}, totals.has_whole_total)
    rows = tidier.tidy(_with_part_year(sheet, header, body, written))

    notes = [*what_was_taken(header, context, written, rows), *sheet.notes, *header.notes, *on_labels]
    notes += _left_out(sheet, header, body, subtotals, layout) + body.notes + totals.notes
    if header.kind == LANDINGS and not header.across:
        notes += check_added_rows(sheet, header, body.rows, rows, tidier.labels(rows))
    if layout.name == ANUARIO and "fleet" not in rows.columns:
        rows = rows.with_columns(may_include_aquaculture=True)
    unit = context.units.get(header.kind.measures[0])
    return Table(
        sheet.name,
        layout,
        tidier.datasets(rows),
        notes + tidier.notes,
        header.kind,
        (sheet.cells["line"][header.index], body.rows["line"][-1]),
        frozenset(map(key_of, header.names.values())),
        bool(_SAYS_TOTAL.search(" ".join([*title_lines(sheet, header), sheet.name or ""]))),
        unit.value if unit else None,
        has_unit or bool(unit),
    )


def _decimal_mark(sheet: Sheet, header: Header, body: Body) -> DecimalMark | None:
    """For comparing totals: the mark that the measures show, or else the one with which they add up."""
    if body.totals.is_empty() and not header.wide:
        return None
    found = readings(pl.concat([rows[letter] for rows in (body.rows, body.totals) for letter in header.measures]))
    if shown := list(marks_shown(found)):
        return shown[0] if len(shown) == 1 else None
    if found.filter(pl.col("point") != pl.col("comma")).is_empty():
        return None
    marks: tuple[DecimalMark, ...] = ("point", "comma")
    fitting = [mark for mark in marks if not compare_totals(sheet, header, body, mark).gaps]
    return fitting[0] if len(fitting) == 1 else None


def _check_context(sheet: Sheet, header: Header, body: Body, context: Context, options: ReadOptions) -> bool:
    """Returns whether something but the titles gives the measure's unit."""
    measure = header.kind.measures[0]
    has_unit = bool({"unit", *header.kind.measures} & {*header.units, *context.values})
    has_unit |= "unit" in header.columns or bool(units_across(header))
    check_lookalikes(sheet, header, has_unit or measure in context.units, is_confirmed=bool(options.kind))
    check_complete(sheet, header, context, other_kind_without_years(header))
    if header.kind.field("unit") and not has_unit:
        check_scale(sheet, header, body.footnotes, context.units[measure].value if measure in context.units else None)
    return has_unit


def _with_part_year(sheet: Sheet, header: Header, body: Body, rows: pl.DataFrame) -> pl.DataFrame:
    if header.kind != LANDINGS or "year" not in rows.columns or MONTHS_COVERED in rows.columns:
        return rows
    last = rows.select(pl.max("year")).item()
    texts = [*title_lines(sheet, header), sheet.name or "", *body.footnotes.values()]
    parts = {year or last: months for year, months in filter(None, map(part_year_in, texts))}
    covered = pl.col("year").replace_strict(parts, default=None, return_dtype=pl.Int32)
    return rows.with_columns(covered.alias(MONTHS_COVERED)) if parts.keys() & set(rows["year"]) else rows


def _left_out(sheet: Sheet, header: Header, body: Body, subtotals: list[str], layout: Layout) -> list[str]:
    taken = {*header.columns.values(), *header.wide, *header.cvs.values(), *subtotals}
    taken |= {header.total} if header.wide and header.total else set()
    unread = [letter for letter in sheet.letters if letter not in taken and body.rows[letter].count()]
    notes = [
        f"Left out as {what}: {sheet.rows_named(lines)}."
        for what, lines in (("totals", body.totals["line"].to_list()), ("figures of another kind", body.asides))
        if lines
    ]
    for what, letters in (("Columns left out as sums of others", subtotals), ("Columns not read", unread)):
        names = [header.names.get(letter, f"column {letter}") for letter in letters]
        notes += [f"{what}: {', '.join(names)}."] * bool(letters)
    if layout.quiet or header.kind in (LOGBOOKS, CATCH_RATES):
        return notes
    return notes + [
        f"{count:,} of the rows have no {name}. If an empty cell repeats the one above it, use --fill-down."
        for name in ("month", "region", "zone", "port", "fleet", "sex")
        if name in header.columns and 0 < (count := body.rows[header.columns[name]].null_count()) < body.rows.height
    ]
