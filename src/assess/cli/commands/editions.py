"""The command that starts a stock or an edition."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from assess.cli.options import Folder, Layout, working_in
from assess.cli.terminal import say
from assess.milestone import MilestoneName

app = typer.Typer()


@app.command(epilog="Example: assess new --stock sardina_austral --year 2015")
def new(
    context: typer.Context,
    stock: Annotated[str, typer.Option("--stock", metavar="STOCK", help="A stock, or a short name for a new one.")],
    year: Annotated[int, typer.Option(metavar="YEAR", min=1900, max=2200, help="The year to advise.")],
    milestone: Annotated[MilestoneName | None, typer.Option(help="Default: initial.")] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="A new stock's name, as reports print it.")] = None,
    model: Annotated[
        Literal["age", "length", "production"] | None, typer.Option(help="A new stock's example. Default: age.")
    ] = None,
    sources: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="PATH", help="ADMB inputs to start from, and load: a .dat, or a folder. Repeatable."
        ),
    ] = None,
    layout: Layout = None,
    folder: Folder = None,
) -> None:
    """Start an edition or a stock, and list the data that it lacks.

    An edition starts from the one before, and a stock from a commented example. Run it again to see what is still
    missing: it changes no file that exists. With --from, the model and its starting values come from those files.
    """
    from assess.cli.output.new import describe
    from assess.workflow.verbs.new import new as verb

    with working_in(context, folder) as workspace:
        say(describe(verb(workspace, stock, year, milestone, name, model, sources or [], layout)))
