"""What a run fitted and left out, and its cautions, the worst first."""

from collections.abc import Mapping
from typing import Any

from assess.assessment.cautions.messages import TRIED
from assess.assessment.cautions.ranking import key_to_accept
from assess.run import Run
from assess.workflow.inputs.preparation.account import FITTED, REASONS
from assess.years import spans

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
    lines = [_line(one) for one in run.tables["cautions"].to_dicts() if not _is_the_trial(run, one)]
    return ["", *lines] if lines else []


def _is_the_trial(run: Run, one: Mapping[str, Any]) -> bool:
    """That a trial's own changes override the stock's is no news."""
    if not run.trial or one["caution"] != "overridden_settings":
        return False
    return all(key.startswith(tuple(run.trial["changes"])) for key in run.manifest["overridden_settings"])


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
