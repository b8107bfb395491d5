"""Reading one sheet as a table: all of it, or none."""

import re
from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.dates import MONTHS
from assess.readers.sheets.numbers import readings
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.layouts import as_long
from assess.readers.tables import labels
from assess.readers.tables.body import Body, check_regular, find_body
from assess.readers.tables.cells import Problems, parse_cells
from assess.readers.tables.checks.added_rows import check_added_rows
from assess.readers.tables.checks.lookalikes import check_lookalikes, other_kind_without_years
from assess.readers.tables.checks.measurements import check_measurements
from assess.readers.tables.checks.totals import check_total_column, check_total_row
from assess.readers.tables.header import Header, find_header, stated_field
from assess.readers.tables.kinds import CATCH_RATES, KINDS, LANDINGS, LOGBOOKS, QUOTAS
from assess.readers.tables.layouts import Layout, recognise
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.tidy import Tidier
from assess.readers.tables.titles import check_scale, check_subject, stated_in_titles, title_lines
from assess.vocabulary import key_of, known_region

_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True)
class Table:
    sheet: str | None
    layout: Layout
    datasets: dict[str, pl.DataFrame]
    notes: list[str]


def read_table(sheet: Sheet, options: ReadOptions) -> Table:
    sheet = sheet.within(options.cell_range) if options.cell_range else sheet
    sheet = sheet.headed(options.header) if options.header else sheet
    sheet = as_long(sheet, options.kind, options.columns)
    header = _header(sheet, options)
    layout, part = recognise(sheet, header, is_confirmed=bool(options.kind))
    whole = sheet
    if part is not sheet:
        sheet, header = part, _header(part, options)
    if header.is_vague and not options.kind:
        check_subject(sheet, header)
    _check_is_a_header(sheet, header)
    _check_one_of_each(sheet, header)
    body = find_body(sheet, header, options.fills_down)

    from_titles = stated_in_titles(sheet, header) | dict(layout.values)
    titles = " ".join([*title_lines(sheet, header), sheet.name or ""])
    if header.kind == QUOTAS and header.is_vague and labels.mentions(f"{titles} {sheet.file}", "remanente, remanentes"):
        from_titles["type"] = "carry_over"
    constants = _constants(header, from_titles, options)
    units = {one.name: unit for one in header.kind.fields if (unit := labels.unit_in(titles, one))} | dict(layout.units)
    has_unit = bool({"unit", *header.kind.measures} & {*header.units, *constants}) or "unit" in header.columns
    check_lookalikes(sheet, header, has_unit or header.kind.measures[0] in units, is_confirmed=bool(options.kind))
    _check_complete(sheet, header, constants, units)
    if header.kind.field("unit") and not has_unit:
        check_scale(sheet, header, units.get(header.kind.measures[0]))
    rows, mark = parse_cells(sheet, header, body.rows, constants, options)
    check_measurements(Problems(sheet, []), header, layout, rows)

    unread = _unread_columns(sheet, header, body, bool(options.columns))
    notes = [*sheet.notes, *body.notes] + ([] if layout.quiet else unread + _blank_labels(header, body))
    if used := {name: value for name, value in from_titles.items() if constants.get(name) == value}:
        notes.append("Throughout: " + "; ".join(f"{name} {value}" for name, value in used.items()) + ".")
    notes += check_total_column(whole, header, body, mark) + check_total_row(sheet, header, body, rows, mark)
    tidier = Tidier(sheet, header, units)
    rows = tidier.tidy(rows)
    if header.kind == LANDINGS and not header.across:
        notes += check_added_rows(sheet, header, body.rows, rows, tidier.labels(rows))
    if header.kind == LANDINGS and layout.name == "sernapesca_anuario" and "fleet" not in rows.columns:
        rows = rows.with_columns(may_include_aquaculture=True)
    return Table(sheet.name, layout, tidier.datasets(rows), notes + tidier.notes)


def _header(sheet: Sheet, options: ReadOptions) -> Header:
    if header := find_header(sheet, options):
        return header
    kind = KINDS.get(options.kind or "")
    for name in options.columns:
        if not any(stated_field(one, name) for one in ([kind] if kind else KINDS.values())):
            fields = f" Its fields are: {', '.join(one.name for one in kind.fields)}." if kind else ""
            raise Refusal(f"--columns: {options.kind or 'no kind'} has {'no' if kind else 'a'} field '{name}'.{fields}")
    check_regular(sheet)
    first_rows = [sheet.row(index) for index in range(min(1 if options.header else 10, sheet.cells.height))]
    index = next((index for index, row in enumerate(first_rows) if len(row) > max(map(len, first_rows)) / 2), 0)
    opening, line = first_rows[index], sheet.cells["line"][index]
    shown = ", ".join(repr(cell[:25]) for cell in list(opening.values())[:8])
    wanted = f"A table of {kind.name} has columns such as: {kind.template}." if kind else "See --template for one."
    raise Refusal(
        f"{sheet.place(line)}: no header is recognised in {shown}"
        f"{' that has all of --columns' if options.columns else ''}. {wanted} "
        "Describe another layout with --kind, --sheet, --range, --columns and --header."
    )


