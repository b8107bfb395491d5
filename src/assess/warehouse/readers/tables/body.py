"""Telling a table's data rows from its totals, notes and repeated headers."""

import math
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.warehouse.readers.sheets.numbers import MISSING, readings
from assess.warehouse.readers.sheets.sheet import MERGED, Sheet, letter_of, position_of, visible
from assess.warehouse.readers.tables import labels
from assess.warehouse.readers.tables.header import Header
from assess.warehouse.vocabulary import key_of

_TOTAL = r"(?i)^(sub-? ?|gran |grand )?(total(es|s)?|suma|sum|promedio)\b"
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
    rows = sheet.cells.slice(header.index + 1)
    rows = _without_units_row(rows, header)
    measures = header.wide or [header.columns[name] for name in header.kind.measures if name in header.columns]
    keys = [letter for name, letter in header.columns.items() if not _is_quantity(header, name)]
    if sheet.field_counts is not None:
        named = max(map(position_of, [*header.names, *header.columns.values()])) + 1
        # Spreadsheets end every line with the same empty fields.
        counts = sheet.field_counts.filter(pl.col("line") >= sheet.cells["line"][header.index])["fields"]
        _check_not_too_long(sheet, rows, named, max(named, counts[0], *counts.mode()))

    def any_cell(letters: list[str], pattern: str) -> pl.Expr:
        return pl.any_horizontal(False, *(pl.col(letter).str.contains(pattern) for letter in letters)).fill_null(False)

    label_letters = [*keys, *(letter for letter in sheet.letters[:1] if letter not in measures)]
    headed = [letter for letter in (*keys, *measures) if letter in header.names]
    marked = rows.with_columns(
        is_header=pl.all_horizontal(pl.col(letter).eq_missing(sheet.cells[letter][header.index]) for letter in headed),
        is_total=any_cell(label_letters, _TOTAL),
        is_grand_total=any_cell(label_letters, _GRAND_TOTAL),
        is_note=(pl.sum_horizontal(pl.col(sheet.letters).is_not_null()) == 1)
        & pl.all_horizontal(
            pl.col(letter).is_null() | ~any_cell([letter], rf"^[\d.,]+\W?$|{MISSING}") for letter in measures
        )
        & any_cell(sheet.letters, r"\p{L}{3}|```"),
    )
    data = marked.filter(~pl.any_horizontal("is_header", "is_total", "is_note"))
    if data.is_empty():
        raise Refusal(f"{sheet.place()} has a header but no rows of data.")
    _check_one_table(sheet, marked, data, bool(header.wide))
    notes, totals = [], marked.filter("is_total")
    if len(keys) and data.height > 2 and not any(data.select(keys).row(-1)) and _is_a_sum(data[measures[0]]):
        totals, data = pl.concat([totals, data.tail(1)]), data.head(-1)
    for line, *cells in marked.filter("is_note").select("line", *sheet.letters).head(_NAMED_LINES).rows():
        notes.append(f"Took {'row' if sheet.name else 'line'} {line} for a note: {_shown(next(filter(None, cells)))}")
    _check_not_too_short(sheet, data, [*keys, *measures])
    if fills_down:
        data = data.with_columns(pl.col(keys).forward_fill())
    return Body(data.select("line", *sheet.letters), totals, notes)


def _is_quantity(header: Header, name: str) -> bool:
    one = header.kind.field(name)
    return bool(one and one.parser == "number" and name != "length_mm")


def _shown(cell: str) -> str:
    return repr(visible(cell)[:60])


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


def _check_one_table(sheet: Sheet, marked: pl.DataFrame, data: pl.DataFrame, is_wide: bool) -> None:
    """What is stacked below a table may be something else, such as products or prices under landings."""
    last = data["line"][-1]
    before_last = marked.with_columns(
        interrupted=pl.col("is_header") & pl.any_horizontal("is_note", "is_total").shift(fill_value=False)
    ).filter(pl.col("line") < last)
    ends = before_last.filter(pl.any_horizontal("is_grand_total", "interrupted"))["line"]
    if len(ends):
        following = data.filter(pl.col("line") > ends[0])["line"][0]
        raise Refusal(
            f"{sheet.place(following)}: a second table seems to begin here, below the first. "
            "Name one with --range, such as " + f"{sheet.letters[0]}1:{sheet.letters[-1]}{ends[0]}."
        )
    # A heading among the rows may change their meaning, and a lone word may be a row that lost its numbers.
    for line, *cells in before_last.filter("is_note").select("line", *sheet.letters).head(1).rows():
        raise Refusal(
            f"{sheet.place(line)}: {_shown(next(filter(None, cells)))} stands alone among the rows. "
            + ("Give it a '-' if it has no values, or name" if is_wide else "Remove it, or name")
            + " one table with --range."
        )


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


def _check_not_too_short(sheet: Sheet, rows: pl.DataFrame, letters: list[str]) -> None:
    if sheet.field_counts is None:
        return
    needed = max(map(position_of, letters)) + 1
    short = sheet.field_counts.filter(pl.col("fields") < needed).join(rows, on="line", how="semi").sort("line")
    for line, fields in short.head(1).rows():
        missing = min((letter for letter in letters if position_of(letter) >= fields), key=position_of)
        raise Refusal(
            f"{sheet.place(line, missing)}: the line ends after {fields} fields, before this column. "
            "Complete it; the file may have been cut short."
        )
