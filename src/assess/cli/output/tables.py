"""Rows as text."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from assess.cli.terminal import on_one_line

Rows = Sequence[Sequence[object]]


def aligned(columns: Sequence[str], rows: Rows, is_numeric: Sequence[bool], missing: str = "NULL") -> str:
    cells = [[missing if value is None else on_one_line(str(value)) for value in row] for row in (columns, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(_line(row, widths, is_numeric) for row in cells)


def _line(row: Sequence[str], widths: Sequence[int], is_numeric: Sequence[bool]) -> str:
    cells = zip(row, widths, is_numeric, strict=True)
    return "  ".join(text.rjust(width) if right else text.ljust(width) for text, width, right in cells).rstrip()


def of_records(records: Sequence[Any]) -> str:
    rows = [asdict(record) for record in records]
    return aligned(list(rows[0]), [list(row.values()) for row in rows], [False] * len(rows[0]), missing="")
