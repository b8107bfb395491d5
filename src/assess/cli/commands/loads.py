"""The commands that change the warehouse."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from assess.cli import list_flags
from assess.cli.options import AnyStock, AnyYear, Folder, Layout, Milestone, Mirror, Stock, Year, working_in
from assess.cli.terminal import progress, say

app = typer.Typer()


class Kind(StrEnum):
    landings = "landings"
    quotas = "quotas"
    discards = "discards"
    surveys = "surveys"
    lengths = "lengths"
    biology = "biology"
    sex_ratios = "sex_ratios"
    logbooks = "logbooks"
    catch_rates = "catch_rates"
    egg_stations = "egg_stations"
    egg_cohorts = "egg_cohorts"
    adult_hauls = "adult_hauls"
    females = "females"
    incubation = "incubation"
    egg_parameters = "egg_parameters"
    trawl_hauls = "trawl_hauls"


@app.command(epilog="Example: assess ingest sernapesca_2024.csv")
def ingest(
    context: typer.Context,
    paths: Annotated[list[Path] | None, typer.Argument(metavar="PATH...", help="Files, or folders of them.")] = None,
    stock: AnyStock = None,
    year: AnyYear = None,
    milestone: Milestone = None,
    kind: Annotated[Kind | None, typer.Option(help="What the table holds, where its headers do not say.")] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A sheet, by name or number. Repeatable.")
    ] = None,
    cell_range: Annotated[
        str | None, typer.Option("--range", metavar="A5:N40", help="The cells of the table, with its header.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=COLUMN,...",
            help="A column by header or letter; B:K for a wide table's; nothing to ignore a field.",
        ),
    ] = None,
    values: Annotated[
        list[str] | None, typer.Option("--set", metavar="FIELD=VALUE", help="A value for every row. Repeatable.")
    ] = None,
    header: Annotated[
        str | None,
        typer.Option(metavar="NAME,...", help="The header of a table that has none. 5:20:0.5 lists numbers."),
    ] = None,
    fill_down: Annotated[bool, typer.Option("--fill-down", help="An empty label repeats the one above it.")] = False,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(help="The decimal mark, where it is ambiguous.")
    ] = None,
    dates: Annotated[Literal["day-first", "month-first"] | None, typer.Option(help="Default: day-first.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="For text that is not UTF-8, UTF-16 or Windows-1252.")
    ] = None,
    layout: Layout = None,
    partial: Annotated[
        bool, typer.Option("--partial", help="Supersede only the species, places and fleets in the file.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would change, and store nothing.")] = False,
    template: Annotated[
        Kind | None, typer.Option(help="Write a blank table of this kind, to PATH or KIND.csv.")
    ] = None,
    folder: Folder = None,
) -> None:
    """Recognise files by their content, and load them.

    A file supersedes the periods that it covers, and the earlier version is kept. With --stock, its rows are that
    stock's; with --year too, that edition's. ADMB's files need both, and its inputs write the edition if it is new.
    """
    if (not paths and not template) or (template and len(paths or []) > 1):
        raise typer.BadParameter("name the files to load, or at most one with --template", param_hint="PATH")
    from assess.cli.output import loads
    from assess.readers.tables.options import ReadOptions
    from assess.workflow.verbs.data import ingest as verb

    options = ReadOptions(
        kind=kind and kind.value,
        sheets=tuple(sheet or ()),
        cell_range=cell_range,
        header=list_flags.header_names(header),
        columns=list_flags.assignments("--columns", columns),
        values=list_flags.assignments("--set", values),
        fills_down=fill_down,
        decimal=decimal,
        dates=dates,
    )
    with working_in(context, folder) as workspace:
        if template:
            say(f"Wrote {verb.write_template(template.value, paths[0] if paths else workspace.folder)}")
        else:
            request = verb.Request(stock, year, options, encoding, partial, dry_run, progress, milestone, layout)
            say(loads.describe(verb.ingest(workspace, paths or [], request)))


@app.command(epilog="Example: assess fetch --stock langostino_uan --year 2018")
def fetch(
    context: typer.Context,
    stock: Stock,
    year: Year,
    mirror: Mirror = None,
    folder: Folder = None,
) -> None:
    """Download an edition's public inputs, and ingest them.

    Each file is pinned by commit and sha256. Besides this, only report --fetch and mse --scheduler use the network.
    """
    from assess.cli.output import loads
    from assess.workflow.verbs.data import fetch as verb

    with working_in(context, folder) as workspace:
        say(loads.describe(verb.fetch(workspace, stock, year, mirror)))


@app.command(epilog='Example: assess history --withdraw 4 --reason "wrong file"')
def history(
    context: typer.Context,
    withdraw: Annotated[
        list[int] | None, typer.Option(metavar="LOAD", help="Take a load out of force. Repeatable.")
    ] = None,
    restore: Annotated[list[int] | None, typer.Option(metavar="LOAD", help="Undo a withdrawal. Repeatable.")] = None,
    reason: Annotated[str | None, typer.Option(help="Why, for the log.")] = None,
    folder: Folder = None,
) -> None:
    """List the loads, or withdraw one.

    A withdrawn load is not deleted, and what it superseded comes back into force.
    """
    if withdraw and restore:
        raise typer.BadParameter("withdraw or restore, not both at once")
    from assess.cli.output import loads
    from assess.workflow.verbs.data import history as verb

    with working_in(context, folder) as workspace:
        if chosen := withdraw or restore:
            action = "withdraw" if withdraw else "restore"
            say(loads.describe_changes(verb.change_loads(workspace, action, chosen, reason)))
        else:
            say(loads.describe_log(verb.list_loads(workspace)))
