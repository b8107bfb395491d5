"""The commands that assess a stock."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from assess.cli import list_flags
from assess.cli.options import (
    AsOf,
    Folder,
    Formats,
    Milestone,
    Mirror,
    Out,
    Stock,
    WorkerCount,
    Year,
    working_in,
)
from assess.cli.terminal import confirm, is_interactive, progress, say
from assess.errors import Refusal

if TYPE_CHECKING:
    from assess.reporting.run_folder import Written
    from assess.workflow.workspace import Workspace

app = typer.Typer()

Diagnostics = Annotated[bool, typer.Option(help="Residual tests, peels, the profile, scenarios and conventions.")]
Mcmc = Annotated[bool, typer.Option("--mcmc", help="Also sample the posterior. It takes a minute or more.")]
Refit = Annotated[bool, typer.Option("--refit", help="Fit again, even if a stored run has the same data and settings.")]
StrictFlag = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a serious caution is not accepted.")]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Make a trial with this setting changed. Repeatable. KEY=unset removes it."
    ),
]
TrialName = Annotated[
    str | None, typer.Option("--name", metavar="NAME", help="The trial's name. Without --set, it repeats that trial.")
]
Replace = Annotated[bool, typer.Option("--replace", help="Give this trial a name that another one has.")]
Estimates = Annotated[
    Literal["fitted", "imported", "published"] | None, typer.Option(help="Which to render, where there are several.")
]


@app.command(epilog="Example: assess fit --stock langostino_uan --year 2018")
def fit(
    context: typer.Context,
    stock: Stock,
    year: Year,
    milestone: Milestone = None,
    changes: Changes = None,
    name: TrialName = None,
    replace: Replace = False,
    diagnostics: Diagnostics = False,
    mcmc: Mcmc = False,
    refit: Refit = False,
    strict: StrictFlag = False,
    workers: WorkerCount = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and print the status and the CBA.

    Writes tables/ and manifest.json. With --set it makes a trial, in a folder of its own: the edition and its advice
    stay as they are.
    """
    from assess.workflow.catalogue.changes import parse_changes
    from assess.workflow.inputs.trials import read_subject
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import report as verb

    _check_replace(replace, changes, name)
    with working_in(context, folder) as workspace:
        subject = read_subject(workspace, stock, year, as_of, milestone, parse_changes(changes or []), name, replace)
        options = RunOptions(diagnostics, mcmc, refit, workers, progress)
        _conclude(verb.fit(workspace, subject, options, out), strict)


@app.command(epilog="Example: assess report --stock langostino_uan --year 2018 --fetch")
def report(
    context: typer.Context,
    stocks: Annotated[
        list[str], typer.Option("--stock", metavar="STOCK", help="Repeat it for one document on several.")
    ],
    year: Year,
    milestone: Milestone = None,
    changes: Changes = None,
    name: TrialName = None,
    replace: Replace = False,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="First download the edition's public inputs, if they are not loaded.")
    ] = False,
    mirror: Mirror = None,
    estimates: Estimates = None,
    formats: Formats = None,
    bridge: Annotated[bool, typer.Option(help="Show the bridge from last year's edition.")] = True,
    diagnostics: Diagnostics = True,
    mcmc: Mcmc = False,
    refit: Refit = False,
    strict: StrictFlag = False,
    workers: WorkerCount = None,
    out: Out = None,
    as_of: AsOf = None,
    folder: Folder = None,
) -> None:
    """Fit the model, and write the Spanish report.

    Writes informe.pdf, tables/ and manifest.json. If ADMB's results are the edition's latest load, it renders
    those. Without its inputs, a bundled edition is rendered from its published estimates; in a terminal, it first
    offers to download them. It says which. With --set it reports a trial, in a folder of its own.
    """
    from assess.workflow.catalogue.changes import parse_changes
    from assess.workflow.inputs.trials import read_subject
    from assess.workflow.runs.options import RunOptions
    from assess.workflow.verbs import report as verb

    if fetch and as_of:
        raise typer.BadParameter("what it downloads would come after --as-of", param_hint="--fetch")
    may_offer = is_interactive() and not as_of and estimates in (None, "fitted")
    if mirror and not (fetch or may_offer):
        raise typer.BadParameter("it needs --fetch", param_hint="--mirror")
    chosen = list_flags.formats(formats)
    _check_replace(replace, changes, name)
    with working_in(context, folder) as workspace:
        trial = parse_changes(changes or []), name, replace
        if fetch or may_offer:
            _bring_inputs(workspace, list(dict.fromkeys(stocks)), year, milestone, mirror, chosen, must_ask=not fetch)
        subjects = [read_subject(workspace, stock, year, as_of, milestone, *trial) for stock in dict.fromkeys(stocks)]
        options = RunOptions(diagnostics, mcmc, refit, workers, progress, bridge)
        _conclude(verb.report(workspace, subjects, options, out, estimates, chosen), strict)


def _check_replace(replace: bool, changes: list[str] | None, name: str | None) -> None:
    if replace and not (changes and name):
        raise typer.BadParameter("it needs --set and --name", param_hint="--replace")


def _conclude(written: "Written", strict: bool) -> None:
    """The files are written either way, since they show what is wrong."""
    from assess.assessment.cautions.ranking import key_to_accept, open_serious
    from assess.cli.output import advice

    say(advice.describe(written))
    kinds = [key_to_accept(one) for run in written.parts or [written.run] for one in open_serious(run)]
    if strict and kinds:
        raise Refusal(
            f"--strict: there are serious cautions: {', '.join(dict.fromkeys(kinds))}. Mend their cause, or accept "
            f'each in the edition, as in accepted_cautions."{kinds[0]}" = "the reason".'
        )


def _bring_inputs(
    workspace: "Workspace",
    stocks: list[str],
    year: int,
    milestone: str | None,
    mirror: str | None,
    formats: list[str],
    must_ask: bool,
) -> None:
    from assess.cli.output import loads
    from assess.workflow.runs.write import check_ready
    from assess.workflow.verbs.data import fetch as verb

    if not (wanted := verb.lacking_downloads(workspace, stocks, year, milestone)):
        return
    check_ready(workspace, formats)
    what = f"{' and '.join(one.stock for one in wanted)} {year}"
    source = f"{sum(len(one.files) for one in wanted)} public files from {mirror or verb.DEFAULT_SOURCE}"
    if must_ask and not confirm(f"The inputs of {what} are not loaded. Download {source}, and fit the model?"):
        return
    progress(f"Downloading {source}...")
    for ingested in verb.fetch_all(workspace, wanted, mirror):
        progress(loads.describe(ingested))
