"""A table's printed totals against its rows. A gap may be the file's slip, or a sign that we misread it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import DecimalMark
from assess.readers.sheets.sheet import Sheet, position_of, visible
from assess.readers.tables.grid.body import Body
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.grid.subtotals.amounts import Amounts, agree, amounts, any_run_adds_up, rounding_step
from assess.vocabulary import words_of

_MOST_TOTALS = 1000
_MOST_SEARCHED = 2000
_NAMED = 3


@dataclass
class Comparison:
    agreed: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    has_whole_total: bool = False  # a row is the sum of all the others

    @property
    def notes(self) -> list[str]:
        more = [f"{len(self.gaps) - _NAMED:,} more totals do not add up."] * (len(self.gaps) > _NAMED)
        which = "other totals" if self.gaps else "totals"
        agreed = [f"Its {which} agree with what was read: {'; '.join(self.agreed)}."] * bool(self.agreed)
        return [*self.gaps[:_NAMED], *more, *agreed]


def compare_totals(sheet: Sheet, header: Header, body: Body, mark: DecimalMark | None) -> Comparison:
    """`sheet` is all of it: a row that has shifted may end beyond the table."""
    comparison = Comparison()
    _compare_column(sheet, header, body, mark, comparison)
    _compare_rows(sheet, header, body, mark, comparison)
    return comparison


def _compare_rows(sheet: Sheet, header: Header, body: Body, mark: DecimalMark | None, comparison: Comparison) -> None:
    totals = body.totals.tail(_MOST_TOTALS)
    if totals.is_empty():
        return
    letters, lines = header.measures, body.rows["line"].to_numpy()
    values, printed = amounts(body.rows, letters, mark), amounts(totals, letters, mark)
    step, agreed = rounding_step(values), []
    values, cuts = np.nan_to_num(values), np.searchsorted(lines, totals["line"].to_numpy())
    for place, row in enumerate(totals.iter_rows(named=True)):
        if np.isnan(printed[place]).all():
            continue
        choices = [part for part in _parts(header, body, row, cuts, cuts[place], values) if len(part)]
        # A lone total that is the sum of only some rows is a formula that missed the others.
        may_search = totals.height > 1 and len(values) <= _MOST_SEARCHED and len(comparison.gaps) < 20
        if any(agree(printed[place], part.sum(axis=0), len(part), step).all() for part in choices):
            agreed.append(row["line"])
            comparison.has_whole_total |= bool(agree(printed[place], values.sum(axis=0), len(values), step).all())
        elif may_search and not row.get("is_grand_total") and any_run_adds_up(printed[place], values):
            agreed.append(row["line"])
        else:
            nearest = min(choices, key=lambda part: np.nansum(np.abs(printed[place] - part.sum(axis=0))))
            comparison.gaps.append(_gap(sheet, header, row["line"], printed[place], nearest, step))
    comparison.agreed += [sheet.rows_named(agreed)] if agreed else []


def _parts(
    header: Header, body: Body, total: dict[str, str], cuts: np.ndarray, cut: int, values: Amounts
) -> Iterator[Amounts]:
    """What a total row may add up: every row, those back or on to another total, or those that it names."""
    yield values
    earlier, later = cuts[cuts < cut], cuts[cuts > cut]
    for start in (0, *earlier[-30:]):
        yield values[start:cut]
    for end in (*later[:30], len(values)):
        yield values[cut:end]
    if len(values) <= 50 * _MOST_SEARCHED:
        words = {word for letter in body.label_letters for word in words_of(total.get(letter) or "")}
        named = {
            letter: [cell for cell in body.rows[letter].drop_nulls().unique() if set(words_of(visible(cell))) <= words]
            for letter in header.label_letters
        }
        if tests := [pl.col(letter).is_in(cells) for letter, cells in named.items() if cells]:
            yield values[body.rows.select(pl.all_horizontal(tests).fill_null(False)).to_series().to_numpy()]


def _gap(sheet: Sheet, header: Header, line: int, printed: Amounts, part: Amounts, step: float) -> str:
    added = part.sum(axis=0)
    column = int(np.argmin(agree(printed, added, len(part), step)))
    letter = header.measures[column]
    under = f", under '{header.names.get(letter, letter)}'," if len(header.measures) > 1 else ""
    return (
        f"The total in {sheet.rows_named([line])}{under} is {printed[column]:,.10g}, but the rows add up to "
        f"{added[column]:,.10g}. The rows were loaded."
    )


def _compare_column(sheet: Sheet, header: Header, body: Body, mark: DecimalMark | None, comparison: Comparison) -> None:
    """A row whose total lies one cell to the left or right has shifted, and is refused."""
    if not header.wide or not header.total:
        return
    beyond = sheet.letters[sheet.letters.index(header.total) + 1 :][:1]
    rows = sheet.cells.join(body.rows, on="line", how="semi", maintain_order="left")
    cells, ends = amounts(rows, header.wide, mark), amounts(rows, [header.total, *beyond], mark)
    total, ours, step = ends[:, 0], np.nansum(cells, axis=1), rounding_step(cells)
    is_off = ~agree(np.nan_to_num(total), ours, len(header.wide), step)
    if position_of(header.total) == position_of(header.wide[-1]) + 1 and is_off.mean() <= 0.5:
        last = np.nan_to_num(cells[:, -1])
        moved = (last > 0) & (
            np.isclose(last, ours - last, 1e-6) | (np.isnan(total) & (last > ours - last) & (ours > last))
        )
        moved |= np.isclose(ends[:, -1], ours + np.nan_to_num(total), 1e-6) & bool(beyond)
        for line in rows["line"].filter(is_off & moved)[:1]:
            raise Refusal(
                f"{sheet.place(line, header.total)}: the row's total seems to be in the next column, as if its cells "
                "had shifted. Put them back under their headers."
            )
    if (is_off := is_off & ~np.isnan(total)).any():
        first, others = int(is_off.argmax()), int(is_off.sum()) - 1
        comparison.gaps.append(
            f"The total of {sheet.rows_named([rows['line'][first]])} is {total[first]:,.10g}, but its cells add up to "
            f"{ours[first]:,.10g}{f', and {others:,} more rows differ' * bool(others)}. The cells were loaded."
        )
    elif not np.isnan(total).all():
        comparison.agreed.append(f"column {header.total}")
