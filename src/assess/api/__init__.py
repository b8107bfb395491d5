"""assess from Python: a function for each command. A refusal is an `assess.errors.Refusal`."""

from assess.api.data import fetch, history, ingest, landings, query, stocks
from assess.api.editions import adopt, fit, new, pin, report, settings, verify
from assess.api.stored_runs import (
    diff,
    export,
    export_admb,
    figures,
    load_run,
    project,
    reproduce,
    runs,
    side_by_side,
    unpack,
)
from assess.api.studies import cpue, eggs, mse, survey
from assess.headline import Headline
from assess.reporting.run_folder import Written
from assess.run import Run
from assess.workflow.verbs.adopt import Adopted
from assess.workflow.verbs.data.ingest import Ingested
from assess.workflow.verbs.diff import Comparison, SideBySide
from assess.workflow.verbs.export import AdmbExport
from assess.workflow.verbs.figures import Figures
from assess.workflow.verbs.new import Started
from assess.workflow.verbs.project import Projected
from assess.workflow.verbs.reproduce import Reproduction
from assess.workflow.verbs.unpack import Unpacked

__all__ = [
    "AdmbExport",
    "Adopted",
    "Comparison",
    "Figures",
    "Headline",
    "Ingested",
    "Projected",
    "Reproduction",
    "Run",
    "SideBySide",
    "Started",
    "Unpacked",
    "Written",
    "adopt",
    "cpue",
    "diff",
    "eggs",
    "export",
    "export_admb",
    "fetch",
    "figures",
    "fit",
    "history",
    "ingest",
    "landings",
    "load_run",
    "mse",
    "new",
    "pin",
    "project",
    "query",
    "report",
    "reproduce",
    "runs",
    "settings",
    "side_by_side",
    "stocks",
    "survey",
    "unpack",
    "verify",
]
