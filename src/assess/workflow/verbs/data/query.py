"""The verb `query`: a user's SQL, answered or written to a file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

import polars as pl

from assess.errors import Refusal
from assess.reporting.formats.table_files import write_table
from assess.reporting.run_folder import is_file_of_a_run
from assess.warehouse.query import Answer, NoRoom, run_query
from assess.workflow.workspace import Workspace
from assess.writes.drafts import is_stream, writing_file


@dataclass(frozen=True)
class Exported:
    rows: int
    has_replaced: bool


@contextmanager
def query(
    workspace: Workspace, sql: str, as_of: str | None = None, seconds: float | None = None, as_text: bool = True
) -> Iterator[Answer]:
    with TemporaryFile() as spool:
        try:
            with workspace.reading(as_of, for_users_sql=True) as connection:
                answer = run_query(connection, sql, spool, as_text, seconds)
        except NoRoom:
            with suppress(OSError):  # closing it tries the same write again
                spool.close()
            raise
        yield answer


def query_frame(workspace: Workspace, sql: str, seconds: float | None = None) -> pl.DataFrame:
    with query(workspace, sql, seconds=seconds, as_text=False) as answer:
        return pl.concat(answer.batches())


def export_query(
    workspace: Workspace, sql: str, path: Path, file_format: str, as_of: str | None, seconds: float | None
) -> Exported:
    if path.resolve().name.startswith(workspace.warehouse.name):
        raise Refusal(f"{path} is the name of a warehouse. Choose another --out.")
    if is_file_of_a_run(path):
        raise Refusal(f"{path} belongs to the run in that folder. Choose another --out.")
    has_replaced = path.is_file() and not is_stream(path)
    try:
        with query(workspace, sql, as_of, seconds, as_text=False) as answer, writing_file(path) as file:
            write_table(answer.batches(), answer.height, file, file_format)
    except NoRoom as refusal:
        raise Refusal(f"Cannot write {path}. {refusal} No file was changed.") from refusal
    return Exported(answer.height, has_replaced)
