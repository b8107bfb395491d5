"""A query's rows, a batch at a time."""

import csv
import io
from collections.abc import Iterator
from itertools import chain

import polars as pl

from assess.cli.terminal import ESCAPES, on_one_line
from assess.warehouse.query import Answer

# A longer value runs past its column, so that one cell does not widen every row.
_WIDEST_COLUMN = 1000


def as_table(answer: Answer) -> Iterator[str]:
    def texts() -> Iterator[pl.DataFrame]:
        escaped = pl.all().fill_null("NULL").str.replace_many(list(map(chr, ESCAPES)), list(ESCAPES.values()))
        for rows in answer.batches():
            rows.columns = names
            yield rows.select(escaped)

    names = [str(position) for position in range(len(answer.columns))]
    header = pl.DataFrame([[*map(on_one_line, answer.columns)]], names, orient="row")
    lengths = (rows.select(pl.all().str.len_chars().max()) for rows in chain([header], texts()))
    widths = pl.concat(lengths).select(pl.all().max().clip(upper_bound=_WIDEST_COLUMN)).row(0)
    padded = [
        pl.col(name).str.pad_start(width) if right else pl.col(name).str.pad_end(width)
        for name, width, right in zip(names, widths, answer.is_numeric, strict=True)
    ]
    for rows in chain([header], texts() if answer.height else []):
        yield rows.select(pl.concat_str(padded, separator="  ").str.strip_chars_end().str.join("\n")).item() + "\n"


def as_csv(answer: Answer) -> Iterator[str]:
    for rows in chain([[answer.columns]], (batch.iter_rows() for batch in answer.batches())):
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
        yield text.getvalue()
