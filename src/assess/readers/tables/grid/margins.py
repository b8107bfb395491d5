"""Scratch work to the right of a table."""

from dataclasses import replace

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
    filled = {position_of(letter) for letter in sheet.letters if below[letter].count()}
    gap = next(position for position in range(right_edge(header), max(filled) + 2) if position not in filled)
    margin = [letter for letter in sheet.letters if position_of(letter) > gap]
    is_in_use = max(filled) < gap or header.rivals or (sheet.name is None and _may_have_shifted(below, header, margin))
    beside = (
        [] if is_in_use else first_readings(Sheet.of(sheet.file, sheet.name, below.select("line", *margin)), options)
    )
    if is_in_use or any(one.names.keys() & one.label_letters for one in beside):
        return sheet, header
    line = sheet.cells["line"][header.index]
    # Words above the header may be a title that was pushed right.
    is_above = pl.col("line") < line
    kept = [pl.when(is_above, pl.col(one).str.contains(r"\p{L}{3}")).then(one).alias(one) for one in margin]
    cells = Sheet.of(sheet.file, sheet.name, sheet.cells.with_columns(kept)).cells
    first, last = (letter_of(pick(one for one in filled if one > gap)) for pick in (min, max))
    columns = f"column {first}" if first == last else f"columns {first} to {last}"
    note = f"Left out as scratch work beside the table: {columns}."
    counts = (
        sheet.field_counts.with_columns(pl.col("fields").clip(upper_bound=gap))
        if sheet.field_counts is not None
        else None
    )
    cropped, index = (
        replace(sheet, cells=cells, field_counts=counts, notes=(*sheet.notes, note)),
        int(cells["line"].search_sorted(line)),
    )
    return cropped, replace(header, index=index, names=cropped.row(index))


def _may_have_shifted(rows: pl.DataFrame, header: Header, margin: list[str]) -> bool:
    """In a text file, values beyond the table may be those that a line lacks."""
    spills = rows.filter(pl.any_horizontal(pl.col(margin).is_not_null()))
    is_cut = pl.any_horizontal(pl.col(header.measures).is_null()) & pl.all_horizontal(
        True, *(pl.col(one).is_not_null() for one in header.label_letters)
    )
    return bool(spills.filter(is_cut).height) and not header.wide
