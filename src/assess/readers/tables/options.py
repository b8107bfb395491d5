"""What a user can say about a file that it does not say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from assess.readers.sheets.dates import DateOrder
from assess.readers.sheets.numbers import DecimalMark


@dataclass(frozen=True)
class ReadOptions:
    kind: str | None = None
    sheets: Sequence[str] = ()
    cell_range: str | None = None
    header: Sequence[str] = ()  # for a file without one
    columns: Mapping[str, str] = field(default_factory=dict)  # field -> header, letter, range of letters, or ""
    values: Mapping[str, str] = field(default_factory=dict)  # field -> its value in every row
    defaults: Mapping[str, str] = field(default_factory=dict)  # the same, for fields that nothing else supplies
    fills_down: bool = False  # an empty label repeats the one above it
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
