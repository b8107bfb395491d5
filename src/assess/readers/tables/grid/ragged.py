"""Lines of a text file with more or fewer fields than their table. Their values may have shifted."""

from dataclasses import replace
from itertools import pairwise

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet, letter_of, position_of
from assess.readers.tables.grid.columns import Header

_NAMED_LINES = 5


def check_regular(sheet: Sheet) -> None:
    """For a file whose header was not found: ragged lines are worth naming even so."""
    if sheet.field_counts is not None:
        counts = sheet.field_counts.join(sheet.cells, on="line", how="semi")["fields"]
        usual = max(counts.mode())
        if (counts == usual).sum() > 0.9 * len(counts):
            _check_not_too_long(sheet, sheet.cells, usual, usual)


def with_row_numbers_headed(sheet: Sheet) -> Sheet:
    """R writes them before each row, and nothing above them: its header is one field short."""
    counts, letters = sheet.field_counts, sheet.letters
    if counts is None or sheet.cells.height < 3 or len(letters) < 3 or sheet.cells[letters[-1]][0] is not None:
        return sheet
    is_short = counts["fields"][0] + 1 == counts["fields"][1:].min() == len(letters)
    if (
        not is_short
        or not (sheet.cells["A"][1:] == pl.int_range(1, sheet.cells.height, eager=True).cast(pl.String)).all()
    ):
        return sheet
    header = sheet.cells[:1].select("line", **{letter: pl.col(before) for before, letter in pairwise(letters)})
    cells = pl.concat([header, sheet.cells[1:].drop("A")])
    return replace(sheet, cells=cells, field_counts=counts.with_columns(pl.col("fields").clip(len(letters))))


def check_not_too_long(sheet: Sheet, header: Header, rows: pl.DataFrame) -> None:
    if sheet.field_counts is None:
        return
    named = _width(sheet, header)
    # Spreadsheets end every line with the same empty fields.
    counts = sheet.field_counts.filter(pl.col("line") >= sheet.cells["line"][header.index])["fields"]
    # One of those that most rows fill is a column without a name.
    unnamed = [letter for letter in sheet.letters if named <= position_of(letter) < counts[0]]
    filled = [position_of(letter) + 1 for letter in unnamed if rows[letter].count() > rows.height / 2]
    named = max([named, *filled])
    _check_not_too_long(sheet, rows, named, max(named, counts[0], *counts.mode()))


def _width(sheet: Sheet, header: Header) -> int:
    return max(sheet.stated_width, max(map(position_of, [*header.names, *header.columns.values()])) + 1)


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


def check_not_too_short(sheet: Sheet, header: Header, rows: pl.DataFrame, letters: list[str]) -> None:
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
