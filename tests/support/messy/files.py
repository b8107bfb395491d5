"""A drawn workbook as a file, and as text to read."""

import csv

import xlsxwriter


def save(workbook, folder):
    path = folder / workbook.name
    (_save_csv if path.suffix == ".csv" else _save_xlsx)(workbook, path)
    return path


def as_text(workbook):
    lines = []
    for name, grid in workbook.sheets.items():
        lines.append(f"== {workbook.name}, sheet {name!r}")
        rows = enumerate(_shown(grid), 1)
        lines += [f"{number:3} " + " | ".join(_text(cell, ".") for cell in row) for number, row in rows]
    return "\n".join(lines)


def _shown(grid):
    """A merged range holds its value in its first cell alone."""
    rows = [list(row) for row in grid.rows]
    for top, left, bottom, right in grid.merges:
        for row in range(top, bottom + 1):
            for column in range(left + (row == top), right + 1):
                rows[row][column] = None
    return rows


def _text(cell, decimal_mark):
    if isinstance(cell, float):
        return f"{cell:.12g}".replace(".", decimal_mark)
    return "" if cell is None else str(cell)


def _save_csv(workbook, path):
    (grid,) = workbook.sheets.values()
    with path.open("w", encoding=workbook.encoding, newline="") as file:
        csv.writer(file, delimiter=";" if workbook.decimal_mark == "," else ",").writerows(
            [_text(cell, workbook.decimal_mark) for cell in row] + [""] * (grid.width - len(row))
            for row in _shown(grid)
        )


def _save_xlsx(workbook, path):
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name, grid in workbook.sheets.items():
            sheet = book.add_worksheet(name)
            for merge in grid.merges:
                sheet.merge_range(*merge, None)
            for number, row in enumerate(_shown(grid)):
                sheet.write_row(number, 0, row)
