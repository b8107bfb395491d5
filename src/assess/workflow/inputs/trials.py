"""What a named trial is fitted to: an edition with some changes, under a name that stands for no others."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from assess.errors import Refusal
from assess.warehouse.runs import named_trials
from assess.workflow.catalogue.changes import (
    Trial,
    as_table,
    checked_changes,
    default_name,
    describe_changes,
    path_of,
    value_at,
)
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.workspace import Workspace

_LONGEST_NAME = 40


def read_subject(
    workspace: Workspace,
    stock_key: str,
    year: int,
    as_of: str | None = None,
    milestone: str | None = None,
    changes: Mapping[str, Any] | None = None,
    name: str | None = None,
    replaces: bool = False,
) -> EditionInputs:
    """The edition or, with `changes` or a `name`, a trial. A name alone repeats its own changes."""
    if not changes and name is None:
        return EditionInputs.read(workspace, stock_key, year, as_of, milestone)
    stock, asked = workspace.catalogue.stock(stock_key), checked_changes(changes or {})
    name = default_name(asked) if name is None else _checked_name(name)
    milestone = stock.edition(year, milestone).milestone
    with workspace.reading() as connection:
        own = [
            one
            for one in named_trials(connection)
            if (one["stock"], one["year"], one["milestone"]) == (stock.key, year, milestone)
        ]
    # Windows and macOS would give both spellings one folder.
    held = next((one for one in own if one["name"].casefold() == name.casefold()), None)
    if not asked and not held:
        guess = "".join(f" Did you mean {one}?" for one in get_close_matches(name, [one["name"] for one in own], n=1))
        raise Refusal(f"{stock.key} {year} has no trial '{name}'.{guess} To make it, add --set KEY=VALUE.")
    if held:
        name, asked = held["name"], asked or held["changes"]
        if asked != held["changes"] and not replaces:
            taken = {one["name"].casefold() for one in own}
            names = (f"{name[: _LONGEST_NAME - 6]}-{number}" for number in range(2, len(own) + 3))
            free = next(one for one in names if one.casefold() not in taken)
            raise Refusal(
                f"The name {name} is in use, by run {held['run_id']}: {describe_changes(held['changes'])}. "
                f"Give another, such as --name {free}, or add --replace."
            )
    with workspace.reading(as_of) as connection:
        return replace(
            EditionInputs.of(connection, stock, year, milestone, trial_of(stock, year, milestone, name, asked)),
            as_of=as_of,
        )


def trial_of(stock: Stock, year: int, milestone: str, name: str, changes: dict[str, Any]) -> Trial:
    base = as_table(stock.edition(year, milestone), with_unset=False)
    return Trial(name, changes, {key: value_at(base, path_of(key)) for key in changes})


def _checked_name(name: str) -> str:
    """It names a folder, and stands where a run's id does."""
    if re.fullmatch(r"[0-9a-f]{12}", name):
        raise Refusal(f"'{name}' would be taken for a run's id. Give the trial another name.")
    if len(name) > _LONGEST_NAME or not re.fullmatch(r"\w([\w.-]*\w)?", name):
        near = re.sub(r"[^\w.-]+", "_", name)[:_LONGEST_NAME].strip("._-") or "m07"
        raise Refusal(
            f"'{name[:80]}' cannot name a trial. Use up to {_LONGEST_NAME} letters, digits and _, with . or - between "
            f"them, as in --name {near}"
        )
    return name
