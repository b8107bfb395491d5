"""A load that has been read and checked, but not stored."""

from dataclasses import dataclass
from pathlib import Path

from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import Edition


@dataclass(frozen=True)
class PlannedLoad:
    load: Load
    notes: list[str]
    new_edition: tuple[Path, str] | None = None  # its file, and its text
    whole_inputs_of: Edition | None = None  # so they must be enough for its fit
