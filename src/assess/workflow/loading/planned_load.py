"""A load that has been read and checked, but not stored."""

from dataclasses import dataclass, field
from pathlib import Path

from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import Edition


@dataclass(frozen=True)
class PlannedLoad:
    load: Load
    notes: list[str]
    new_edition: tuple[Path, str] | None = None  # its file, and its text
    whole_inputs_of: Edition | None = None  # so they must be enough for its fit
    other_files: dict[Path, str] = field(default_factory=dict)  # of the stock's folder, written with the new edition
    may_be_incomplete: bool = False  # then what the fit lacks is said, and not refused
