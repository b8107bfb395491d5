"""The folder that an edition is written to by default. A year's latest milestone has the one without a suffix."""

import os
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

from assess.errors import Refusal
from assess.milestone import MILESTONES
from assess.reporting.run_folder import read_manifest
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.workspace import Workspace


def default_folder(workspace: Workspace, subjects: Sequence[EditionInputs]) -> Path:
    folder, trial = _editions_folder(workspace, subjects), subjects[0].trial
    return folder.with_name(f"{folder.name}_ensayo_{trial.name}") if trial else folder


def check_out(workspace: Workspace, subjects: Sequence[EditionInputs], out: Path | None) -> None:
    """A trial must not take the place of any edition's report."""
    if not (out and subjects[0].trial):
        return
    held = read_manifest(out) if out.is_dir() else {}
    own = _editions_folder(workspace, subjects).resolve()
    if out.resolve() == own or (
        out.resolve().parent == own.parent and held and "_ensayo_" not in out.name and "trial" not in held
    ):
        raise Refusal(
            f"{out} is an edition's own folder, and a trial leaves it as it is. Leave out --out, or give another."
        )


def _editions_folder(workspace: Workspace, subjects: Sequence[EditionInputs]) -> Path:
    return _folder(workspace, subjects, [one.edition.milestone for one in subjects])


def folder_for_earlier_advice(workspace: Workspace, subjects: Sequence[EditionInputs]) -> Path | None:
    """Where the default folder belongs, if it was written before the year had its later milestone."""
    if subjects[0].trial:
        return None
    folder = default_folder(workspace, subjects)
    manifest = read_manifest(folder) if folder.is_dir() else {}
    parts = manifest.get("runs", [manifest])
    if not isinstance(parts, list) or not all(isinstance(part, dict) for part in parts):
        return None
    if [(part.get("stock"), part.get("year")) for part in parts] != [(one.stock.key, one.year) for one in subjects]:
        return None
    milestones = [str(part.get("milestone")) for part in parts]
    if not set(milestones) <= set(MILESTONES):
        return None
    own = _folder(workspace, subjects, milestones)
    if own == folder or not own.name.startswith(folder.name):
        return None
    # That milestone may have been written again since, and neither folder is to be lost.
    others = (own.with_name(f"{own.name}_{number}") for number in count(2))
    return next(name for name in chain([own], others) if not os.path.lexists(name))


def _folder(workspace: Workspace, subjects: Sequence[EditionInputs], milestones: Sequence[str]) -> Path:
    earlier = (name for one, name in zip(subjects, milestones, strict=True) if not one.stock.is_latest(one.year, name))
    return workspace.report_folder("+".join(one.stock.key for one in subjects), subjects[0].year, next(earlier, None))
