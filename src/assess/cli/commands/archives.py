"""The command that turns a run back into an edition."""

from typing import Annotated

import typer

from assess.cli.commands.runs import RunName
from assess.cli.options import Folder, working_in
from assess.cli.terminal import say

app = typer.Typer()


@app.command(epilog="Example: assess unpack sardina_2014.zip --dir revision")
def unpack(
    context: typer.Context,
    name: RunName,
    stock: Annotated[str | None, typer.Option(metavar="KEY", help="The key to give it. Default: its own.")] = None,
    folder: Folder = None,
) -> None:
    """Make a working edition of an archived or stored run, to fit again with changes.

    It writes the settings, the texts and the data under stocks/, and loads the data. It replaces nothing.
    """
    from assess.workflow.verbs import unpack as verb

    with working_in(context, folder) as workspace:
        say(repr(verb.unpack(workspace, name, stock)))
