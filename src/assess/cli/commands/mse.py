"""The command that evaluates management procedures."""

from pathlib import Path
from typing import Annotated

import typer

from assess.cli import list_flags
from assess.cli.options import Folder, Formats, Milestone, Pdf, Stock, WorkerCount, working_in
from assess.cli.terminal import progress, say

app = typer.Typer()


@app.command(epilog="Example: assess mse --stock sardina_austral --quick")
def mse(
    context: typer.Context,
    stock: Stock,
    quick: Annotated[bool, typer.Option("--quick", help="A small run, labelled as an illustration.")] = False,
    year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The edition to condition on. Default: the design's.")
    ] = None,
    milestone: Milestone = None,
    simulations: Annotated[
        int | None, typer.Option(metavar="N", min=2, max=100_000, help="Default: the design's.")
    ] = None,
    workers: WorkerCount = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Simulate on a Dask cluster.")] = None,
    pdf: Pdf = True,
    formats: Formats = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: informes/STOCK_mse, or STOCK_mse_quick.")
    ] = None,
    folder: Folder = None,
) -> None:
    """Try management procedures in closed loop, as the stock's mse.toml describes.

    Writes informe.pdf, tables/ and manifest.json. Each simulation is saved as it finishes, so the same command
    resumes an interrupted run.
    """
    from assess.cli.output.mse import describe
    from assess.workflow.inputs.mse_design import MseRequest
    from assess.workflow.runs.parallel import Workers
    from assess.workflow.verbs.mse import evaluate_strategies

    choice = MseRequest(quick, year, milestone, simulations)
    with working_in(context, folder) as workspace:
        say(
            describe(
                evaluate_strategies(
                    workspace,
                    stock,
                    choice,
                    Workers(workers),
                    scheduler,
                    out,
                    list_flags.formats(formats, pdf),
                    progress,
                )
            )
        )
