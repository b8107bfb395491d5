"""The verb `query`: a user's SQL, answered or written to a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

import polars as pl

from assess.errors import Refusal
from assess.reporting.formats.table_files import write_table
from assess.warehouse.query import Answer, run_query
from assess.workflow.workspace import Workspace
from assess.writes.drafts import writing_file


@contextmanager
def query(
    workspace: Workspace, sql: str, as_of: str | None = None, seconds: float | None = None, as_text: bool = True
) -> Iterator[Answer]:
    with TemporaryFile() as spool:
        with workspace.reading(as_of, for_users_sql=True) as connection:
            answer = run_query(connection, sql, spool, as_text, seconds)
        yield answer


def query_frame(workspace: Workspace, sql: str, seconds: float | None = None) -> pl.DataFrame:
    with query(workspace, sql, seconds=seconds, as_text=False) as answer:
        return pl.concat(answer.batches())


def export_query(
    workspace: Workspace, sql: str, path: Path, file_format: str, as_of: str | None, seconds: float | None
) -> int:
    """Returns the number of rows written."""
    if path.resolve().name.startswith(workspace.warehouse.name):
        raise Refusal(f"{path} is the name of a warehouse. Choose another --out.")
    with query(workspace, sql, as_of, seconds, as_text=False) as answer, writing_file(path) as file:
        write_table(answer.batches(), answer.height, file, file_format)
    return answer.height
