"""The layout that --layout names: a user's TOML file, or a built-in one for the data alone."""

from dataclasses import dataclass
from pathlib import Path

from assess.errors import Refusal
from assess.readers.admb.layout import BUILT_IN, REST, Layout
from assess.source_file import SourceFile
from assess.workflow.catalogue.toml_layers import Layer, validate


@dataclass(frozen=True)
class GivenLayout:
    layout: Layout
    file: SourceFile  # kept with the load, which cannot be understood without it


def read_layout(path: Path) -> GivenLayout:
    if str(path) in BUILT_IN and not path.is_file():
        values = {"extends": str(path), "blocks": [{"holds": "skip", "columns": REST}]}
        text = f'extends = "{path}"\nblocks = [{{ holds = "skip", columns = "{REST}" }}]\n'
        return GivenLayout(Layout.model_validate(values), SourceFile(f"{path}.toml", text.encode()))
    if not path.is_file():
        raise Refusal(f"--layout {path} is no file. Name a TOML file, or one of: {', '.join(BUILT_IN)}.")
    return GivenLayout(validate(Layout, [Layer.read(path)]), SourceFile.read(path))
