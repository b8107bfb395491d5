"""The columns of a table's typed rows."""

import polars as pl

from assess.readers.tables.fields import Kind
from assess.readers.tables.open_classes import PLUS_GROUP
from assess.readers.tables.year_labels import MONTHS_COVERED


def label_columns(kind: Kind, rows: pl.DataFrame) -> list[str]:
    """Those that say what a row is of."""
    others = {"line", "letter", PLUS_GROUP, MONTHS_COVERED, "may_include_aquaculture", *kind.quantities}
    return [name for name in rows.columns if name not in others]


def filled(rows: pl.DataFrame, **fallbacks: pl.Expr) -> pl.DataFrame:
    return rows.with_columns(
        (pl.coalesce(name, fallback) if name in rows.columns else fallback).alias(name)
        for name, fallback in fallbacks.items()
    )
