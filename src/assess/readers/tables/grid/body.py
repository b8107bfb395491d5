"""Telling a table's data rows from its totals, notes and repeated headers."""

import math
import re
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import MISSING, readings
from assess.readers.sheets.sheet import MERGED, Sheet, letter_of, position_of, shown, visible
from assess.readers.tables import labels
from assess.readers.tables.grid.header import Header
from assess.readers.tables.grid.neighbours import check_nothing_above, check_nothing_below
from assess.vocabulary import key_of, known_species

_TOTAL = r"(?i)^(sub-? ?|gran |grand )?(total(es|s)?|suma|sum|promedio)\b"
_EVERY = r"(?i)^(tod[ao]s|amb[ao]s|all)(( l[ao]s)? (flotas|especies|regiones|zonas|puertos|meses))?$"
_REMARK = r"(?i)^(notas?|notes?|fuentes?|sources?|\(?\*+\)?)\s*(:|$)"
_GRAND_TOTAL = r"(?i)^(total general|gran total|grand total)"
_NAMED_LINES = 5


@dataclass(frozen=True)
class Body:
    rows: pl.DataFrame
    totals: pl.DataFrame
    notes: list[str]


def check_regular(sheet: Sheet) -> None:
    """For a file whose header was not found: ragged lines are worth naming even so."""
    if sheet.field_counts is not None:
        counts = sheet.field_counts.join(sheet.cells, on="line", how="semi")["fields"]
        usual = max(counts.mode())
        if (counts == usual).sum() > 0.9 * len(counts):
            _check_not_too_long(sheet, sheet.cells, usual, usual)


def find_body(sheet: Sheet, header: Header, fills_down: bool) -> Body:
    check_nothing_above(sheet, header)
    rows = _without_units_row(sheet.cells.slice(header.index + 1), header)
    measures = header.measures
    keys = list(dict.fromkeys(letter for name, letter in header.columns.items() if not _is_quantity(header, name)))
    if sheet.field_counts is not None:
        named = _width(sheet, header)
        # Spreadsheets end every line with the same empty fields.
        counts = sheet.field_counts.filter(pl.col("line") >= sheet.cells["line"][header.index])["fields"]
        _check_not_too_long(sheet, rows, named, max(named, counts[0], *counts.mode()))

    def any_cell(letters: list[str], pattern: str) -> pl.Expr:
        return pl.any_horizontal(False, *(pl.col(letter).str.contains(pattern) for letter in letters)).fill_null(False)

    label_letters = [*keys, *(letter for letter in sheet.letters[:1] if letter not in measures)]
    label_letters = [letter for letter in label_letters if letter != header.columns.get("vessel_name")]
    headed = [letter for letter in (*keys, *measures) if letter in header.names]
    same_as_header = [pl.col(letter).eq_missing(sheet.cells[letter][header.index]) for letter in headed]
    marked = rows.with_columns(
        is_header=pl.all_horizontal(bool(headed), *same_as_header),
        is_total=pl.any_horizontal(False, *(_says_total(rows, header, letter) for letter in label_letters)),
        # With one column of labels, a bare total can only be that of the whole table.
        is_grand_total=any_cell(label_letters, _GRAND_TOTAL + "|^total(es)?$" * (bool(header.wide) and len(keys) == 1)),
        is_note=((pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) == 1) | any_cell(label_letters, _REMARK))
        & pl.all_horizontal(
            pl.col(letter).is_null() | ~any_cell([letter], rf"^[\d.,]+\W?$|{MISSING}") for letter in measures
        )
        & any_cell(sheet.letters, r"\p{L}{3}|```"),
    )
    data = marked.filter(~pl.any_horizontal("is_header", "is_total", "is_note"))
    notes, totals = [], marked.filter("is_total", ~pl.col("is_header"))
    _check_totals_have_parts(sheet, header, totals, data)
    if data.is_empty():
        raise Refusal(f"{sheet.place()} has a header but no rows of data.")
    check_nothing_below(sheet, header, marked, data)
    if len(keys) and data.height > 2 and not any(data.select(keys).row(-1)) and _is_a_sum(data[measures[0]]):
        totals, data = pl.concat([totals, data.tail(1)]), data.head(-1)
    if lines := totals["line"].to_list():
        listed = ", ".join(map(str, lines[:_NAMED_LINES])) + f" and {len(lines) - _NAMED_LINES:,} more" * (
            len(lines) > _NAMED_LINES
        )
        notes.append(f"Left out as totals: {'row' if sheet.name else 'line'}{'s' * (len(lines) > 1)} {listed}.")
    for line, *cells in marked.filter("is_note").select("line", *sheet.letters).head(_NAMED_LINES).rows():
        notes.append(f"Took {'row' if sheet.name else 'line'} {line} for a note: {shown(next(filter(None, cells)))}")
    _check_not_too_short(sheet, header, data, [*keys, *measures])
    if fills_down and keys:
        for line in data.filter(pl.all_horizontal(pl.col(keys).is_null()))["line"][:1]:
            raise Refusal(f"{sheet.place(line)}: this row has no label, and may be a subtotal. Label it, or remove it.")
        data = data.with_columns(pl.col(keys).forward_fill())
    return Body(_without_cell_units(data.select("line", *sheet.letters), header), totals, notes)


