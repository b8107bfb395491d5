"""The commands on stored runs: list, compare, reproduce and export them."""

from pathlib import Path
from typing import Annotated

import typer

from assess.cli import list_flags
from assess.cli.options import AnyStock, AnyYear, Folder, Formats, Milestone, WorkerCount, working_in
from assess.cli.terminal import progress, say

app = typer.Typer()

_RUN = "A run's id or its first four characters or more, a trial's name, its folder, or its archive."
RunName = Annotated[str, typer.Argument(metavar="RUN", help=_RUN)]


@app.command(epilog="Example: assess runs --stock sardina_austral")
def runs(context: typer.Context, stock: AnyStock = None, year: AnyYear = None, folder: Folder = None) -> None:
    """List the stored runs, the last written last.

    Each has its status, and its CBA at the lowest risk advised, before deductions. A trial has its name and its change.

    Those whose edition has changed its settings since are named below.
    """
    from assess.cli.output.cautions import outdated_runs
    from assess.cli.output.tables import aligned
    from assess.workflow.verbs.runs import run_summaries

    with working_in(context, folder) as workspace:
        found = run_summaries(workspace, stock, year)
        stale, found = outdated_runs(found), found.drop("outdated_in")
        rows = [[f"{cell:,.0f}" if isinstance(cell, float) else cell for cell in row] for row in found.rows()]
        say(aligned(found.columns, rows, [name == "cba_t" for name in found.columns], missing=""))
        for line in stale:
            say(line)


@app.command(epilog="Example: assess diff informes/sardina_austral_2014 informes/sardina_austral_2015")
def diff(
    context: typer.Context,
    names: Annotated[list[str] | None, typer.Argument(metavar="[RUN]...", help=_RUN)] = None,
    stock: AnyStock = None,
    year: AnyYear = None,
    milestone: Milestone = None,
    bridge: Annotated[bool, typer.Option(help="Refit a change at a time, from the old run to the new.")] = True,
    workers: WorkerCount = None,
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format", metavar="FORMAT", help="Write a document that compares them: pdf, html, docx or xlsx."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="With --format, its folder; default: comparaciones/ID. Otherwise, a CSV for the bridge or the table.",
        ),
    ] = None,
    folder: Folder = None,
) -> None:
    """Compare runs: their data, settings, status and CBA.

    Two runs get a bridge. More, or any with --format, are set side by side against the first.

    Given one run, or an edition's --stock and --year, it compares it with the advice of the edition before. A
    trial alone is compared with its base.
    """
    if bool(names) == bool(stock) or (names and (year or milestone)):
        raise typer.BadParameter("give one or more runs, or else --stock and --year")
    is_several, documents = len(names or []) > 2, list_flags.formats(formats) if formats else []
    if out and documents and out.suffix.lower()[1:] in ("csv", *documents):
        raise typer.BadParameter("with --format, it is a folder for the document and its tables", param_hint="--out")
    if out and not documents and (out.suffix.lower() != ".csv" or not (bridge or is_several)):
        what = "table" if is_several else "bridge"
        raise typer.BadParameter(f"it writes the {what}, to a file that ends in .csv", param_hint="--out")
    from assess.cli.output.diff import describe, describe_side_by_side
    from assess.workflow.runs.find import blaming_archives
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import diff as verb

    with working_in(context, folder) as workspace:
        options = RunOptions(worker_count=workers, progress=progress, bridge=bridge)
        if is_several or documents:
            named = names if is_several else verb.records_to_compare(workspace, names or [], stock, year, milestone)
            several = verb.side_by_side(workspace, named or [])
            written = verb.write_side_by_side(workspace, several, documents, out, options) if documents else None
            if out and not documents:
                verb.write_table(several, out)
            say(describe_side_by_side(several, written))
            return
        records = verb.records_to_compare(workspace, names or [], stock, year, milestone)
        with blaming_archives(*records):
            found = verb.compare(*records, options, workspace)
            text = describe(found)
        if out:
            verb.write_bridge(found, out)
        say(text)


@app.command(epilog="Example: assess reproduce informes/sardina_austral_2014")
def reproduce(
    context: typer.Context,
    name: RunName,
    diagnostics: Annotated[bool, typer.Option(help="Recompute its diagnostics and its MCMC too.")] = True,
    bridge: Annotated[bool, typer.Option(help="Recompute its report's bridge too.")] = True,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write its tables and its report.")] = None,
    formats: Formats = None,
    workers: WorkerCount = None,
    folder: Folder = None,
) -> None:
    """Compute a run again from the data and settings that it had, and say whether it agrees.

    Exits with 1 if it does not. It stores nothing.
    """
    if formats and not out:
        raise typer.BadParameter("it needs --out", param_hint="--format")
    from assess.cli.output.checks.reproduce import describe
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import reproduce as verb

    with working_in(context, folder) as workspace:
        options = RunOptions(diagnostics, worker_count=workers, progress=progress, bridge=bridge)
        found = verb.reproduce(workspace, name, options, out, list_flags.formats(formats))
        say(describe(found))
    raise typer.Exit(int(not found.agrees))


@app.command(epilog="Example: assess export informes/sardina_austral_2014 --out sardina_2014.zip")
def export(
    context: typer.Context,
    name: RunName,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="Default: STOCK_YEAR_RUN.zip or, with --admb, the folder STOCK_YEAR_RUN_admb."
        ),
    ] = None,
    admb: Annotated[bool, typer.Option("--admb", help="Write ADMB's data and controls instead.")] = False,
    layout: Annotated[Path | None, typer.Option(metavar="FILE", help="With --admb, another program's layout.")] = None,
    no_fit: Annotated[
        bool, typer.Option("--no-fit", help="With --admb, do not fit the files to compare them.")
    ] = False,
    folder: Folder = None,
) -> None:
    """Write a run as one archive, or as ADMB's inputs.

    `assess reproduce` and `assess unpack` take an archive in any folder.
    It holds the run's tables, its data and settings, and the words of its last report.
    """
    if (layout or no_fit) and not admb:
        raise typer.BadParameter("it needs --admb", param_hint="--layout" if layout else "--no-fit")
    from assess.workflow.verbs.export import export_admb, export_run

    with working_in(context, folder) as workspace:
        if admb:
            say(repr(export_admb(workspace, name, out, layout, not no_fit)))
            return
        path, record = export_run(workspace, name, out)
        say(f"Run {record.run.run_id}: wrote {path}")
        if record.run.manifest["estimates"] == "standardised":
            say("It holds every trip or haul, with its vessel's code. Check that you may share them.")
