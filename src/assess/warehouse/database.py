"""Opening the warehouse: locks, transactions and the schema version."""

import logging
import os
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeAlias

import duckdb
import polars as pl

from assess.errors import Refusal
from assess.warehouse.views import view_statements
from assess.writes.drafts import creating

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
QUERY_MEMORY_GB = 2
# A user's SQL can fill neither the memory nor the disk.
_CONFINED = {"max_temp_directory_size": "0B", "memory_limit": f"{QUERY_MEMORY_GB}GB"}
_SILENT_SECONDS = 1.0
_DAMAGE = re.compile(r"Corrupt database file|Serialization Error|Data Corruption|Could not read (enough|all) bytes")
_RESTORE = "Restore it from a copy, or use another --dir."
_REMEDIES = {"Permission denied": "Ask for permission to read it.", "No space left": "Free some space, and try again."}
_log = logging.getLogger(__name__)


def _migrations() -> list[str]:
    scripts = sorted(files(__package__).joinpath("migrations").iterdir(), key=lambda script: script.name)
    return [script.read_text(encoding="utf-8") for script in scripts]


@contextmanager
def writing(path: Path | None, wait_seconds: float | None = None) -> Iterator[Connection]:
    """One transaction on the warehouse, which is created if need be. Without a path it lives in memory."""
    if path:
        check_writable(path)
        if not path.exists():
            _create(path)
    with closing(_connect(path, read_only=False, wait_seconds=wait_seconds)) as connection:
        try:
            with _refusing_damage(path):
                connection.begin()
                _migrate(connection, _schema_version(connection, path))
                yield connection
                connection.commit()
        except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
            raise Refusal(f"Could not write to {path}, so nothing was stored: {error}") from error


@contextmanager
def reading(path: Path, for_users_sql: bool = False) -> Iterator[Connection]:
    with closing(_connect(path, read_only=True, is_confined=for_users_sql)) as connection, _refusing_damage(path):
        _schema_version(connection, path)
        yield connection


def in_memory() -> Connection:
    connection = _connect(None, read_only=False, is_confined=True)
    _migrate(connection, 0)
    return connection


def is_writable(path: Path) -> bool:
    """Its folder too, where DuckDB keeps a log."""
    folder = next(one for one in path.absolute().parents if one.exists())
    return os.access(folder, os.W_OK) and (not path.exists() or os.access(path, os.W_OK))


def check_writable(path: Path) -> None:
    _check_name(path)
    if not is_writable(path):
        raise Refusal(
            f"This command stores its results in {path}, so that file and its folder must be writable. "
            "Make them so, or work on a copy with --dir."
        )


def is_damage(error: BaseException) -> bool:
    return bool(_DAMAGE.search(str(error)))


@contextmanager
def _refusing_damage(path: Path | None) -> Iterator[None]:
    """A block is checked only when it is read, which may be by any statement, or by Polars."""
    try:
        yield
    except (duckdb.Error, pl.exceptions.PolarsError, OSError) as error:
        if is_damage(error):
            raise Refusal(f"The warehouse {path} is damaged: {_first_line(error)}. {_RESTORE}") from error
        raise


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
    with creating(path) as draft:
        _connect(draft, read_only=False).close()


def _connect(
    path: Path | None, read_only: bool, is_confined: bool = False, wait_seconds: float | None = None
) -> Connection:
    if path:
        _check_name(path)
    began, has_said = time.monotonic(), False
    limit = LOCK_WAIT_SECONDS if wait_seconds is None else wait_seconds
    configuration = (_CONFINED if is_confined else {}) | _CONFIGURATION
    while True:
        try:
            return duckdb.connect(path or ":memory:", read_only=read_only, config=configuration)
        except duckdb.Error as error:
            if not re.search(r"set lock|already open", str(error)):
                remedy = next((remedy for cause, remedy in _REMEDIES.items() if cause in str(error)), _RESTORE)
                raise Refusal(f"Cannot open the warehouse {path}: {_first_line(error)}. {remedy}") from error
            holder = re.search(r"PID \d+", str(error))
            in_use = f"{path} is in use by another program{f' ({holder[0]})' if holder else ''}."
            if (waited := time.monotonic() - began) > limit:
                raise Refusal(f"{in_use} Close that program, and try again.") from error
            if waited > _SILENT_SECONDS and not has_said:
                _log.warning(f"{in_use} Waiting for it, up to {limit:g} s...")
                has_said = True
            time.sleep(0.05)


def _check_name(path: Path) -> None:
    if any("?" in part for part in path.absolute().parts[1:]):
        raise Refusal(
            f"DuckDB cannot keep a warehouse in {path.absolute().parent}, as its path has a '?'. "
            "Rename that folder, or use another --dir."
        )


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0].rstrip(".")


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
