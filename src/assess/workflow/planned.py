"""A load that has been read and checked, but not stored."""

from dataclasses import dataclass
from pathlib import Path

from assess.warehouse.loads import Load


@dataclass(frozen=True)
class Planned:
    load: Load
    notes: list[str]
    new_edition: tuple[Path, str] | None = None  # its file, and its text
