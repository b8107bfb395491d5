"""The command that projects a stored run."""

import re
from pathlib import Path
from typing import Annotated

import typer

from assess.cli.commands.runs import RunName
from assess.cli.options import Folder, working_in
from assess.cli.terminal import say

app = typer.Typer()

_SEVERAL = "Repeat it for each year from the year advised; the last one holds."


@app.command(epilog="Example: assess project informes/sardina_austral_2014 --catch 15000")
def project(
    context: typer.Context,
    name: RunName,
    catch: Annotated[
        list[str] | None, typer.Option(metavar="T", help=f"Tonnes, before any deduction for discards. {_SEVERAL}")
    ] = None,
    f: Annotated[
        list[str] | None,
        typer.Option("--f", metavar="F", help=f"A number, msy, a strategy, or a multiple such as 0.8xmsy. {_SEVERAL}"),
    ] = None,
    recruitment: Annotated[
        str | None,
        typer.Option(
            metavar="FIRST-LAST", help="The mean of those years; or last5, low, high or recent. Default: the run's own."
        ),
    ] = None,
    years: Annotated[
        int | None, typer.Option(metavar="N", help="How many, from the year advised. Default: the report's.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: proyecciones/STOCK_YEAR_RUN/QUESTION.")
    ] = None,
    folder: Folder = None,
) -> None:
    """Project a stored run under a catch or an F, with each year's status and risks.

    It writes tables/projections.csv. The run, its report and the edition's advice stay as they are.
    """
    if bool(catch) == bool(f):
        raise typer.BadParameter("give either --catch or --f")
    catches = [tonnes for text in catch or [] for tonnes in _catches(text.strip())]
    mortalities = [one for text in f or [] for one in _mortalities(text)]
    from assess.cli.output.project import describe
    from assess.workflow.verbs import project as verb

    with working_in(context, folder) as workspace:
        found = verb.project(workspace, name, catches, mortalities, recruitment, years)
        say(describe(found, verb.write_projection(workspace, found, out)))


def _catches(text: str) -> list[float]:
    """A comma or a point may mark thousands, decimals or a list, so only what has one meaning is read."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,\s]\d{3})+", text):
        whole = re.sub(r"\D", "", text)
        small = re.sub(r"\.$", "", text.replace(",", ".").rstrip("0"))
        other = f", or {small + '0' * (small == text.replace(',', '.'))} if those are decimals"
        problem = f"'{text}' can be read in two ways. Write {whole} for thousands"
        raise typer.BadParameter(problem + other * bool(re.fullmatch(r"\d+[.,]\d+", text)), param_hint="--catch")
    if not re.fullmatch(r"\d+(\.\d+)?|\d{4,}(\.\d+)?(,\s*[1-9]\d{3,}(\.\d+)?)+", text):
        raise typer.BadParameter(
            f"'{text}' is not plain tonnes. Write them as 15000 or 850.5, and repeat --catch for each further year",
            param_hint="--catch",
        )
    return [float(part) for part in text.split(",")]


def _mortalities(text: str) -> list[str]:
    if re.search(r"(^|,)\s*\d+,\d", text):
        raise typer.BadParameter(
            f"'{text}' can be read in two ways. Write decimals with a point, as 0.3, and repeat --f for each year",
            param_hint="--f",
        )
    return text.split(",")
