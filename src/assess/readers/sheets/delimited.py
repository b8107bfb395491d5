"""Text files whose fields are separated by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.accents import check_code_page, repaired
from assess.readers.sheets.sheet import Sheet, letter_of
from assess.readers.sheets.strays import without_strays
from assess.source_file import SourceFile

# Where two fit equally, the earlier wins: a comma may be a decimal mark, and the others cannot.
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 50_000
_BATCH_CHARACTERS = 2_000_000
_BATCH_ROWS = 50_000
MOST_COLUMNS = 1_000
MOST_LINES = 20_000_000
MOST_CELLS = 100_000_000


def read_delimited(file: SourceFile) -> Sheet:
    text = file.text.rstrip("\x1a\n")
    if re.match(r"(?i)\s*<(!doctype|html|table|\?xml)", text):
        raise Refusal(f"{file.name} is a web page or XML, whatever its name. Open it in Excel, and save it as xlsx.")
    if text.count("\0", 0, _SAMPLE_CHARACTERS) > 20 or file.content.startswith((b"%PDF", b"\x1f\x8b")):
        raise Refusal(f"{file.name} is not a table. assess reads CSV, TSV, xlsx, xls, Parquet and ADMB inputs.")
    text = repaired(text.replace("\0", ""))
    check_code_page(file, text)
    separator = _separator(text[:_SAMPLE_CHARACTERS])
    if (lines := text.count("\n")) > MOST_LINES:
        raise Refusal(f"{file.name} has {lines:,} lines, and the limit is {MOST_LINES:,}. Split it by year.")
    batches, rows, width = [], 0, 1
    for batch in (_quoted_rows if '"' in text else _plain_rows)(file, text, separator):
        if batch.is_empty():
            continue
        counted = batch.with_columns(fields=pl.col("cells").list.len())
        rows, width = rows + batch.height, max(width, *counted["fields"].top_k(1))
        if rows * width > MOST_CELLS:
            raise Refusal(
                f"{file.name} has {width:,} columns and at least {rows:,} lines. "
                f"The limit is {MOST_CELLS:,} cells. Split it by year."
            )
        letters = [letter_of(position) for position in range(width)]
        batches.append(counted.with_columns(pl.col("cells").list.to_struct(fields=letters)).unnest("cells"))
    if not batches:
        raise Refusal(f"{file.name} is empty. Export it again.")
    grid = pl.concat(batches, how="diagonal")
    return without_strays(Sheet.of(file.name, None, grid.drop("fields"), grid.select("line", "fields")))


def _too_wide(file: SourceFile, line: int, fields: int) -> Refusal:
    return Refusal(
        f"{file.name}, line {line} has {fields:,} columns, and the limit is {MOST_COLUMNS:,}. "
        "Delete the columns beyond the table."
    )


def _separator(sample: str) -> str:
    """The one that splits the most lines into the same number of fields."""
    lines = [line for line in sample.split("\n")[:200] if line.strip()]

    def regular_lines(separator: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True))
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(_SEPARATORS, key=regular_lines)
    return best if regular_lines(best) else " "


def _plain_rows(file: SourceFile, text: str, separator: str) -> Iterator[pl.DataFrame]:
    """Without quotes, a line is a row, and Polars can do the splitting."""
    cells = pl.col("cells")
    split = cells.str.extract_all(r"\S+") if separator == " " else cells.str.split(separator)
    fields = cells.str.count_matches(r"\S+") if separator == " " else cells.str.count_matches(f"[{separator}]") + 1
    start, first_line = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BATCH_CHARACTERS)
        end = len(text) if end < 0 else end
        lines = pl.Series("cells", [text[start:end]]).str.split("\n").explode()
        rows = pl.DataFrame({"line": pl.int_range(first_line, first_line + len(lines), eager=True), "cells": lines})
        # Only a long line can have too many fields, and they are counted before they are split.
        for line, long in rows.filter(cells.str.len_bytes() >= MOST_COLUMNS).select("line", fields).iter_rows():
            if long > MOST_COLUMNS:
                raise _too_wide(file, line, long)
        yield rows.filter(cells.str.strip_chars_start(f" {separator}") != "").with_columns(split)
        start, first_line = end + 1, first_line + len(lines)


def _quoted_rows(file: SourceFile, text: str, separator: str) -> Iterator[pl.DataFrame]:
    def lines() -> Iterator[str]:
        for number, line in enumerate(io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8"), start=1):
            # Quotes may hold some of a line's separators, but not this many.
            if len(line) > _BATCH_CHARACTERS and (count := line.count(separator)) > _BATCH_CHARACTERS:
                raise _too_wide(file, number, count + 1)
            yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        line, is_odd = 1, text.count('"') % 2
        unclosed = "has a quote that is never closed. Close it, or remove it."
        try:
            for row in reader:
                # An unclosed quote swallows the rows after it into one field.
                if reader.line_num > line and any(
                    "\n" in cell and (is_odd or cell.count(separator) > 1) for cell in row
                ):
                    raise Refusal(f"{file.name}, line {line} {unclosed}")
                if len(row) > MOST_COLUMNS:
                    raise _too_wide(file, line, len(row))
                if any(row):
                    yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise Refusal(f"{file.name}, line {line} {unclosed}") from error

    rows = numbered()
    while batch := list(islice(rows, _BATCH_ROWS)):
        # Polars builds one long text far faster than many short lists.
        joined = pl.Series(["\0".join(row) for _, row in batch])
        yield pl.DataFrame({"line": [line for line, _ in batch], "cells": joined.str.split("\0")})
