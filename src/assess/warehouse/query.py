"""A user's SQL, which may only read."""

from dataclasses import dataclass

import duckdb

from assess.errors import Refusal
from assess.warehouse.database import Connection

_HOW_TO_LIST = "List the tables and their columns with: assess query 'SHOW ALL TABLES'"


@dataclass(frozen=True)
class Answer:
    """Values as DuckDB prints them, which suits every SQL type. None is NULL."""

    columns: list[str]
    is_numeric: list[bool]
    rows: list[tuple[str | None, ...]]


def run_query(connection: Connection, sql: str) -> Answer:
    try:
        statements = connection.extract_statements(sql)
        if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
            raise Refusal("assess query runs one SELECT statement and changes nothing. To add data, use assess ingest.")
        result = connection.sql(sql)
        numeric = [any(word in str(dtype) for word in ("INT", "DOUBLE", "FLOAT", "DECIMAL")) for dtype in result.types]
        as_text = ", ".join(f"#{position}::VARCHAR" for position in range(1, len(numeric) + 1))
        return Answer(result.columns, numeric, result.project(as_text).fetchall())
    except duckdb.PermissionException as error:
        raise Refusal("assess query reads only the warehouse. Load the file with assess ingest first.") from error
    except duckdb.Error as error:
        cause = str(error).split("\n\n")[0].replace("\n", " ")
        raise Refusal(f"The query failed: {cause}\n{_HOW_TO_LIST}") from error
