"""Scratch work to the right of a table."""

from dataclasses import replace
from itertools import count

import polars as pl

from assess.readers.sheets.sheet import Sheet, letter_of, position_of
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.grid.header import first_readings
from assess.readers.tables.options import ReadOptions


def right_edge(header: Header) -> int:
    return max(map(position_of, [*header.columns.values(), *header.wide, *filter(None, [header.total])]))


def without_margin(sheet: Sheet, header: Header, options: ReadOptions) -> tuple[Sheet, Header]:
    """What lies beyond an empty column right of the table, unless it is another table."""
    below = sheet.cells[header.index :]
    filled = [letter for letter in sheet.letters if below[letter].count()]
    gap = next(position for position in count(right_edge(header)) if letter_of(position) not in filled)
    scratch = [letter for letter in filled if position_of(letter) > gap]
    if not scratch or header.rivals or (sheet.name is None and _may_have_shifted(below, header, scratch)):
        return sheet, header
    beside = first_readings(Sheet.of(sheet.file, sheet.name, below.select("line", *scratch)), options)
    if any(one.names.keys() & one.label_letters for one in beside):
        return sheet, header
    line, margin = sheet.cells["line"][header.index], [one for one in sheet.letters if position_of(one) > gap]
    # Words above the header may be a title that was pushed right.
    kept = (
        pl.when(pl.col("line") < line, pl.col(one).str.contains(r"\p{L}{3}")).then(one).alias(one) for one in margin
    )
    cells = Sheet.of(sheet.file, sheet.name, sheet.cells.with_columns(kept)).cells
    columns = f"columns {scratch[0]} to {scratch[-1]}" if len(scratch) > 1 else f"column {scratch[0]}"
    sheet = replace(sheet, cells=cells, notes=(*sheet.notes, f"Left out as scratch work beside the table: {columns}."))
    if sheet.field_counts is not None:
        sheet = replace(sheet, field_counts=sheet.field_counts.with_columns(pl.col("fields").clip(upper_bound=gap)))
    index = int(cells["line"].search_sorted(line))
    return sheet, replace(header, index=index, names=sheet.row(index))


def _may_have_shifted(rows: pl.DataFrame, header: Header, scratch: list[str]) -> bool:
    """In a text file, values beyond the table may be those that a line lacks."""
    has_labels = pl.all_horizontal(True, *(pl.col(letter).is_not_null() for letter in header.label_letters))
    is_cut = has_labels & pl.any_horizontal(pl.col(header.measures).is_null())
    return not header.wide and bool(rows.filter(is_cut, pl.any_horizontal(pl.col(scratch).is_not_null())).height)
