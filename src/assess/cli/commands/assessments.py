"""The commands that assess a stock."""

from typing import Annotated, Literal

import typer

from assess.cli import list_flags
from assess.cli.options import (
    AnyStock,
    AnyYear,
    AsOf,
    Folder,
    Formats,
    Milestone,
    Out,
    Stock,
    WorkerCount,
    Year,
    progress,
    working_in,
)

app = typer.Typer()

Diagnostics = Annotated[bool, typer.Option(help="Residual tests, peels, the profile, scenarios and conventions.")]
Mcmc = Annotated[bool, typer.Option("--mcmc", help="Also sample the posterior. It takes a minute or more.")]
Refit = Annotated[bool, typer.Option("--refit", help="Fit again, even if a stored run has the same data and settings.")]
Estimates = Annotated[
    Literal["fitted", "imported", "published"] | None, typer.Option(help="Which to render, where there are several.")
]


@app.command(epilog="Example: assess fit --stock langostino_uan --year 2018")
def fit(
    context: typer.Context,
    stock: Stock,
    year: Year,
    milestone: Milestone = None,
    diagnostics: Diagnostics = False,
    mcmc: Mcmc = False,
    refit: Refit = False,
    workers: WorkerCount = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and print the status and the CBA.

    Writes tables/ and manifest.json.
    """
    from assess.cli.output import advice
    from assess.workflow.inputs.edition_inputs import EditionInputs
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import report as verb

    with working_in(context, folder) as workspace:
        subject = EditionInputs.read(workspace, stock, year, as_of, milestone)
        options = RunOptions(diagnostics, mcmc, refit, workers, progress)
        typer.echo(advice.describe(verb.fit(workspace, subject, options, out)))


@app.command(epilog="Example: assess report --stock langostino_uan --year 2018")
def report(
    context: typer.Context,
    stocks: Annotated[
        list[str], typer.Option("--stock", metavar="STOCK", help="Repeat it for one document on several.")
    ],
    year: Year,
    milestone: Milestone = None,
    estimates: Estimates = None,
    formats: Formats = None,
    bridge: Annotated[bool, typer.Option(help="Show the bridge from last year's edition.")] = True,
    diagnostics: Diagnostics = True,
    mcmc: Mcmc = False,
    refit: Refit = False,
    workers: WorkerCount = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and write the Spanish report.

    Writes informe.pdf, tables/ and manifest.json. If ADMB's results are the edition's latest load, it renders
    those. Without its inputs, a bundled edition is rendered from its published estimates. It says which.
    """
    from assess.cli.output import advice
    from assess.workflow.inputs.edition_inputs import EditionInputs
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import report as verb

    chosen = list_flags.formats(formats)
    with working_in(context, folder) as workspace:
        subjects = [EditionInputs.read(workspace, stock, year, as_of, milestone) for stock in dict.fromkeys(stocks)]
        options = RunOptions(diagnostics, mcmc, refit, workers, progress, bridge)
        typer.echo(advice.describe(verb.report(workspace, subjects, options, out, estimates, chosen)))


@app.command(epilog="Example: assess verify --stock langostino_uas")
def verify(
    context: typer.Context,
    stock: AnyStock = None,
    year: AnyYear = None,
    milestone: Milestone = None,
    folder: Folder = None,
) -> None:
    """Compare recomputed figures with the published ones.

    A cell agrees if it is within one unit of its last printed digit, or of a stated tolerance.
    Exits with 1 on an unexplained difference.
    """
    from assess.cli.output.verify import describe
    from assess.workflow.verbs import verify as verb

    failed = False
    with working_in(context, folder) as workspace:
        for verification in verb.verifications(workspace, stock, year, milestone):
            typer.echo(describe(verification))
            failed |= verification.failed
    raise typer.Exit(int(failed))
