"""The verb `runs`: every stored run, with what it found."""

from typing import Any

import polars as pl

from assess.run import Run
from assess.warehouse.runs import named_trials, read_run, run_log
from assess.workflow.catalogue.changes import describe_changes
from assess.workflow.comparison.bridge import headline
from assess.workflow.comparison.outdated import outdated_run
from assess.workflow.runs.find import ASSESSMENTS
from assess.workflow.workspace import Workspace

_READ = ("status", "trajectory", "cba", "risk_cba")
_ADDED: dict[str, Any] = {
    "name": pl.String,
    "status": pl.String,
    "cba_t": pl.Float64,
    "change": pl.String,
    "outdated_in": pl.String,
}


def run_summaries(workspace: Workspace, stock: str | None = None, year: int | None = None) -> pl.DataFrame:
    """The CBA is the bridge's: at F_RMS and the lowest risk advised, before deductions."""
    wanted = {name: value for name, value in {"stock": stock, "year": year}.items() if value is not None}
    with workspace.reading() as connection:
        log = run_log(connection).filter(True, **wanted).drop("is_trial")
        named = {one["run_id"] for one in named_trials(connection)}
        rows = [
            _summary(workspace, read_run(connection, run_id, _READ), run_id in named)
            if estimates in ASSESSMENTS
            else {}
            for run_id, estimates in log.select("run_id", "estimates").rows()
        ]
    return log.hstack(pl.DataFrame([[row.get(name) for name in _ADDED] for row in rows], _ADDED, orient="row"))


def _summary(workspace: Workspace, run: Run, has_its_name: bool) -> dict[str, Any]:
    status = run.tables["status"].row(-1, named=True)
    zone = status["zone"].replace("_", " ") if status.get("zone") else f"{status['depletion']:.0%} of virgin biomass"
    found = {"status": zone + ", overfishing" * bool(status.get("overfishing")), "cba_t": headline(run, 0)["cba_t"]}
    if trial := run.trial:
        found["name"] = trial["name"] + " (replaced)" * (not has_its_name)
        found["change"] = describe_changes(trial["changes"])
    if stale := outdated_run(workspace, run):
        found["outdated_in"] = ", ".join(stale.keys)
    return found
