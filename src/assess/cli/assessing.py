"""The commands that assess a stock."""

from typing import Annotated, Literal

import typer

from assess.cli.shared import AnyStock, AnyYear, AsOf, Folder, Milestone, Out, Stock, Year, progress, working_in

app = typer.Typer()


@app.command(epilog="Example: assess fit --stock langostino_uan --year 2018")
def fit(
    context: typer.Context,
    stock: Stock,
    year: Year,
    milestone: Milestone = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and print the status and the CBA.

    Writes tables/ and manifest.json.
    """
    from assess.terminal import runs
    from assess.workflow import assessing

    with working_in(context, folder) as workspace:
        typer.echo(runs.describe(assessing.fit(workspace, stock, year, out, as_of, milestone)))


@app.command(epilog="Example: assess report --stock langostino_uan --year 2018")
def report(
    context: typer.Context,
    stock: Stock,
    year: Year,
    milestone: Milestone = None,
    estimates: Annotated[
        Literal["fitted", "imported", "published"] | None,
        typer.Option(help="Which to render, where there are several."),
    ] = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and write the Spanish report.

    Writes informe.pdf, tables/ and manifest.json. If ADMB's results are the edition's latest load, it renders
    those. Without its inputs, a bundled edition is rendered from its published estimates. It says which.
    """
    from assess.terminal import runs
    from assess.workflow import assessing

    with working_in(context, folder) as workspace:
        written = assessing.report(workspace, stock, year, out, progress, as_of, milestone, estimates)
        typer.echo(runs.describe(written))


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
    from assess.terminal import verifications
    from assess.workflow import verify as workflow

    failed = False
    with working_in(context, folder) as workspace:
        for edition in workflow.editions_to_verify(workspace, stock, year, milestone):
            verification = workflow.verify(workspace, *edition)
            typer.echo(verifications.describe(verification))
            failed |= verification.failed
    raise typer.Exit(int(failed))
