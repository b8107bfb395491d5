"""The verb `settings`: each of an edition's settings, and where it came from."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.workflow.catalogue.changes import KeyPath, as_table, as_toml, dotted, leaves, nearest_keys, value_at
from assess.workflow.catalogue.edition import settings_of
from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.toml_layers import UNSET, Layer, Table
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.row_defaults import row_defaults
from assess.workflow.workspace import Workspace

DEFAULT = "default"
_OF_OTHER_COMMANDS = ("cpue", "eggs", "survey")


def settings_in_force(
    workspace: Workspace, stock_key: str, year: int, milestone: str | None = None, under: str | None = None
) -> pl.DataFrame:
    """Each `setting`, its `value` as TOML, its `origin` and a `note`. `under` keeps the keys that have it."""
    milestone = workspace.catalogue.stock(stock_key).edition(year, milestone).milestone
    subject = EditionInputs.read(workspace, stock_key, year, milestone=milestone)
    layers = subject.stock.edition_layers(year, milestone)
    written = settings_of(layers)
    table = {key: value for key, value in as_table(subject.edition).items() if key not in _OF_OTHER_COMMANDS}
    defaults = row_defaults(subject.edition, subject.data.datasets)
    idle = {one.path for one in defaults if one.value is not None and one.last_year and not one.is_in_use}
    rows = []
    for path, value in leaves(table):
        origin = _origin(workspace, layers, written, path)
        if path[0] != "scenarios" or origin != DEFAULT:
            rows.append((dotted(path), as_toml(value), origin, "every row brings its own" if path in idle else None))
    if under and not (rows := [row for row in rows if under in row[0]]):
        guess = "".join(f" Did you mean {one}?" for one in nearest_keys(under, table)[:1])
        raise Refusal(f"No setting has '{under}' in its key.{guess} Leave it out to list them all.")
    return pl.DataFrame(rows, dict.fromkeys(("setting", "value", "origin", "note"), pl.String), orient="row")


def _origin(workspace: Workspace, layers: Sequence[Layer], written: Table, path: KeyPath) -> str:
    if path[:2] == ("landings", "allocation"):
        path = path[:2]  # a region's name is respelt when it is read
    holder = next((one for one in reversed(layers) if value_at(one.values, path) is not None), None)
    # A file's value is gone if a later one replaced its table.
    if not holder or (value_at(written, path) is None and value_at(holder.values, path) != UNSET):
        return DEFAULT
    file = Path(holder.origin)
    if file.is_relative_to(BUNDLED_STOCKS):
        return f"bundled {file.relative_to(BUNDLED_STOCKS).as_posix()}"
    return file.relative_to(workspace.folder).as_posix() if file.suffix else holder.origin