def _width(sheet: Sheet, header: Header) -> int:
    return max(sheet.stated_width, max(map(position_of, [*header.names, *header.columns.values()])) + 1)


def _says_total(rows: pl.DataFrame, header: Header, letter: str) -> pl.Expr:
    """`Total...`, `Todas`, or a pivot table's `Artesanal Total`."""
    # Here `ambos` and `Biomasa total` are values like any other.
    if letter in [header.columns.get(name) for name in ("sex", "series", "source")]:
        return pl.col(letter).str.contains(_TOTAL).fill_null(False)
    cells = rows[letter]
    distinct = cells.unique()
    found = distinct.filter(distinct.str.contains(f"{_TOTAL}|{_EVERY}| total$"))
    if found.is_empty():
        return pl.lit(False)
    is_total = found.str.contains(f"{_TOTAL}|{_EVERY}") | found.str.head(-len(" total")).is_in(cells.implode())
    return pl.col(letter).is_in(found.filter(is_total).to_list()).fill_null(False)


def _check_totals_have_parts(sheet: Sheet, header: Header, totals: pl.DataFrame, data: pl.DataFrame) -> None:
    """A year or a species that is given only as a total would be lost with it."""
    meanings = {"year": lambda cell: cell if re.fullmatch(r"(19|20)\d\d", cell) else None, "species": known_species}
    letters = {name: letter for name, letter in header.columns.items() if name in meanings}
    if totals.is_empty() or not letters:
        return

    def subject(cells: dict[str, str]) -> set[str | None]:
        return {meanings[name](visible(cells[letter] or "")) for name, letter in letters.items()} - {None}

    # A pivot table leaves out a label that repeats the one above.
    given = [subject(row) for row in data.select(pl.col(set(letters.values())).forward_fill()).unique().to_dicts()]
    for row in totals.unique(set(letters.values()), keep="first", maintain_order=True).to_dicts():
        if (wanted := subject(row)) and not any(wanted <= one for one in given):
            raise Refusal(
                f"{sheet.place(row['line'])}: this is a total of rows that are not in the table. To load it, empty the "
                "cell that says so, or ignore that column, as in --columns fleet="
            )


