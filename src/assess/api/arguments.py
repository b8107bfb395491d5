"""Arguments that several verbs take. A wrong one is a ValueError, as wrong usage is to a command."""

from collections.abc import Sequence
from pathlib import Path

from assess.milestone import MILESTONES
from assess.reporting.run_folder import FORMATS
from assess.run import Run
from assess.workflow.workspace import Workspace

Folder = str | Path
Paths = str | Path | Sequence[str | Path]
RunName = str | Path | Run  # an id, a trial's name, a folder, an archive, or a stored run itself


def opened(folder: Folder) -> Workspace:
    return Workspace.opened(Path(folder))


def path_of(path: str | Path | None) -> Path | None:
    return None if path is None else Path(path)


def paths_of(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [*map(Path, paths)]


def name_of(run: RunName) -> str:
    return run.run_id if isinstance(run, Run) else str(run)


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value is not None and value not in choices:
        raise ValueError(f"{name} must be one of {list(choices)}")


def check_milestone(milestone: str | None) -> None:
    check_choice("milestone", milestone, list(MILESTONES))


def checked_formats(formats: Sequence[str], may_be_none: bool = True) -> Sequence[str]:
    if not (formats or may_be_none) or not set(formats) <= set(FORMATS):
        raise ValueError(f"formats must be a list of some of {FORMATS}")
    return formats


def silent(step: str) -> None:
    """In place of a command's lines of progress."""
