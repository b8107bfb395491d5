"""Whether a run still has its edition's settings, and whether a trial differs from another run only by its own."""

from dataclasses import dataclass

from assess.errors import Refusal
from assess.run import Run, is_changed_by
from assess.workflow.comparison.bridge import End
from assess.workflow.comparison.differences import comparable_data, data_changes, deciding_changes
from assess.workflow.runs.find import Record
from assess.workflow.runs.snapshot import stored_settings
from assess.workflow.workspace import Workspace

# Any other setting of the data may change which rows are gathered.
_ON_GATHERED_ROWS = ("data.omit", "data.cv_", "data.index_cv", "data.sample_size", "data.weighting")


@dataclass(frozen=True)
class Outdated:
    keys: list[str]  # that its edition has changed since
    command: str  # that makes it anew


def outdated(workspace: Workspace, record: Record) -> Outdated | None:
    """An archive may be of another folder's edition."""
    return None if record.archive else outdated_run(workspace, record.run)


def outdated_run(workspace: Workspace, run: Run) -> Outdated | None:
    """None too if its edition is gone, or cannot be read."""
    manifest, trial = run.manifest, run.trial
    if "model" not in manifest["settings"]:
        return None
    year, milestone = manifest["year"], manifest["milestone"]
    try:
        stock = workspace.catalogue.stock(manifest["stock"])
        now = stock.edition(year, milestone, trial["changes"] if trial else None).run_settings()
        keys = deciding_changes(stored_settings(manifest), now)
    except Refusal:
        return None
    name = f" --name {trial['name']}" if trial else ""
    return Outdated(keys, f"assess fit {stock.flags(year, milestone)}{name}") if keys else None


def beyond_trials(first: End, other: End) -> list[str]:
    """What differs besides their trials' changes: `edition`, `data`, or settings' keys. Nothing, if neither is one."""
    assert first.run and other.run
    trials = [run.trial for run in (first.run, other.run) if run.trial]
    one, two = first.run.manifest, other.run.manifest
    if not trials or one["stock"] != two["stock"]:
        return []
    keys = deciding_changes(first.subject.edition.run_settings(), other.subject.edition.run_settings())
    found = [key for key in keys if not any(is_changed_by(trial, key) for trial in trials)]
    own = (key for trial in trials for key in trial["changes"])
    may_gather = any(key.startswith("data") and not key.startswith(_ON_GATHERED_ROWS) for key in own)
    if not may_gather and data_changes(comparable_data(first.subject), comparable_data(other.subject)):
        found.insert(0, "data")
    return ["edition"] * any(one[name] != two[name] for name in ("year", "milestone")) + found
