"""The verb `query`: a user's SQL, answered or written to a file."""

from pathlib import Path

from assess.errors import Refusal
from assess.reporting.formats.table_files import export
from assess.warehouse.query import Answer, query_frame, run_query
from assess.workflow.workspace import Workspace


def query(workspace: Workspace, sql: str, as_of: str | None = None) -> Answer:
    with workspace.reading(as_of) as connection:
        return run_query(connection, sql)


def export_query(workspace: Workspace, sql: str, path: Path, file_format: str, as_of: str | None = None) -> int:
    """Returns the number of rows written."""
    if path.resolve().name.startswith(workspace.warehouse.name):
        raise Refusal(f"{path} is the name of a warehouse. Choose another --out.")
    with workspace.reading(as_of) as connection:
        rows = query_frame(connection, sql)
    export(rows, path, file_format)
    return rows.height
