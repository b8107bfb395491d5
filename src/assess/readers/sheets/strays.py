"""Lone cells far from a sheet's table, which a slip of the keyboard leaves and nobody sees."""

from dataclasses import replace

import polars as pl

from assess.readers.sheets.sheet import Sheet, position_of, shown, without_blank_rows

FAR = 100  # empty rows or columns
_MOST_STRAYS = 5


def without_strays(sheet: Sheet) -> Sheet:
    """Each is named in a note. It would otherwise be taken for a row of data, or for a column."""
    for _ in range(_MOST_STRAYS):
        if not (stray := _stray(sheet)):
            break
        line, letter = stray
        note = f"{letter}{line} lies far from the table, and was left out: "
        note += shown(sheet.cells.filter(line=line)[letter][0])
        cells = sheet.cells.with_columns(pl.when(pl.col("line") != line).then(letter))
        last = max(position_of(one) for one in sheet.letters if cells[one].count())
        kept = [one for one in sheet.letters if position_of(one) <= last]
        # A text file's lines keep their fields, so only a workbook's empty columns go.
        cells = cells.select("line", *kept) if sheet.name else cells
        sheet = replace(sheet, cells=without_blank_rows(cells), notes=(*sheet.notes, note))
    return sheet


def _stray(sheet: Sheet) -> tuple[int, str] | None:
    cells = sheet.cells
    filled = [letter for letter in sheet.letters if cells[letter].count()]
    if cells.height < 2 or len(filled) < 2:
        return None
    if cells[filled[-1]].count() == 1 and position_of(filled[-1]) - position_of(filled[-2]) > FAR:
        return cells.drop_nulls(filled[-1])["line"][0], filled[-1]
    if cells["line"][-1] - cells["line"][-2] > FAR and len(last := sheet.row(-1)) == 1:
        return cells["line"][-1], next(iter(last))
    return None
