"""Telling a table's data rows from its totals, notes and repeated headers."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import MISSING, readings
from assess.readers.sheets.sheet import MERGED, Sheet, position_of, shown, visible
from assess.readers.tables import labels
from assess.readers.tables.grid.columns import DERIVED, GROUP, REMARK, Header
from assess.readers.tables.grid.headings import with_headings_read
from assess.readers.tables.grid.neighbours import check_nothing_above, check_nothing_below
from assess.readers.tables.grid.ragged import check_not_too_long, check_not_too_short
from assess.readers.tables.kinds import LANDINGS
from assess.readers.tables.left_out import NoData
from assess.vocabulary import key_of, known_species

_TOTAL = r"(?i)^(sub-? ?|gran |grand )?(total(es|s)?|suma|sum)\b"
_EVERY = r"(?i)^(tod[ao]s|amb[ao]s|all)(( l[ao]s)? (flotas|especies|regiones|zonas|puertos|meses))?$"
_GRAND_TOTAL = r"(?i)^(total general|gran total|grand total)"
_NAMED_LINES = 5
_MOST_FOOTNOTES = 20
_NO_LANDING = r"(?i)^(cuotas?|saldo|remanente|descartes?|precio|esfuerzo|cpue|viajes|naves)( (global|anual))?( \(.*)?$"


@dataclass(frozen=True)
class Body:
    rows: pl.DataFrame
    totals: pl.DataFrame
    label_letters: list[str]  # where a total may be labelled
    asides: list[int]  # the lines of means, shares and the like
    footnotes: dict[int, str]  # by line
    notes: list[str]


def find_body(sheet: Sheet, header: Header, stated: Mapping[str, str], fills_down: bool) -> Body:
    """`stated` is what the titles say. A heading among the rows may say otherwise, and then joins the header."""
    check_nothing_above(sheet, header)
    rows = _without_units_row(sheet.cells.slice(header.index + 1), header)
    check_not_too_long(sheet, header, rows)
    measures, keys = header.measures, header.label_letters
    label_letters = [*keys, *(letter for letter in sheet.letters[:1] if letter not in measures)]
    label_letters = [letter for letter in label_letters if letter != header.columns.get("vessel_name")]
    marked, notes = _without_scratch(sheet, keys, _marked(sheet, header, rows, label_letters))
    marked, headings = with_headings_read(sheet, header, marked, stated)
    data = marked.filter(~pl.any_horizontal("is_header", "is_total", "is_note"))
    is_aside = _any_cell(label_letters, _aside(header))
    totals, asides = (marked.filter("is_total", ~pl.col("is_header"), one) for one in (~is_aside, is_aside))
    _check_has_data(sheet, header, marked, data)
    _check_totals_have_parts(sheet, header, totals, data)
    check_nothing_below(sheet, header, marked, data)
    if len(keys) and data.height > 2 and not any(data.select(keys).row(-1)) and _is_a_sum(data[measures[0]]):
        totals, data = pl.concat([totals, data.tail(1)]), data.head(-1)
    remarks = marked.filter("is_note").select("line", *sheet.letters).head(_MOST_FOOTNOTES).rows()
    footnotes = {line: " ".join(visible(cell) for cell in cells if cell) for line, *cells in remarks}
    notes += [f"Took {sheet.rows_named([line])} for a note: {shown(footnotes[line])}" for line in footnotes][
        :_NAMED_LINES
    ]
    check_not_too_short(sheet, header, data, [*keys, *measures])
    if blanks := keys if fills_down else _written_once(sheet, keys, data):
        for line in data.filter(pl.all_horizontal(pl.col(keys).is_null()))["line"][:1]:
            raise Refusal(f"{sheet.place(line)}: this row has no label, and may be a subtotal. Label it, or remove it.")
        data = data.with_columns(pl.col(blanks).forward_fill())
        notes += [f"In column {', '.join(blanks)}, an empty cell repeats the one above it."] * (not fills_down)
    data = _without_cell_units(data.select("line", *dict.fromkeys([*sheet.letters, *header.label_letters])), header)
    return Body(data, totals, label_letters, asides["line"].to_list(), footnotes, headings + notes)


def _aside(header: Header) -> str:
    if not header.kind.across:
        return r"(?i)^promedio\b"
    return f"{DERIVED}|{_NO_LANDING}" if header.kind == LANDINGS else DERIVED


def _any_cell(letters: list[str], pattern: str) -> pl.Expr:
    return pl.any_horizontal(False, *(pl.col(letter).str.contains(pattern) for letter in letters)).fill_null(False)


def _marked(sheet: Sheet, header: Header, rows: pl.DataFrame, label_letters: list[str]) -> pl.DataFrame:
    measures, keys = header.measures, header.label_letters
    headed = [letter for letter in (*keys, *measures) if letter in sheet.row(header.index)]
    same_as_header = [pl.col(letter).eq_missing(sheet.cells[letter][header.index]) for letter in headed]
    # With one column of labels, a bare total can only be that of the whole table.
    grand_total = _GRAND_TOTAL + "|^total(es)?$" * (bool(header.wide) and len(keys) == 1)
    is_alone = pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) == 1
    has_no_values = pl.all_horizontal(~_any_cell([letter], rf"^[\d.,]+\W?$|{MISSING}") for letter in measures)
    return rows.with_columns(
        is_header=pl.all_horizontal(bool(headed), *same_as_header),
        is_total=pl.any_horizontal(False, *(_says_total(rows, header, letter) for letter in label_letters)),
        is_grand_total=_any_cell(label_letters, grand_total),
        is_note=(is_alone | _any_cell(label_letters, REMARK))
        & has_no_values
        & _any_cell(sheet.letters, r"\p{L}{3}|```"),
    )


def _without_scratch(sheet: Sheet, keys: list[str], marked: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """In a workbook, unlabelled rows may follow the table's closing total or its notes."""
    if sheet.name is None or not keys:
        return marked, []
    is_bare, ends = pl.all_horizontal(pl.col(keys).is_null()), pl.any_horizontal("is_total", "is_note")
    last = marked.filter(~is_bare, ~ends)["line"].max()
    end = marked.filter(ends, pl.col("line") > last)["line"].min() if last else None
    scratch = marked.filter(~ends, pl.col("line") > end)["line"].to_list() if end else []
    notes = [f"Left out as scratch work below the table: {sheet.rows_named(scratch)}."] * bool(scratch)
    return marked.filter(~pl.col("line").is_in(scratch)), notes


