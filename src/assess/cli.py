"""The commands. They parse, call the workflow and print; heavy imports wait until a command needs them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assess import __version__
from assess.errors import Refusal

if TYPE_CHECKING:
    from assess.workflow.workspace import Workspace

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

_STOCK = typer.Option("--stock", metavar="STOCK", help="A stock that `assess stocks` lists.")
_YEAR = typer.Option("--year", metavar="YEAR", help="The year advised: the 2018 edition has data to 2017.")
Stock = Annotated[str, _STOCK]
AnyStock = Annotated[str | None, _STOCK]
Year = Annotated[int, _YEAR]
AnyYear = Annotated[int | None, _YEAR]
Folder = Annotated[
    Path | None, typer.Option("--dir", metavar="DIR", help="The working folder. Default: the current one.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. Default: informes/STOCK_YEAR.")]


class Format(StrEnum):
    table = "table"
    csv = "csv"


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"assess {__version__}")
        raise typer.Exit


@app.callback()
def main(
    context: typer.Context,
    folder: Folder = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """From fisheries data to the Spanish stock status report."""
    context.obj = folder
    # A report builds millions of small objects, and sweeping them at the default rate takes seconds.
    gc.set_threshold(100_000)


@contextmanager
def _workspace(context: typer.Context, folder: Path | None) -> Iterator["Workspace"]:
    """Turns a refusal, or a file that cannot be used, into one message and exit code 1."""
    from assess.workflow.workspace import Workspace

    try:
        yield Workspace(folder or context.obj or Path())
    except BrokenPipeError:
        raise
    except (Refusal, OSError) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename:
            message = f"Cannot use {error.filename}: {error.strerror}. Check the path and its permissions."
        typer.echo(f"Error: {message}", err=True)
        raise typer.Exit(1) from error


@app.command(epilog="Example: assess ingest input/ --stock langostino_uan --year 2018")
def ingest(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, or a folder of them.")],
    stock: AnyStock = None,
    year: AnyYear = None,
    folder: Folder = None,
) -> None:
    """Load IFOP's ADMB inputs as an edition's data.

    If the edition does not exist, it is written from the control values. One that exists keeps its settings.
    """
    from assess.terminal import loads
    from assess.workflow import ingest as workflow

    with _workspace(context, folder) as workspace:
        files, passed_over = workflow.collect_files(paths)
        typer.echo(loads.describe(workflow.ingest(workspace, files, stock, year), passed_over))


@app.command(epilog="Example: assess fetch --stock langostino_uan --year 2018")
def fetch(
    context: typer.Context,
    stock: Stock,
    year: Year,
    mirror: Annotated[str | None, typer.Option(metavar="URL", help="Serves URL/owner/repository/commit/path.")] = None,
    folder: Folder = None,
) -> None:
    """Download an edition's public inputs, and ingest them.

    Each file is pinned by commit and sha256. No other command uses the network.
    """
    from assess.terminal import loads
    from assess.workflow import fetch as workflow

    with _workspace(context, folder) as workspace:
        typer.echo(loads.describe(workflow.fetch(workspace, stock, year, mirror), []))


@app.command(epilog="Example: assess fit --stock langostino_uan --year 2018")
def fit(context: typer.Context, stock: Stock, year: Year, out: Out = None, folder: Folder = None) -> None:
    """Fit the model, and print the status and the CBA.

    Writes tables/ and manifest.json.
    """
    from assess.terminal import runs
    from assess.workflow import assessing

    with _workspace(context, folder) as workspace:
        typer.echo(runs.describe(assessing.fit(workspace, stock, year, out)))


@app.command(epilog="Example: assess report --stock langostino_uan --year 2018")
def report(context: typer.Context, stock: Stock, year: Year, out: Out = None, folder: Folder = None) -> None:
    """Fit the model, and write the Spanish report.

    Writes informe.pdf, tables/ and manifest.json. Without its inputs, a bundled edition is rendered from its
    published estimates, and says so.
    """
    from assess.terminal import runs
    from assess.workflow import assessing

    with _workspace(context, folder) as workspace:
        written = assessing.report(workspace, stock, year, out, lambda step: typer.echo(step, err=True))
        typer.echo(runs.describe(written))


@app.command(epilog="Example: assess verify --stock langostino_uas")
def verify(context: typer.Context, stock: AnyStock = None, year: AnyYear = None, folder: Folder = None) -> None:
    """Compare recomputed figures with the published ones.

    A cell agrees if it is within one unit of its last printed digit. Exits with 1 on an unexplained difference.
    """
    from assess.terminal import verifications
    from assess.workflow import verify as workflow

    failed = False
    with _workspace(context, folder) as workspace:
        for edition in workflow.editions_to_verify(workspace, stock, year):
            verification = workflow.verify(workspace, *edition)
            typer.echo(verifications.describe(verification))
            failed |= verification.failed
    raise typer.Exit(int(failed))


@app.command(epilog='Example: assess query "SELECT year, tonnes FROM landings" --format csv')
def query(
    context: typer.Context,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One SELECT statement, in DuckDB's dialect.")],
    output_format: Annotated[Format, typer.Option("--format", help="How to print the rows.")] = Format.table,
    folder: Folder = None,
) -> None:
    """Run read-only SQL on the warehouse."""
    from assess.terminal import tables
    from assess.workflow import browse

    with _workspace(context, folder) as workspace:
        answer = browse.query(workspace, sql)
        if output_format == Format.csv:
            typer.echo(tables.as_csv(answer.columns, answer.rows), nl=False)
        else:
            typer.echo(tables.aligned(answer.columns, answer.rows, answer.is_numeric))


@app.command(epilog="Example: assess stocks")
def stocks(context: typer.Context, folder: Folder = None) -> None:
    """List the stocks and their editions."""
    from assess.terminal import tables
    from assess.workflow import browse

    with _workspace(context, folder) as workspace:
        typer.echo(tables.of_records(browse.list_editions(workspace)))
