"""A header that is not found, that is data, or that names one thing twice."""

import re
from itertools import pairwise

from assess.errors import Refusal
from assess.readers.sheets.dates import MONTHS
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.grid.columns import Header, unit_of
from assess.readers.tables.grid.header import find_header, nearest_reading
from assess.readers.tables.grid.ragged import check_regular
from assess.readers.tables.grid.stated_columns import stated_field
from assess.readers.tables.kinds import KINDS, SURVEYS
from assess.readers.tables.left_out import NoHeader
from assess.readers.tables.options import ReadOptions
from assess.vocabulary import key_of, known_region

_YEAR = re.compile(r"(19|20)\d\d")


def required_header(sheet: Sheet, options: ReadOptions) -> Header:
    if header := find_header(sheet, options):
        return header
    kind = KINDS.get(options.kind or "")
    for name in options.columns:
        if not any(stated_field(one, name) for one in ([kind] if kind else KINDS.values())):
            fields = f" Its fields are: {', '.join(one.name for one in kind.fields)}." if kind else ""
            raise Refusal(f"--columns: {options.kind or 'no kind'} has {'no' if kind else 'a'} field '{name}'.{fields}")
    check_regular(sheet)
    first_rows = [
        sheet.row(index) for index in range(min(1 if options.header else 10 + sheet.title_rows, sheet.cells.height))
    ]
    index = next((index for index, row in enumerate(first_rows) if len(row) > max(map(len, first_rows)) / 2), 0)
    opening, line = first_rows[index], sheet.cells["line"][index]
    shown = ", ".join(repr(cell[:25]) for cell in list(opening.values())[:8])
    wanted = f"A table of {kind.name} has columns such as: {kind.template}." if kind else "See --template for one."
    if nearest := nearest_reading(sheet, index, options):
        flags = ",".join(f"{name}=COLUMN" for name in nearest[1])
        wanted = (
            f"As {nearest[0].kind.name}, it lacks only {' and '.join(nearest[1])}: "
            f"name {'them' if len(nearest[1]) > 1 else 'it'} with --kind {nearest[0].kind.name} --columns {flags}."
        )
    raise NoHeader(
        f"{sheet.place(line)}: no header is recognised in {shown}"
        f"{' that has all of --columns' if options.columns else ''}. {wanted} "
        "Describe another layout with --kind, --sheet, --range, --columns and --header."
    )


def check_is_a_header(sheet: Sheet, header: Header) -> None:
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
    for name in (name for name in header.kind.measures if name in header.columns and header.kind != SURVEYS):
        one, text = header.kind.field(name), header.names.get(header.columns[name], "")
        if one and one.units and unit_of(text) not in (None, *one.units):
            raise Refusal(
                f"{sheet.place(line, header.columns[name])}: '{text}' is not in a unit of {name} "
                f"({', '.join(one.units)}). Work that column out in the file, and load it again."
            )
    for letter, doubt in header.doubts.items():
        raise Refusal(f"{sheet.place(line, letter)}: {doubt}")
    months = [MONTHS.get(key_of(header.names[letter]), 0) for letter in header.wide if header.across == "month"]
    if not header.above and 1 in months[1:] and all(later == earlier % 12 + 1 for earlier, later in pairwise(months)):
        raise Refusal(
            f"{sheet.place(line, header.wide[months.index(1, 1)])}: the months run into another year. "
            "Head them with dates, such as 2024-01, or load each year with --columns and --set."
        )


def check_one_of_each(sheet: Sheet, header: Header) -> None:
    values = [
        (header.across == "region" and known_region(header.names[letter]))
        or MONTHS.get(key_of(header.names[letter]), header.names[letter].casefold())
        for letter in header.wide
    ]
    groups = next(iter(header.above.values()), {})
    across = [(groups.get(letter), value) for letter, value in zip(header.wide, values, strict=True)]
    repeated = [letter for index, letter in enumerate(header.wide) if across[index] in across[:index]]
    for letter in [*header.rivals, *repeated]:
        if letter in header.spare or letter in repeated:
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][header.index], letter)}: '{header.names[letter]}' repeats what an "
                "earlier column holds. Choose one with --columns or, if two tables lie side by side, with --range."
            )
