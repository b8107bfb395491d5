"""A table's printed totals against its rows. A gap may be the file's slip, or a sign that we misread it."""

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import DecimalMark, readings
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables.grid.body import Body
from assess.readers.tables.grid.header import Header


def _as_numbers(rows: pl.DataFrame, letters: list[str], mark: DecimalMark | None) -> pl.DataFrame:
    found = readings(pl.concat([rows[letter] for letter in letters]))
    values = found.select(pl.coalesce(mark or "point", "comma")).to_series()
    return rows.select(
        "line", pl.col(letters).replace_strict(found["cell"], values, default=None, return_dtype=pl.Float64)
    )


def _agree(printed: pl.Expr, ours: pl.Expr, count: int) -> pl.Expr:
    """To within the rounding of `count` cells."""
    return (printed - ours).abs() <= pl.max_horizontal(count / 2, 1e-6 * ours)


def check_total_row(
    sheet: Sheet, header: Header, body: Body, rows: pl.DataFrame, mark: DecimalMark | None
) -> list[str]:
    if body.totals.is_empty() or body.totals["line"][-1] < body.rows["line"][-1]:
        return []
    name = next(name for name in header.kind.measures if name in rows.columns)
    letters = header.wide or [header.columns[name]]
    line, *cells = _as_numbers(body.totals.tail(1), letters, mark).row(0)
    printed, ours = sum(filter(None, cells)), float(rows[name].sum())
    if all(cell is None for cell in cells) or pl.select(_agree(pl.lit(printed), pl.lit(ours), len(letters))).item():
        return []
    where = f"{'row' if sheet.name else 'line'} {line}"
    return [f"The total in {where} is {printed:,.10g}, but the rows add up to {ours:,.10g}. The rows were loaded."]


def check_total_column(sheet: Sheet, header: Header, body: Body, mark: DecimalMark | None) -> list[str]:
    """A row whose total lies one cell to the left or right has shifted, and is refused."""
    if not header.wide or not header.total or position_of(header.total) != position_of(header.wide[-1]) + 1:
        return []
    beyond = sheet.letters[sheet.letters.index(header.total) + 1 :][:1]
    rows = _as_numbers(sheet.cells.join(body.rows, on="line", how="semi"), [*header.wide, header.total, *beyond], mark)
    ours, total, last = pl.sum_horizontal(header.wide), pl.col(header.total), pl.col(header.wide[-1])
    count = len(header.wide)
    off = rows.with_columns(ours=ours).filter(~_agree(total.fill_null(0), ours, count)).sort("line")
    # A column that seldom agrees is the total of something else.
    if off.is_empty() or off.height > rows.height / 2:
        return []
    moved_right = [_agree(pl.col(letter), ours + total.fill_null(0), 0) for letter in beyond]
    moved_left = (last > 0) & (_agree(last, ours - last, 0) | (total.is_null() & (last > ours - last)))
    for line in off.filter(pl.any_horizontal(moved_left, *moved_right))["line"][:1]:
        raise Refusal(
            f"{sheet.place(line, header.total)}: the row's total seems to be in the next column, as if its cells had "
            "shifted. Put them back under their headers."
        )
    return [
        f"The total of {'row' if sheet.name else 'line'} {line} is {printed:,.10g}, but its cells add up to "
        f"{added:,.10g}. The cells were loaded."
        for line, printed, added in off.select("line", total, "ours").drop_nulls().head(1).rows()
    ]
