"""Arguments that several verbs take. A wrong one is a ValueError, as wrong usage is to a command."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, ParamSpec, TypeVar

import numpy as np
import polars as pl
from pydantic import ConfigDict, InstanceOf, Strict, validate_call

from assess.milestone import MILESTONES
from assess.reporting.run_folder import FORMATS
from assess.run import Run
from assess.workflow.workspace import Workspace

Folder = str | Path
Paths = str | Path | Sequence[str | Path]
RunName = str | Path | InstanceOf[Run]  # an id, a trial's name, a folder, an archive, or a stored run itself
Tonnes = Annotated[float, Strict()]  # never text, in which 15.000 would be 15
AsOf = str | int | None
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def checked(verb: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Its arguments are brought to their annotated types, or refused."""
    validating = validate_call(config=ConfigDict(defer_build=True))(verb)

    @wraps(verb)
    def call(*positional: Any, **named: Any) -> _Result:
        inspect.signature(verb).bind(*positional, **named)
        return validating(*map(_plain, positional), **{name: _plain(value) for name, value in named.items()})

    return call


def _plain(value: Any) -> Any:
    """NumPy's and Polars's numbers and arrays, as Python's."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple | set | range | pl.Series):
        return [*map(_plain, value)]
    if isinstance(value, os.PathLike):
        return Path(value)
    return {key: _plain(one) for key, one in value.items()} if isinstance(value, Mapping) else value


def text_of(as_of: AsOf) -> str | None:
    return None if as_of is None else str(as_of)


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
