"""A user's SQL, which may only read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import duckdb
import polars as pl

from assess.errors import Refusal
from assess.warehouse.database import Connection

_HOW_TO_LIST = "List the tables and their columns with: assess query 'SHOW ALL TABLES'"
_NUMERIC_TYPES = ("INT", "DOUBLE", "FLOAT", "DECIMAL")
_PORTABLE_TYPE = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL\(.*\)|BOOLEAN|DATE|TIMESTAMP")


@dataclass(frozen=True)
class Answer:
    """Values as DuckDB prints them, which suits every SQL type. None is NULL."""

    columns: list[str]
    is_numeric: list[bool]
    rows: list[tuple[str | None, ...]]


def run_query(connection: Connection, sql: str) -> Answer:
    with _refusing():
        result = _select_only(connection, sql)
        numeric = [any(word in str(dtype) for word in _NUMERIC_TYPES) for dtype in result.types]
        as_text = ", ".join(f"#{position}::VARCHAR" for position in range(1, len(numeric) + 1))
        return Answer(result.columns, numeric, result.project(as_text).fetchall())


def query_frame(connection: Connection, sql: str) -> pl.DataFrame:
    """With its types, for a file. Types that other programs lack become text."""
    with _refusing():
        result = _select_only(connection, sql).project("*")
        columns = [
            f"#{position}" + ("" if _PORTABLE_TYPE.fullmatch(str(dtype)) else "::VARCHAR")
            for position, dtype in enumerate(result.types, start=1)
        ]
        named = [
            f'{column} AS "{name.replace(chr(34), chr(34) * 2)}"'
            for column, name in zip(columns, result.columns, strict=True)
        ]
        return pl.DataFrame(result.project(", ".join(named)))


def _select_only(connection: Connection, sql: str) -> duckdb.DuckDBPyRelation:
    statements = connection.extract_statements(sql)
    if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
        raise Refusal("assess query runs one SELECT statement and changes nothing. To add data, use assess ingest.")
    return connection.sql(sql)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except duckdb.PermissionException as error:
        raise Refusal("assess query reads only the warehouse. Load the file with assess ingest first.") from error
    except (duckdb.Error, pl.exceptions.PolarsError) as error:
        cause = str(error).split("\n\n")[0].replace("\n", " ")
        raise Refusal(f"The query failed: {cause}\n{_HOW_TO_LIST}") from error
