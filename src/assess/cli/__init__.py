"""The commands. They parse, call the workflow and print; heavy imports wait until a command needs them."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from assess import __version__
from assess.cli.commands import (
    archives,
    assessments,
    editions,
    indices,
    loads,
    mse,
    pins,
    projections,
    queries,
    runs,
    settings,
)
from assess.cli.options import Folder
from assess.cli.terminal import show_warnings

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for module in (loads, assessments, pins, editions, settings, runs, projections, archives, indices, mse, queries):
    app.add_typer(module.app)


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
    show_warnings()
    # A report builds millions of small objects, and sweeping them at the default rate takes seconds.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # nor is there any use in sweeping them on the way out
    # A terminal that lacks a letter of some name must not turn a stored load into a crash.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
