"""A query's rows as a file."""

import io
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import polars as pl

from assess.errors import Refusal

_EXCEL_ROWS = 1_048_576
_EXCEL_TEXT = 32_767


def export(rows: pl.DataFrame, path: Path, file_format: str) -> None:
    """Made in memory first, so that a failure leaves an earlier file of that name as it was."""
    content = io.BytesIO()
    if file_format == "xlsx":
        _write_workbook(rows, content)
    elif file_format == "parquet":
        rows.write_parquet(content)
    else:
        rows.write_csv(content)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.getvalue())


def _write_workbook(rows: pl.DataFrame, target: io.BytesIO) -> None:
    from xlsxwriter import Workbook

    longest = max((rows[name].str.len_chars().max() or 0 for name in rows.select(pl.col(pl.String)).columns), default=0)
    if rows.height >= _EXCEL_ROWS or longest > _EXCEL_TEXT:  # type: ignore[operator]
        raise Refusal(
            f"A sheet holds {_EXCEL_ROWS - 1:,} rows, and a cell {_EXCEL_TEXT:,} characters. "
            "This result is larger: export it as CSV or Parquet."
        )
    with Workbook(target, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        write_rows(workbook, workbook.add_worksheet(), rows)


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
