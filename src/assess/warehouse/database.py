"""Opening the warehouse: locks, transactions and the schema version."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import duckdb
import polars as pl

from assess.errors import Refusal
from assess.warehouse.views import view_statements

Connection: TypeAlias = duckdb.DuckDBPyConnection

LOCK_WAIT_SECONDS = 30.0
_CONFIGURATION: dict[str, Any] = {
    # Files are read in Python, so SQL needs neither the disk nor the network.
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "lock_configuration": True,
    # Several threads add in no fixed order, so the last digits of a sum would vary.
    "threads": 1,
}


def _migrations() -> list[str]:
    scripts = sorted(files(__package__).joinpath("migrations").iterdir(), key=lambda script: script.name)
    return [script.read_text(encoding="utf-8") for script in scripts]


@contextmanager
def writing(path: Path | None) -> Iterator[Connection]:
    """One transaction on the warehouse, which is created if need be. Without a path it lives in memory."""
    if path and not path.exists():
        _create(path)
    with closing(_connect(path, read_only=False)) as connection:
        try:
            connection.begin()
            _migrate(connection, _schema_version(connection, path))
            yield connection
            connection.commit()
        except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
            raise Refusal(f"Could not write to {path}, so nothing was stored: {error}") from error


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    with closing(_connect(path, read_only=True)) as connection:
        _schema_version(connection, path)
        yield connection


def in_memory() -> Connection:
    connection = _connect(None, read_only=False)
    _migrate(connection, 0)
    return connection


def _migrate(connection: Connection, version: int) -> None:
    for number, script in enumerate(_migrations()[version:], start=version + 1):
        connection.execute(script)
        connection.execute("INSERT INTO schema_version VALUES (?)", [number])
    if version < len(_migrations()):
        connection.execute(";".join(view_statements()))


def is_current(connection: Connection) -> bool:
    """Whether the schema needs no migration."""
    return _schema_version(connection, None) == len(_migrations())


def select(connection: Connection, sql: str, parameters: Sequence[Any] = ()) -> pl.DataFrame:
    return pl.DataFrame(connection.sql(sql, params=list(parameters)))


def append(connection: Connection, table: str, rows: pl.DataFrame) -> None:
    connection.register("incoming", _ArrowStream(rows))
    connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
    connection.unregister("incoming")


class _ArrowStream:
    """Given a Polars frame as such, DuckDB would need pyarrow; given its stream, it does not."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def _create(path: Path) -> None:
    """Under another name first: DuckDB cannot open a file that was killed while its header was written."""
    with TemporaryDirectory(dir=path.parent, prefix=".assess-") as folder:
        draft = Path(folder) / path.name
        _connect(draft, read_only=False).close()
        try:
            path.hardlink_to(draft)  # unlike a rename, it cannot replace what another command has just made
        except OSError:
            if not path.exists():
                draft.rename(path)


def _connect(path: Path | None, read_only: bool) -> Connection:
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            return duckdb.connect(path or ":memory:", read_only=read_only, config=_CONFIGURATION)
        except duckdb.Error as error:
            if not re.search(r"set lock|already open", str(error)):
                raise Refusal(
                    f"Cannot open the warehouse {path}: {error}. Restore it from a copy, or use another --dir."
                ) from error
            if time.monotonic() > deadline:
                holder = re.search(r"PID \d+", str(error))
                raise Refusal(
                    f"{path} is in use by another program{f' ({holder[0]})' if holder else ''}. "
                    "Close that program, and try again."
                ) from error
            time.sleep(0.05)


def _schema_version(connection: Connection, path: Path | None) -> int:
    tables = {name for (name,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()}
    if not tables:
        return 0
    if "schema_version" not in tables:
        raise Refusal(f"{path} is a DuckDB file, but not an assess warehouse. Move it, or use another --dir.")
    version = int(connection.execute("SELECT max(version) FROM schema_version").fetchall()[0][0])
    if version > (known := len(_migrations())):
        raise Refusal(f"{path} has schema version {version}, and this assess knows {known}. Upgrade assess.")
    return version
