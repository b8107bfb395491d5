"""Numbers as people write them: with either decimal mark, and any thousands mark."""

import unicodedata
from typing import Literal

import polars as pl

from assess.missing_codes import is_nines
from assess.readers.sheets.sheet import EXACT, MERGED, NOT_COMPUTED, UNCOMPUTED

DecimalMark = Literal["point", "comma"]
# ##### is not among them: it is a number that was too wide for its column.
MISSING = (
    r"(?i)^(-+|–|—|\.+|s/?[id]\.?|s\.[id]\.?|n/?[ad]|n\.[ad]\.?|nan|null|none|sin (dato|informaci.n)s?|#[^#\s]\S*)$"
)
_TEXT = pl.col("text")


def _written_with(decimal: str, thousands: str) -> pl.Expr:
    whole = f"[0-9]+|[1-9][0-9]{{0,2}}([{thousands} '][0-9]{{3}})+"
    pattern = f"^[+-]?(({whole})([{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][+-]?[0-9]+)?$"
    bare = _TEXT.str.replace_all(f"[{thousands} ']", "").str.replace(",", ".", literal=True)
    return pl.when(_TEXT.str.contains(pattern)).then(bare.cast(pl.Float64, strict=False))


def readings(cells: pl.Series) -> pl.DataFrame:
    """For each distinct `cell`, its value if the decimal mark is a `point`, and if it is a `comma`.

    Either is null where the cell cannot be read that way. `missing` cells have neither.
    """
    distinct = cells.drop_nulls().unique().to_frame("cell")
    odd = distinct.filter(pl.col("cell").str.contains(f"[^ -~{EXACT}]"))["cell"]
    tidied = {cell: unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'") for cell in odd}
    text = pl.col("cell").replace(tidied) if tidied else pl.col("cell")
    exact = pl.col("cell").str.strip_chars_end(MERGED).str.ends_with(EXACT)
    point = _written_with(".", ",")
    return distinct.with_columns(text=text.str.strip_chars_end(EXACT + MERGED)).select(
        "cell",
        point=point,
        comma=pl.when(exact).then(point).otherwise(_written_with(",", ".")),
        missing=_TEXT.str.contains(MISSING),
    )


def marks_shown(found: pl.DataFrame) -> dict[DecimalMark, str]:
    """The decimal marks that some cell can only be read with, and such a cell for each."""
    marks: tuple[DecimalMark, DecimalMark] = ("point", "comma")
    only = {
        mark: found.filter(pl.col(mark).is_not_null() & pl.col(other).is_null())["cell"]
        for mark, other in (marks, marks[::-1])
    }
    return {mark: str(cells.min()) for mark, cells in only.items() if len(cells)}


def settle(
    found: pl.DataFrame, mark: DecimalMark | None, highest: float, whole: bool = False, lowest: float = 0
) -> pl.DataFrame:
    """Each `cell`'s `value`, or the `problem` with it.

    A cell such as 1.455 is read by `mark`, unless only one of its readings is possible in this column.
    """
    point, comma = pl.col("point"), pl.col("comma")

    def possible(reading: pl.Expr) -> pl.Expr:
        return (reading.abs() <= highest) & ((reading % 1 == 0) | (not whole))

    two_ways = point.is_not_null() & comma.is_not_null() & (point != comma)
    value = (
        pl.when(two_ways & (possible(point) != possible(comma)))
        .then(pl.when(possible(point)).then(point).otherwise(comma))
        .otherwise(pl.col(mark) if mark else pl.when(~two_ways).then(pl.coalesce(point, comma)))
    )
    low, high = pl.min_horizontal(point, comma), pl.max_horizontal(point, comma).cast(pl.Int64, strict=False)
    problem = (
        pl.when("missing")
        .then(None)
        .when(pl.col("cell").str.starts_with(UNCOMPUTED))
        .then(pl.lit(NOT_COMPUTED))
        .when(point.is_null() & comma.is_null())
        .then(pl.lit("is not a number"))
        .when(value.is_null() & two_ways)
        .then(pl.format("is ambiguous: {} or {}? Settle it with --decimal point or --decimal comma", low, high))
        .when(value.is_null())
        .then(pl.lit(f"does not use the decimal {mark} of this column. Correct it, or check --decimal"))
        .when(value < lowest)
        .then(pl.lit(f"is below {lowest:g}" if lowest else "is negative"))
        .when((value > highest) & is_nines(value))
        .then(pl.lit("looks like a code for a missing value. Empty the cell"))
        .when(value > highest)
        .then(pl.lit(f"is above {highest:,.0f}, the most that this column can hold. Check its unit"))
        .when(~possible(value))
        .then(pl.lit("is not a whole number"))
    )
    return found.select("cell", value=value, problem=problem)