def _without_cell_units(rows: pl.DataFrame, header: Header) -> pl.DataFrame:
    """A column of `10.5 cm` or `20 %` has that unit, if its cells and its header all agree."""
    for name, letter in header.columns.items():
        one = header.kind.field(name)
        first = rows[letter].drop_nulls()[:1].str.extract(r"\d\s*(\p{L}+|%)$").drop_nulls()
        unit = labels.split_unit(first[0])[1] if len(first) else None
        if one and unit and unit in one.units and header.units.get(name, unit) == unit:
            cells = rows[letter].drop_nulls()
            # An open class has its sign on either side of the unit: `42+ cm`, `42 cm o más`.
            written = rf"([\d+])\s*{first[0]}(\s*\+|\s+[oy]\s.*)?$"
            if (cells.str.contains(written) | cells.str.contains(MISSING)).all():
                header.units[name] = unit
                rows = rows.with_columns(pl.col(letter).str.replace(written, "${1}${2}"))
    return rows


def _is_quantity(header: Header, name: str) -> bool:
    one = header.kind.field(name)
    return bool(one and one.parser == "number" and name != "length_mm")


def _without_units_row(rows: pl.DataFrame, header: Header) -> pl.DataFrame:
    """A row such as `, , (kg)` below the header gives the units."""
    if rows.is_empty():
        return rows
    cells = {letter: cell for letter, cell in rows.drop("line").row(0, named=True).items() if cell}
    if any(
        not cell.endswith(MERGED) and (labels.split_unit(cell)[0] or not labels.split_unit(cell)[1]) and key_of(cell)
        for cell in cells.values()
    ):
        return rows
    measure = {header.kind.measures[0]: header.wide[0]} if header.wide else {}
    for name, letter in (header.columns | measure).items():
        if unit := labels.split_unit(cells.get(letter, ""))[1]:
            header.units[name] = unit
    return rows.slice(1)


def _is_a_sum(cells: pl.Series) -> bool:
    """Whether the last cell adds up some run of those above it. A formula's range may have missed a few."""
    found = (
        cells.tail(500).to_frame("cell").join(readings(cells.tail(500)), on="cell", how="left", maintain_order="left")
    )
    for mark in ("point", "comma"):
        *above, last = found[mark].fill_null(0).to_list()
        for start in range(len(above) - 1):
            running = above[start]
            for value in above[start + 1 :]:
                running += value
                if last and math.isclose(running, last, rel_tol=1e-6):
                    return True
    return False


def _check_not_too_long(sheet: Sheet, rows: pl.DataFrame, named: int, width: int) -> None:
    """A line may have neither values beyond the `named` columns nor more than `width` fields: it may have shifted."""
    assert sheet.field_counts is not None
    beyond = (pl.col(letter).is_not_null() for letter in sheet.letters if position_of(letter) >= named)
    counted = rows.select("line", spills=pl.any_horizontal(False, *beyond)).join(sheet.field_counts, on="line")
    long = counted.filter(pl.col("spills") | (pl.col("fields") > width)).sort("line")
    if long.is_empty():
        return
    lines = [
        f"{sheet.place(line, letter_of(named))}: {fields} fields where the table has {named}."
        for line, _, fields in long.head(_NAMED_LINES).rows()
    ]
    more = f"There are {long.height - len(lines):,} more such lines. " if long.height > len(lines) else ""
    remedy = "Remove the extra fields, quote a value that holds the separator, or name the table with --range."
    raise Refusal("\n".join([*lines, more + remedy]))


def _check_not_too_short(sheet: Sheet, header: Header, rows: pl.DataFrame, letters: list[str]) -> None:
    if sheet.field_counts is None:
        return
    short = sheet.field_counts.filter(pl.col("fields") < _width(sheet, header)).join(rows, on="line", how="semi")
    # Some programs leave out empty last fields as a rule. Elsewhere a short line may have lost any field, and shifted.
    if short.height > rows.height / 2:
        short = short.filter(pl.col("fields") <= max(map(position_of, letters)))
    for line, fields in short.sort("line").head(1).rows():
        missing = letter_of(fields)
        raise Refusal(
            f"{sheet.place(line, missing)}: the line ends after {fields} fields, before this column. "
            "Complete it; the file may have been cut short."
        )
