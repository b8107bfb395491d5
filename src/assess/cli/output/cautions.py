"""What a run fitted and left out, and its cautions, the worst first."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from assess.assessment.cautions.messages import TRIED
from assess.assessment.cautions.ranking import key_to_accept, shown_cautions
from assess.run import Run
from assess.workflow.comparison.outdated import Outdated
from assess.workflow.inputs.preparation.account import FITTED, REASONS
from assess.years import spans

_MOST_KEYS = 3
_TITLES = {"serious": "SERIOUS", "warning": "Warning", "note": "Note"}


def account(run: Run) -> list[str]:
    if "data_account" not in run.tables:
        return []
    by_outcome: dict[str, list[str]] = {}
    for dataset, series, outcome, years in run.tables["data_account"].rows():
        name = f"{series} lengths" if dataset == "length_compositions" else series
        by_outcome.setdefault(outcome, []).append(f"{name} {spans([*map(int, years.split())])}" if years else name)
    return [
        f"Fitted: {'; '.join(names)}." if outcome == FITTED else f"Left out: {'; '.join(names)}. {REASONS[outcome]}"
        for outcome, names in by_outcome.items()
    ]


def describe(run: Run) -> list[str]:
    lines = [_line(one) for one in shown_cautions(run.tables["cautions"], run.manifest).to_dicts()]
    return ["", *lines] if lines else []


def serious(run: Run) -> list[str]:
    return [_line(one) for one in run.tables["cautions"].filter(severity="serious").to_dicts()]


def compared(cautions: pl.DataFrame, count: int) -> list[str]:
    """Of `count` runs: what was seen and its effect, once for all that share it."""
    lines = []
    for rows in cautions.sort(pl.col("severity") != "serious", maintain_order=True).partition_by("group"):
        one, names = rows.row(0, named=True), rows["run"].unique(maintain_order=True)
        # The last sentence is the remedy, and one on the fit needs its second to be weighed.
        sentences = re.split(r"(?<=\.) (?=[A-Z])", one["message"])
        seen = " ".join(sentences[: 1 + (one["dataset"] == "fit" and len(sentences) > 2)]) + _effect(one)
        title = "Accepted" if one["accepted"] else _TITLES[one["severity"]]
        whose = f" (Figures of {one['run']}.)" * (rows.n_unique(["message", "cba_effect"]) > 1)
        lines.append(f"{title} in {'every run' if len(names) == count else ', '.join(names)}: {seen}{whose}")
    return lines


def some_keys(keys: Sequence[str]) -> str:
    return ", ".join(keys[:_MOST_KEYS]) + f" and {len(keys) - _MOST_KEYS} more" * (len(keys) > _MOST_KEYS)


def outdated(name: str, found: Outdated | None) -> list[str]:
    if not found:
        return []
    return [f"OUTDATED: since {name}, its edition has changed {some_keys(found.keys)}. To renew it: {found.command}"]


def outdated_runs(runs: pl.DataFrame) -> list[str]:
    groups = runs.drop_nulls("outdated_in").group_by("outdated_in", maintain_order=True).agg("run_id")
    return [
        f"OUTDATED: since {', '.join(ids)}, the edition has changed {some_keys(keys.split(', '))}."
        for keys, ids in groups.rows()
    ]


def _line(one: Mapping[str, Any]) -> str:
    title, ending = _TITLES[one["severity"]], ""
    if one["accepted"]:
        title, ending = "Accepted", f" Reason: {one['accepted']}"
    elif one["severity"] == "serious":
        ending = f" [{key_to_accept(one)}]"
    return f"{title}: {one['message']}{_effect(one)}{ending}"


def _effect(one: Mapping[str, Any]) -> str:
    if (effect := one["cba_effect"]) is None or not (cause := TRIED.get(one["caution"])):
        return ""
    moved = f"{abs(effect):.0%} {'higher' if effect > 0 else 'lower'}".replace("%", " %")
    cba = "hardly change" if abs(effect) < 0.005 else f"be {moved}"
    return f" {cause}, the CBA would {cba}{', and the status would change' * bool(one['changes_status'])}."
