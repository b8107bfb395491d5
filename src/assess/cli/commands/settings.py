"""The commands on an edition's settings: show them, and adopt a trial's."""

from typing import Annotated

import typer

from assess.cli.options import Folder, Milestone, Stock, Year, working_in
from assess.cli.terminal import on_one_line, say

app = typer.Typer()

_WIDEST_VALUE = 30


@app.command(epilog="Example: assess settings --stock sardina_austral --year 2014 life_history")
def settings(
    context: typer.Context,
    stock: Stock,
    year: Year,
    under: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="Only the keys that have this in them.")] = None,
    milestone: Milestone = None,
    folder: Folder = None,
) -> None:
    """List an edition's settings, and the file that each came from.

    The keys are those that --set takes.
    """
    from assess.workflow.verbs.settings import settings_in_force

    with working_in(context, folder) as workspace:
        rows = settings_in_force(workspace, stock, year, milestone, under).rows()
    # One long remark must not push every origin off the screen.
    width = max(len(key) + 3 + min(len(value), _WIDEST_VALUE) for key, value, _, _ in rows)
    for key, value, origin, note in rows:
        say(on_one_line(f"{f'{key} = {value}':{width}}  # {origin}" + f"; unused: {note}" * bool(note)))


@app.command(epilog="Example: assess adopt m07")
def adopt(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="TRIAL", help="A trial's name, its run's id or its folder.")],
    folder: Folder = None,
) -> None:
    """Make a trial the base: write its changes into its edition.

    The file's comments stay. It refuses if the edition or its data have changed since the trial was run.
    """
    from assess.workflow.verbs import adopt as verb

    with working_in(context, folder) as workspace:
        adopted = verb.adopt(workspace, name)
    say(f"Wrote into {adopted.path}: {adopted.changes}")
    say(f"That is now the base. Write its report with: {adopted.next_command}")
