"""The text of a small table of figures: its rows, and its numbers with the digits that they were printed to."""

import csv
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import DecimalMark, marks_shown, readings

Rows = list[list[str]]  # the header first
_SEPARATORS = "\t;|,"
_LONGEST_NUMBER = 40
_EXPONENT_TOO_LONG = re.compile(r"[eE][+-]?\d{3}")
_CONFLICT = re.compile(r"^(<{7}|>{7})(\s|$)", re.MULTILINE)


def without_conflict(text: str, path: Path) -> str:
    if marker := _CONFLICT.search(text):
        line = text.count("\n", 0, marker.start()) + 1
        raise Refusal(f"{path}, line {line} has the marks of a merge conflict. Keep one side's file, whole.")
    return text


def rows_of(text: str, path: Path) -> Rows:
    """The header says what separates the cells: it has only names, where a row may have decimal commas."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(_SEPARATORS + " ")]
    if not lines:
        raise Refusal(f"{path} is empty.")
    separator = next((one for one in _SEPARATORS if one in lines[0][1]), None)
    rows: Rows = []
    for number, line in lines:
        try:
            row = next(csv.reader([line], delimiter=separator)) if separator else re.sub(r"\s+%", "%", line).split()
        except csv.Error as error:
            raise Refusal(f"{path}, line {number} is no row of a table ({error}).") from error
        if rows and len(row) != len(rows[0]):
            raise Refusal(f"{path}, line {number} has {len(row)} cells, and the header has {len(rows[0])}.")
        rows.append([cell.strip() for cell in row])
    if len(set(rows[0])) < len(rows[0]) or not all(rows[0]):
        raise Refusal(f"{path} has a column with no name, or two with the same.")
    return rows


def plain_numbers(cells: Iterable[str], mark: DecimalMark | None, path: Path) -> dict[str, str]:
    """Each with a decimal point and no thousands mark, or empty if it is missing. 12,0 % is 0.120."""
    bare = {cell: cell.removesuffix("%").strip() for cell in cells if cell}
    found = readings(pl.Series(list(bare.values()), dtype=pl.String))
    if not mark and len(shown := marks_shown(found)) == 1:
        [mark] = shown
    by_cell, plain = {row["cell"]: row for row in found.to_dicts()}, {"": ""}
    for cell, text in bare.items():
        reading = by_cell[text]
        if reading["missing"]:
            plain[cell] = ""
            continue
        is_number = reading["point"] is not None or reading["comma"] is not None
        if not is_number or len(text) > _LONGEST_NUMBER or _EXPONENT_TOO_LONG.search(text):
            raise Refusal(f"{path}: {cell[:60]!r} is not a number. Correct it, or empty the cell.")
        if not mark and reading["point"] != reading["comma"]:
            raise Refusal(
                f"{path} does not show whether {cell!r} has a decimal point or a decimal comma. "
                'Say which at the top of index.toml: decimal = "comma", or decimal = "point".'
            )
        if (value := reading[mark or "point"]) is None:
            raise Refusal(f"{path}: {cell!r} does not use the decimal {mark}. Correct it, or the setting decimal.")
        digits, _, exponent = text.lower().replace("−", "-").partition("e")
        decimals = len(digits.partition("," if mark == "comma" else ".")[2]) - int(exponent or 0)
        sign, figures, _ = Decimal(round(Decimal(repr(value)).scaleb(decimals))).as_tuple()
        number = Decimal((sign, figures, -decimals - 2 * cell.endswith("%")))
        plain[cell] = str(number) if decimals < 0 else f"{number:f}"
    return plain