def _check_is_a_header(sheet: Sheet, header: Header) -> None:
    """--columns by letter fits any row, and a first row of data would be lost."""
    line = sheet.cells["line"][header.index]
    for name, letter in header.columns.items():
        text = header.names.get(letter, "")
        # One year's column of a wide table is headed by a number.
        if re.fullmatch(r"[\d.,/-]*\d", text) and (name not in header.kind.measures or not _YEAR.fullmatch(text)):
            raise Refusal(
                f"{sheet.place(line, letter)}: '{text}' looks like data, not a header. "
                "For a table without one, name its columns with --header."
            )
    months = [MONTHS.get(key_of(header.names[letter]), 0) for letter in header.wide if header.across == "month"]
    if 1 in months[1:] and all(later == earlier % 12 + 1 for earlier, later in pairwise(months)):
        raise Refusal(
            f"{sheet.place(line, header.wide[months.index(1, 1)])}: the months run into another year. "
            "Head them with dates, such as 2024-01, or load each year with --columns and --set."
        )


def _check_one_of_each(sheet: Sheet, header: Header) -> None:
    across = [
        (header.across == "region" and known_region(header.names[letter]))
        or MONTHS.get(key_of(header.names[letter]), header.names[letter].casefold())
        for letter in header.wide
    ]
    repeated = [letter for index, letter in enumerate(header.wide) if across[index] in across[:index]]
    for letter in [*header.rivals, *repeated]:
        if letter in header.spare or letter in repeated:
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][header.index], letter)}: '{header.names[letter]}' repeats what an "
                "earlier column holds. Choose one with --columns or, if two tables lie side by side, with --range."
            )


def _constants(header: Header, from_titles: dict[str, str], options: ReadOptions) -> dict[str, str]:
    kind, present = header.kind, {*header.columns, header.across}
    stated = {}
    for name, text in options.values.items():
        if not (found := stated_field(kind, name)):
            fields = ", ".join(one.name for one in kind.fields)
            raise Refusal(f"--set: {kind.name} has no field '{name}'. Its fields are: {fields}.")
        if found[0] in present:
            raise Refusal(f"--set: the table has a column for {name}. To override it, add --columns {name}=")
        stated[found[0]] = text
    present |= {"species"} if present & {"species_code", "ifop_species_code"} else set()
    implied = {**options.defaults, **from_titles}
    return {name: text for name, text in implied.items() if kind.field(name) and name not in present} | stated


def _check_complete(sheet: Sheet, header: Header, constants: dict[str, str], units: dict[str, str]) -> None:
    present = {*header.columns, header.across, *constants}
    present |= {"year"} if present & {"date", "landed_at"} else set()
    present |= {"species"} if present & {"species_code", "ifop_species_code"} else set()
    present |= {"length_unit"} if "length_mm" in units | header.units else set()
    needed = [*header.kind.required, "species", *(["length_unit"] if header.kind.field("length_unit") else [])]
    examples = {"year": "2024", "species": "NAME", "length_unit": "cm"}
    if missing := [name for name in needed if name not in present]:
        flags = " ".join(
            f"--set {name}={examples[name]}" if name in examples else f"--columns {name}=COLUMN" for name in missing
        )
        raise Refusal(
            f"{sheet.place()} holds {header.kind.name}, but does not give the {' or the '.join(missing)}. Add {flags}"
            + (", or name the --stock." if missing == ["species"] else other_kind_without_years(header, missing))
        )


def _unread_columns(sheet: Sheet, header: Header, body: Body, were_chosen: bool) -> list[str]:
    taken = {*header.columns.values(), *header.wide, header.total if header.wide else None}
    unread = [letter for letter in sheet.letters if letter not in taken and body.rows[letter].count()]
    # In a wide table, an unknown column of numbers is a month or a region that would go missing.
    for letter in unread if header.wide and not were_chosen else []:
        if readings(body.rows[letter]).select(pl.coalesce("point", "comma").count()).item():
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][header.index], letter)}: '{header.names.get(letter, '')}' heads "
                f"numbers, but is not a {header.across} that assess knows. Correct it, or name the columns to read, as "
                f"in --columns {header.across}={header.wide[0]}:{header.wide[-1]}"
            )
    return [f"Columns not read: {', '.join(header.names.get(letter, letter) for letter in unread)}."] if unread else []


def _blank_labels(header: Header, body: Body) -> list[str]:
    if header.kind in (LOGBOOKS, CATCH_RATES):
        return []
    return [
        f"{count:,} of the rows have no {name}. If an empty cell repeats the one above it, use --fill-down."
        for name in ("month", "region", "zone", "port", "fleet", "sex")
        if name in header.columns and 0 < (count := body.rows[header.columns[name]].null_count()) < body.rows.height
    ]
