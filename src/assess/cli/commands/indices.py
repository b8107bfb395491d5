"""The commands that make an abundance index."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from assess.cli import list_flags
from assess.cli.options import Folder, Formats, Pdf, Stock, working_in
from assess.cli.terminal import progress, say

app = typer.Typer()

Family = Annotated[
    Literal["gamma", "lognormal", "mixed", "delta_gamma", "delta_lognormal", "tweedie"] | None,
    typer.Option(help="Default: the stock's."),
]
Records = Annotated[
    Literal["catch_rates", "logbooks"] | None, typer.Option(help="Which to use, where both are loaded.")
]
Ageing = Annotated[Literal["lo", "smooth", "bayes"] | None, typer.Option(help="Default: the stock's.")]
Replicates = Annotated[
    int | None, typer.Option(metavar="N", min=0, max=100_000, help="Of the bootstrap. Default: 1000.")
]
Maps = Annotated[bool | None, typer.Option("--maps/--no-maps", help="Kriging, the GAM and simulated designs.")]
Example = Annotated[bool, typer.Option("--example", help="Run on a simulated survey, and write its files too.")]
Stepwise = Annotated[bool | None, typer.Option("--stepwise/--no-stepwise", help="Choose the factors by AIC.")]


@app.command(epilog="Example: assess cpue --stock sardina_austral --family delta_gamma")
def cpue(
    context: typer.Context,
    stock: Stock,
    family: Family = None,
    records: Records = None,
    stepwise: Stepwise = None,
    pdf: Pdf = True,
    formats: Formats = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: informes/STOCK_cpue.")] = None,
    folder: Folder = None,
) -> None:
    """Standardise the stock's catch rates into a yearly index.

    Stores it as a series that an edition can fit, and writes informe.pdf, tables/ and manifest.json.
    """
    from assess.cli.output.indices.cpue import describe
    from assess.workflow.verbs.indices.cpue import standardise_stock

    changes = _given(family=family, records=records and [records], stepwise=stepwise)
    with working_in(context, folder) as workspace:
        say(describe(standardise_stock(workspace, stock, changes, out, list_flags.formats(formats, pdf), progress)))


@app.command(epilog="Example: assess eggs --stock anchoveta_centro_sur")
def eggs(
    context: typer.Context,
    stock: Stock,
    ageing: Ageing = None,
    replicates: Replicates = None,
    maps: Maps = None,
    example: Example = False,
    pdf: Pdf = True,
    formats: Formats = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: informes/STOCK_eggs.")] = None,
    folder: Folder = None,
) -> None:
    """Estimate spawning biomass by the daily egg production method.

    Stores it as a series that an edition can fit, and writes informe.pdf, tables/ and manifest.json. A year
    without stations is taken from the stock's printed tables, and labelled so.
    """
    from assess.cli.output.indices.eggs import describe
    from assess.workflow.verbs.indices.eggs import assess_egg_surveys

    changes = _given(ageing=ageing, replicates=replicates, maps=maps)
    with working_in(context, folder) as workspace:
        say(
            describe(
                assess_egg_surveys(workspace, stock, changes, out, list_flags.formats(formats, pdf), example, progress)
            )
        )


@app.command(epilog="Example: assess survey --stock langostino_uas")
def survey(
    context: typer.Context,
    stock: Stock,
    pdf: Pdf = True,
    formats: Formats = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: informes/STOCK_survey.")] = None,
    folder: Folder = None,
) -> None:
    """Work out a swept-area index from a trawl survey's hauls.

    Stores it as a series that an edition can fit, and writes informe.pdf, tables/ and manifest.json. It is a
    biomass if the stock's strata have areas, and otherwise a relative index.
    """
    from assess.cli.output.indices.survey import describe
    from assess.workflow.verbs.indices.survey import assess_trawl_surveys

    with working_in(context, folder) as workspace:
        say(describe(assess_trawl_surveys(workspace, stock, out, list_flags.formats(formats, pdf), progress)))


def _given(**options: object) -> dict[str, object]:
    return {name: value for name, value in options.items() if value is not None}
