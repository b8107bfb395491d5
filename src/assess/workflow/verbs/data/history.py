"""The verb `history`: listing loads, and taking one out of force or putting it back."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.warehouse.effects import Effect, effects_of
from assess.warehouse.history import load_log, record_change
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Changed:
    load_id: int
    action: str
    effects: list[Effect]


def list_loads(workspace: Workspace) -> pl.DataFrame:
    with workspace.reading() as connection:
        return load_log(connection)


def change_loads(workspace: Workspace, action: str, load_ids: Sequence[int], reason: str | None) -> list[Changed]:
    """`action` is withdraw or restore. Nothing is deleted, and what a withdrawn load superseded comes back."""
    is_withdrawn = dict(list_loads(workspace).select("load_id", "is_withdrawn").rows())
    for load_id in load_ids:
        if load_id not in is_withdrawn:
            raise Refusal(f"There is no load {load_id}. List them with assess history.")
        if is_withdrawn[load_id] == (action == "withdraw"):
            raise Refusal(f"Load {load_id} is {'already' if action == 'withdraw' else 'not'} withdrawn.")
    with workspace.writing() as connection:
        return [
            Changed(load_id, action, effects_of(connection, record_change(connection, action, load_id, reason)))
            for load_id in dict.fromkeys(load_ids)
        ]
