"""A user's SQL, which may only read, and only for so long."""

import errno
import json
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import gettempdir
from typing import IO, Any

import duckdb
import polars as pl
from pyarrow import ArrowException, ipc

from assess.errors import Refusal
from assess.warehouse.database import QUERY_MEMORY_GB, Connection, is_damage

# Less than other commands wait for the warehouse, so that none is refused for a query.
QUERY_SECONDS = 25.0
LARGEST_RESULT_GB = 2
_BATCH_ROWS = 50_000
_HOW_TO_LIST = 'List the tables and their columns with: assess query "SHOW ALL TABLES"'
_NUMERIC_TYPES = ("INT", "DOUBLE", "FLOAT", "DECIMAL")
_PORTABLE_TYPE = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL\(.*\)|BOOLEAN|DATE|TIMESTAMP")
_WRITING_NODE = re.compile(r"(COPY|DELETE|INSERT|UPDATE|MERGE\w*)_QUERY_NODE")


class NoRoom(Refusal):
    """For the file in which the rows wait."""


@dataclass(frozen=True)
class Answer:
    """Its rows wait in a file, so that neither they take memory nor their reader holds the warehouse."""

    columns: list[str]
    is_numeric: list[bool]
    height: int
    spool: IO[bytes]

    def batches(self) -> Iterator[pl.DataFrame]:
        """At least one. A name that the query repeats is numbered here."""
        self.spool.seek(0)
        reader = ipc.open_stream(self.spool)
        yield from map(pl.DataFrame, reader if self.height else [reader.schema.empty_table()])


def run_query(connection: Connection, sql: str, spool: IO[bytes], as_text: bool, seconds: float | None) -> Answer:
    """`as_text`, values are as DuckDB prints them. Otherwise, only those of types that other programs lack are."""
    with _within(connection, seconds or QUERY_SECONDS):
        result = _select_only(connection, sql)
        named = result.project("*")
        columns = [
            f"#{position}{'::VARCHAR' * (as_text or not _PORTABLE_TYPE.fullmatch(str(dtype)))} AS {_quoted(name)}"
            for position, (name, dtype) in enumerate(zip(named.columns, named.types, strict=True), start=1)
        ]
        numeric = [any(word in str(dtype) for word in _NUMERIC_TYPES) for dtype in result.types]
        names, height = result.columns, 0
        with (
            named.project(", ".join(columns)).to_arrow_reader(_BATCH_ROWS) as reader,
            ipc.new_stream(spool, reader.schema) as writer,
        ):
            for batch in reader:
                height += batch.num_rows
                if spool.tell() + batch.nbytes > LARGEST_RESULT_GB * 10**9:
                    raise Refusal(f"The query gives more than {LARGEST_RESULT_GB} GB. Ask for fewer rows or columns.")
                writer.write_batch(batch)
        spool.flush()
    return Answer(names, numeric, height, spool)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _select_only(connection: Connection, sql: str) -> duckdb.DuckDBPyRelation:
    statements = connection.extract_statements(sql)
    is_select = len(statements) == 1 and statements[0].type == duckdb.StatementType.SELECT
    # A WITH clause may hold a statement that writes.
    if not is_select or _writes(json.loads(connection.execute("SELECT json_serialize_sql(?)", [sql]).fetchall()[0][0])):
        raise Refusal("assess query runs one SELECT statement and changes nothing. To add data, use assess ingest.")
    return connection.sql(sql)


def _writes(tree: Any) -> bool:
    waiting = [tree]
    while waiting:
        if isinstance(node := waiting.pop(), dict):
            if _WRITING_NODE.fullmatch(str(node.get("type"))):
                return True
            waiting += node.values()
        elif isinstance(node, list):
            waiting += node
    return False


@contextmanager
def _within(connection: Connection, seconds: float) -> Iterator[None]:
    """Turns whatever stops the query into a refusal, or into Ctrl-C."""
    is_late, is_over = threading.Event(), threading.Event()

    def watch() -> None:
        if not is_over.wait(seconds):
            is_late.set()
            while not is_over.wait(0.05):  # one that falls between two batches is lost
                connection.interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    except (duckdb.Error, ArrowException, OSError, RuntimeError, MemoryError) as error:
        if is_damage(error):
            raise
        raise _explained(error, seconds if is_late.is_set() else None) from error
    finally:
        is_over.set()
        watcher.join()


def _explained(error: BaseException, timeout: float | None) -> BaseException:
    cause = str(error).split("\n\n")[0].replace("\n", " ")
    if timeout:
        return Refusal(
            f"The query was stopped after {timeout:g} s, as no command can write while it runs. "
            "Narrow it, or allow it more with --timeout SECONDS."
        )
    if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt) or cause == "Query interrupted":
        return KeyboardInterrupt()
    if isinstance(error, MemoryError) or re.search(r"Out of Memory|bad_alloc", cause):
        return Refusal(f"The query needs more than {QUERY_MEMORY_GB} GB of memory. Filter its rows, or group them.")
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return NoRoom(
            f"The query's rows do not fit in a temporary file in {gettempdir()}: {error.strerror}. "
            "Free some space, or ask for fewer rows."
        )
    if cause.startswith("Permission Error"):
        return Refusal("assess query reads only the warehouse. Load the file with assess ingest first.")
    return Refusal(f"The query failed: {cause}\n{_HOW_TO_LIST}")
