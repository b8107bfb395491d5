"""The commands that record an edition's figures, and check recorded and published ones."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from assess.cli.options import AnyStock, AnyYear, Folder, Milestone, Stock, Year, working_in
from assess.cli.terminal import say
from assess.errors import Refusal

app = typer.Typer()

PinWorkers = Annotated[
    int, typer.Option("--workers", metavar="N", min=1, max=256, help="Processes for the pins' fits.")
]


@app.command(epilog="Example: assess verify --pins --junit verify.xml")
def verify(
    context: typer.Context,
    stock: AnyStock = None,
    year: AnyYear = None,
    milestone: Milestone = None,
    pins: Annotated[bool, typer.Option("--pins", help="Only your own pins, and no bundled report.")] = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE.xml", help="Also write a case for each table.")] = None,
    workers: PinWorkers = 1,
    folder: Folder = None,
) -> None:
    """Compare recomputed figures with your pinned ones, and with the published ones.

    A pinned cell agrees within 0.01 %, and a printed one within one unit of its last digit or a stated tolerance.
    Exits with 1 on an unexplained difference, on a pin that is not whole, and if there is nothing to verify.
    """
    if junit and junit.suffix.lower() != ".xml":
        raise typer.BadParameter("it must end in .xml", param_hint="--junit")
    from assess.cli.output.checks.junit import junit as as_junit
    from assess.cli.output.checks.verify import describe
    from assess.workflow.verbs import verify as verb
    from assess.writes.drafts import write_file

    found = []
    with working_in(context, folder) as workspace:
        try:
            for verification in verb.verifications(workspace, stock, year, milestone, pins, workers):
                say(describe(verification))
                found.append(verification)
        except (Refusal, OSError) as error:
            if junit:
                write_file(junit, as_junit(found, str(error)))
            raise
        if junit:
            write_file(junit, as_junit(found))
    raise typer.Exit(int(any(one.failed for one in found)))


@app.command(epilog="Example: assess pin --stock caballa_sur --year 2010")
def pin(
    context: typer.Context,
    stock: Stock,
    year: Year,
    milestone: Milestone = None,
    replace: Annotated[bool, typer.Option("--replace", help="Pin again an edition that has a pin.")] = False,
    estimates: Annotated[
        Literal["fitted"] | None, typer.Option(help="Pin assess's own fit, where the report shows ADMB's results.")
    ] = None,
    workers: PinWorkers = 1,
    folder: Folder = None,
) -> None:
    """Record an edition's reported figures and its inputs under stocks/, for `assess verify`.

    Only what the model and the advice use is written: no logbook, haul, vessel or port.
    """
    from assess.cli.output.checks.pin import describe
    from assess.workflow.verbs import pin as verb

    with working_in(context, folder) as workspace:
        say(describe(verb.pin(workspace, stock, year, milestone, replace, bool(estimates), workers)))