def _check_has_data(sheet: Sheet, header: Header, marked: pl.DataFrame, data: pl.DataFrame) -> None:
    if data.is_empty():
        has_totals = marked.filter("is_total", _any_cell(header.measures, "[1-9]")).height
        reason = "holds only totals" if has_totals else "has no values"
        raise NoData(f"{sheet.place()} has a header but no rows of data.", reason)
    if not data.select(_any_cell(header.measures, r"\w").any()).item():
        raise NoData(f"{sheet.place()} has no values. Check --columns and --range, or fill it in.", "has no values")
    names = data[letter] if (letter := header.columns.get("species")) else pl.Series(dtype=pl.String)
    if names.str.contains(GROUP).any() and names.str.contains(f"{GROUP}|^otr[ao]s").all():
        message = f"{sheet.place(data['line'][0], letter)}: {shown(names[0] or '')} is a group, not a species."
        raise NoData(f"{message} Load a table by species.", "holds only groups of species")


def _written_once(sheet: Sheet, keys: list[str], data: pl.DataFrame) -> list[str]:
    """The outer labels of a pivot table, which it writes only where they change."""
    *outer, inner = sorted(keys, key=position_of) or [""]
    if not outer or data[inner].null_count():
        return []
    fewest = 2 if sheet.name else 4
    found = [
        letter
        for letter in outer
        if data[letter][0] is not None
        and not (data[letter] == data[letter].shift()).any()
        and data[letter].null_count() >= fewest
    ]
    # Under each of them, the inner labels differ.
    is_nested = found and not data.select(pl.col(outer).forward_fill(), inner).is_duplicated().any()
    return found if is_nested else []


def _says_total(rows: pl.DataFrame, header: Header, letter: str) -> pl.Expr:
    """`Total...`, `Todas`, or a pivot table's `Artesanal Total`."""
    # Here `ambos` and `Biomasa total` are values like any other.
    if letter in [header.columns.get(name) for name in ("sex", "series", "source", "unit", "given_unit", "parameter")]:
        return pl.col(letter).str.contains(_TOTAL).fill_null(False)
    cells, aside = rows[letter], _aside(header)
    distinct = cells.unique()
    found = distinct.filter(distinct.str.contains(f"{_TOTAL}|{_EVERY}|{aside}|(?i) (sub)?total(es)?$"))
    if found.is_empty():
        return pl.lit(False)
    is_of_a_label = found.str.replace(r" \w+$", "").str.to_lowercase().is_in(distinct.str.to_lowercase().implode())
    is_of_a_label |= found.str.replace(r" \w+$", "").str.contains(GROUP)
    is_total = found.str.contains(f"{_TOTAL}|{_EVERY}|{aside}|(?i) subtotal$") | is_of_a_label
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
