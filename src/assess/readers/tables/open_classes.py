"""Length classes without an end: `42+`, which holds every longer fish too, and `<10`."""

import re
import unicodedata

import polars as pl

from assess.readers.sheets.sheet import visible

PLUS_GROUP = "is_plus_group"
OPEN_BELOW = (
    "is open below, and only the largest class may be open. Give those fish the length of a class, or remove them"
)
_LENGTH = r"(\d+(?:[.,]\d+)*)"
_OR = r"(?:o|y|or|and|&)\s*"
_THAN = r"(?:\s+o\s+igual(?:es)?)?\s+(?:de|a|que|than)"
_ABOVE = re.compile(
    rf"(?:\+|>=?|=>|[≥⩾]|(?:m[aá]s|mayor(?:es)?|more){_THAN}|over)\s*{_LENGTH}"
    rf"|{_LENGTH}\s*(?:(?:{_OR})?\+|{_OR}(?:m[aá]s|mayor(?:es)?|more|over|above))",
    re.IGNORECASE,
)
_BELOW = re.compile(
    rf"(?:<=?|=<|[≤⩽]|(?:menos|menor(?:es)?|less){_THAN}|under|hasta)\s*{_LENGTH}"
    rf"|{_LENGTH}\s*(?:-|{_OR}(?:menos|menor(?:es)?|less|under|below))",
    re.IGNORECASE,
)


def _text(cell: str) -> str:
    return unicodedata.normalize("NFKC", visible(cell))


def plus_length(cell: str) -> str | None:
    """`42` of `42+`, `>42` or `42 o más`."""
    found = _ABOVE.fullmatch(_text(cell))
    return found and (found[1] or found[2])


def is_open_below(cell: str) -> bool:
    return bool(_BELOW.fullmatch(_text(cell)))


def with_plus_groups(cells: pl.DataFrame) -> pl.DataFrame:
    """Their lengths lose the sign. Without one there is no new column, which would change the table's content hash."""
    length = pl.col("length_mm")
    bare = {cell: number for cell in cells["length_mm"].drop_nulls().unique() if (number := plus_length(cell))}
    if not bare:
        return cells
    return cells.with_columns(length.replace(bare), pl.when(length.is_in(list(bare))).then(True).alias(PLUS_GROUP))


def misplaced_plus_groups(rows: pl.DataFrame, sample: list[str]) -> pl.DataFrame:
    """Those that another class of their `sample` reaches or passes."""
    length = pl.col("length_mm")
    is_alone_on_top = (length == length.max()) & ((length == length.max()).sum() == 1)
    return rows.filter(pl.col(PLUS_GROUP), ~is_alone_on_top.over(sample))
