"""The commands that make an abundance index."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from assess.cli.shared import Folder, Stock, progress, working_in

app = typer.Typer()

Family = Annotated[
    Literal["gamma", "lognormal", "mixed", "delta_gamma", "delta_lognormal", "tweedie"] | None,
    typer.Option(help="Default: the stock's."),
]
Records = Annotated[
    Literal["catch_rates", "logbooks"] | None, typer.Option(help="Which to use, where both are loaded.")
]
Stepwise = Annotated[bool | None, typer.Option("--stepwise/--no-stepwise", help="Choose the factors by AIC.")]


@app.command(epilog="Example: assess cpue --stock sardina_austral --family delta_gamma")
def cpue(
    context: typer.Context,
    stock: Stock,
    family: Family = None,
    records: Records = None,
    stepwise: Stepwise = None,
    pdf: Annotated[bool, typer.Option(help="Write informe.pdf too.")] = True,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: informes/STOCK_cpue.")] = None,
    folder: Folder = None,
) -> None:
    """Standardise the stock's catch rates into a yearly index.

    Stores it as a series that an edition can fit, and writes informe.pdf, tables/ and manifest.json.
    """
    from assess.terminal.cpue import describe
    from assess.workflow.standardising import standardise_stock

    flags = {"family": family, "records": records and [records], "stepwise": stepwise}
    changes = {name: value for name, value in flags.items() if value is not None}
    with working_in(context, folder) as workspace:
        typer.echo(describe(standardise_stock(workspace, stock, changes, out, pdf, progress)))
