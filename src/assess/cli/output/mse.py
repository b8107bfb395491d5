"""A strategy evaluation's headline results."""

from collections.abc import Mapping
from typing import Any

from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.cli.plural import counted
from assess.workflow.verbs.report import Written


def describe(written: Written) -> str:
    run = written.run
    manifest, design = run.manifest, run.manifest["settings"]["mse"]
    kind = "an ILLUSTRATION, not for advice" if manifest["is_illustration"] else "SIMULATED results"
    lines = [
        f"{manifest['stock']}, conditioned on its {manifest['year']} edition: {kind}.",
        f"{counted(len(design['operating_models']), 'operating model')}, "
        f"{counted(len(design['procedures']), 'procedure')}, "
        f"{counted(design['simulations'], 'simulation')} of {counted(design['years'], 'year')}.",
    ]
    if lender := manifest["borrowed_lengths_from"]:
        lines.append(f"That edition lacks its lengths, and borrows those of {lender}.")
    first = next(iter(design["operating_models"]))
    shown = {name: metric["periods"][-1] for name, metric in design["metrics"].items()}
    values = {row[1:4]: row[6] for row in run.tables["mse_performance"].filter(operating_model=first).rows()}
    rows = [
        [
            procedure,
            *(_number(values[procedure, name, period], design["metrics"][name]) for name, period in shown.items()),
        ]
        for procedure in design["procedures"]
    ]
    table = aligned([first, *shown], [["period", *shown.values()], *rows], [False] + [True] * len(shown))
    total = run.tables["mse_incidents"].sum().row(0, named=True)
    return "\n".join(
        [
            *lines,
            "",
            table,
            "",
            f"{total['failed_fits']:,} of {total['fits']:,} fits failed. "
            f"The catch could not be taken in {total['short_years']:,} of {total['years']:,} years.",
            describe_files(written),
        ]
    )


def _number(value: float, metric: Mapping[str, Any]) -> str:
    is_tonnes = metric["kind"] == "mean" and metric["of"].endswith("_t")
    return f"{value:,.0f}" if is_tonnes or value >= 100 else f"{value:.2f}"
