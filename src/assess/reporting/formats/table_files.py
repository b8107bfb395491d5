"""A query's rows as a file."""

import io
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, BinaryIO

import polars as pl

from assess.errors import Refusal

_EXCEL_ROWS = 1_048_576
_EXCEL_TEXT = 32_767


def write_table(batches: Iterator[pl.DataFrame], height: int, file: BinaryIO, file_format: str) -> None:
    if file_format == "xlsx":
        file.write(_workbook(batches, height))
    elif file_format == "parquet":
        from pyarrow.parquet import ParquetWriter

        first = next(batches).to_arrow()
        with ParquetWriter(file, first.schema, compression="zstd") as writer:
            writer.write_table(first)
            for rows in batches:
                writer.write_table(rows.to_arrow())
    else:
        for number, rows in enumerate(batches):
            file.write(rows.write_csv(include_header=not number).encode())


def _workbook(batches: Iterator[pl.DataFrame], height: int) -> bytes:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    too_large = Refusal(
        f"A sheet holds {_EXCEL_ROWS - 1:,} rows, and a cell {_EXCEL_TEXT:,} characters. "
        "This result is larger: export it as CSV or Parquet."
    )
    if height >= _EXCEL_ROWS:
        raise too_large
    rows = pl.concat(batches)
    if any((rows[name].str.len_chars() > _EXCEL_TEXT).any() for name in rows.select(pl.col(pl.String)).columns):
        raise too_large
    try:
        with Workbook(content := io.BytesIO(), {"constant_memory": True, "nan_inf_to_errors": True}) as workbook:
            write_rows(workbook, workbook.add_worksheet(), rows)
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError of its temporary files
    return content.getvalue()


def write_rows(workbook: Any, sheet: Any, rows: pl.DataFrame) -> None:
    as_date = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    sheet.freeze_panes(1, 0)
    for row, values in enumerate([rows.columns, *rows.iter_rows()]):
        for column, value in enumerate(values):
            # Text is written as text, so that "=..." never becomes a formula.
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, date):
                sheet.write_datetime(row, column, value, as_date)
            elif value is not None:
                sheet.write(row, column, float(value) if isinstance(value, Decimal) else value)
