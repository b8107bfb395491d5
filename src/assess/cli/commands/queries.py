"""The commands that only look."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from assess.cli.memory import growing_at_most
from assess.cli.options import AnyYear, AsOf, Folder, Milestone, Stock, working_in
from assess.cli.plural import counted
from assess.cli.terminal import emit, progress, say

app = typer.Typer()

# Twice what DuckDB may use, since each thread reserves some that it never touches.
_QUERY_CEILING_GB = 4


class Format(StrEnum):
    table = "table"
    csv = "csv"
    parquet = "parquet"
    xlsx = "xlsx"


@app.command(epilog='Example: assess query "SELECT year, sum(tonnes) FROM landings GROUP BY 1" --out totals.xlsx')
def query(
    context: typer.Context,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One SELECT statement, in DuckDB's dialect.")],
    output_format: Annotated[Format | None, typer.Option("--format", help="Default: that of --out, or table.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a CSV, Parquet or xlsx file.")] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", min=0.1, max=86_400, help="Stop it after this long. Default: 25.")
    ] = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Run read-only SQL on the warehouse."""
    chosen = str(output_format or (out.suffix.lower()[1:] if out else Format.table))
    if chosen not in (("csv", "parquet", "xlsx") if out else ("csv", "table")):
        raise typer.BadParameter("--out writes csv, parquet or xlsx; without it, the format is table or csv")
    from assess.cli.output.query import as_csv, as_table
    from assess.workflow.verbs.data import query as verb

    with working_in(context, folder) as workspace, growing_at_most(_QUERY_CEILING_GB):
        if out:
            exported = verb.export_query(workspace, sql, out, chosen, as_of, timeout)
            say(f"Wrote {counted(exported.rows, 'row')} to {out}")
            if exported.has_replaced:
                progress(f"It replaced the earlier {out}.")
            return
        with verb.query(workspace, sql, as_of, timeout) as answer:
            texts, show = (as_csv, emit) if chosen == Format.csv else (as_table, partial(typer.echo, nl=False))
            for text in texts(answer):
                show(text)


@app.command(epilog="Example: assess landings --stock langostino_uan --year 2018")
def landings(
    context: typer.Context,
    stock: Stock,
    year: AnyYear = None,
    milestone: Milestone = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Show a stock's own landings by year, and their loads.

    With --year, those that the edition would be fitted to.
    """
    from assess.cli.output import tables
    from assess.workflow.verbs.data import landings as verb

    with working_in(context, folder) as workspace:
        totals = verb.landings(workspace, stock, year, as_of, milestone)
        say(tables.aligned(totals.columns, totals.rows(), [True, True, True, False]))


@app.command(epilog="Example: assess stocks")
def stocks(context: typer.Context, folder: Folder = None) -> None:
    """List the stocks and their editions."""
    from assess.cli.output import tables
    from assess.workflow.verbs import stocks as verb

    with working_in(context, folder) as workspace:
        say(tables.of_records(verb.list_editions(workspace)))
        if not workspace.folder.exists():
            progress(f"There is no folder {workspace.folder}, so these are only the bundled stocks. Check --dir.")
