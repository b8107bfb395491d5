"""The options that several commands take, and the way each one refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assess.cli.terminal import progress
from assess.errors import Refusal
from assess.milestone import MilestoneName

if TYPE_CHECKING:
    from assess.workflow.workspace import Workspace

_STOCK = typer.Option("--stock", metavar="STOCK", help="A stock that `assess stocks` lists.")
_YEAR = typer.Option("--year", metavar="YEAR", help="The year advised: the 2018 edition has data to 2017.")
Stock = Annotated[str, _STOCK]
AnyStock = Annotated[str | None, _STOCK]
Year = Annotated[int, _YEAR]
AnyYear = Annotated[int | None, _YEAR]
Milestone = Annotated[MilestoneName | None, typer.Option(help="Where the year has two. Default: the latest.")]
Folder = Annotated[
    Path | None, typer.Option("--dir", metavar="DIR", help="The working folder. Default: the current one.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. Default: informes/STOCK_YEAR.")]
WorkerCount = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, max=256, help="Processes for fits and figures. Default: the cores."),
]
Layout = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="The blocks of an ADMB data file whose layout is not built in.")
]
Mirror = Annotated[
    str | None, typer.Option(metavar="URL", help="Download from here. It serves URL/owner/repository/commit/path.")
]
Pdf = Annotated[bool, typer.Option(help="Write informe.pdf too.")]
Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        help="pdf, html, docx, xlsx, png (the figures) or all; several by commas or repeated. Default: pdf.",
    ),
]
AsOf = Annotated[
    str | None,
    typer.Option(
        "--as-of",
        metavar="WHEN",
        help="Read the data as they were after a load (its number), or at a UTC date or time.",
    ),
]


@contextmanager
def working_in(context: typer.Context, folder: Path | None) -> Iterator["Workspace"]:
    """Turns a refusal, or a file that cannot be used, into one message and exit code 1."""
    from assess.workflow.workspace import Workspace

    try:
        yield Workspace.opened(folder or context.obj or Path())
    except BrokenPipeError:
        raise
    except (Refusal, OSError) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename:
            message = f"Cannot use {error.filename}: {error.strerror}. Check the path and its permissions."
        progress(f"Error: {message}")
        raise typer.Exit(1) from error
