"""Rows as text."""

import csv
import io
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

Rows = Sequence[Sequence[object]]


def aligned(columns: Sequence[str], rows: Rows, is_numeric: Sequence[bool], missing: str = "NULL") -> str:
    cells = [list(columns), *([missing if value is None else str(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, is_numeric, strict=True)
        ).rstrip()
        for row in cells
    )


def of_records(records: Sequence[Any]) -> str:
    rows = [asdict(record) for record in records]
    return aligned(list(rows[0]), [list(row.values()) for row in rows], [False] * len(rows[0]), missing="")


def as_csv(columns: Sequence[str], rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()
