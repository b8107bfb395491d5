"""Other tables above or below the one being read. Their rows must be neither added to it nor lost unnoticed."""

import re
from itertools import pairwise

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet, shown
from assess.readers.tables.grid.columns import Header

_NUMBER = re.compile(r"[\d.,]*\d")
_YEAR = r"^((?:19|20)\d\d)\W*$"


def check_nothing_above(sheet: Sheet, header: Header) -> None:
    """A title does not fill the table's columns with labels and numbers."""
    letters = [*header.columns.values(), *header.wide]
    for index in range(sheet.title_rows, header.index - bool(header.above)):
        row = sheet.row(index)
        is_number = {letter: bool(_NUMBER.fullmatch(row[letter])) for letter in letters if letter in row}
        # A name and a number alone are a detail such as `Año, 2024`.
        is_a_row = len(is_number) == len(letters) and (len(letters) > 2 or all(is_number.values()))
        is_total = any(cell.lower().startswith("total") for cell in row.values())
        if is_a_row and not is_total and all(is_number[letter] for letter in header.measures):
            first = sheet.cells["line"][header.index]
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][index])}: this looks like data, but lies above the header. Move it, "
                f"or name one table with --range, such as {sheet.letters[0]}{first}:{sheet.letters[-1]}."
            )


def check_nothing_below(sheet: Sheet, header: Header, marked: pl.DataFrame, data: pl.DataFrame) -> None:
    """What is stacked below a table may be something else, such as products or prices under landings."""
    before_last = marked.with_columns(
        interrupted=pl.col("is_header") & pl.any_horizontal("is_note", "is_total").shift(fill_value=False)
    ).filter(pl.col("line") < data["line"][-1])
    closes = pl.col("is_grand_total") & (pl.col("line") > data["line"][0])
    if ends := [*before_last.filter(closes | pl.col("interrupted"))["line"][:1], *_before_years(header, data)]:
        following = data.filter(pl.col("line") > min(ends))["line"][0]
        raise Refusal(
            f"{sheet.place(following)}: a second table seems to begin here, below the first. "
            f"Name one with --range, such as {sheet.letters[0]}1:{sheet.letters[-1]}{min(ends)}."
        )
    # A heading among the rows may change their meaning, and a lone word may be a row that lost its numbers.
    for line, *cells in before_last.filter("is_note").select("line", *sheet.letters).head(1).rows():
        raise Refusal(
            f"{sheet.place(line)}: {shown(next(filter(None, cells)))} stands alone among the rows. "
            + ("Give it a '-' if it has no values, or name" if header.wide else "Remove it, or name")
            + " one table with --range."
        )


def _before_years(header: Header, data: pl.DataFrame) -> list[int]:
    """The line before a row of consecutive years, which is another table's header."""
    if len(header.wide) < 2:
        return []
    years = data.select("line", pl.col(header.wide).str.extract(_YEAR).cast(pl.Int32))
    for line, *cells in years.filter(pl.sum_horizontal(pl.col(header.wide).is_not_null()) > 1).rows():
        found = [cell for cell in cells if cell]
        numbers = data.filter(line=line).select(pl.sum_horizontal(pl.col(header.wide).str.contains(r"^\d"))).item()
        if numbers == len(found) and {b - a for a, b in pairwise(found)} in ({1}, {-1}):
            return [line - 1]
    return []
