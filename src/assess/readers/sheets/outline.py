"""What a workbook's sheet holds besides its values, and how much room those will take."""

from dataclasses import dataclass, field

from assess.errors import Refusal
from assess.readers.sheets.sheet import Hidden, counted, letter_of

MOST_SHEET_CELLS = 20_000_000
MOST_WORKBOOK_CELLS = 100_000_000
LARGEST_UNPACKED_MB = 400
LAST_ROW, LAST_COLUMN = 2**24, 2**14
_SMALL_SHEET_CELLS = 200_000

Position = tuple[int, int]  # row and column, from 0


def address(row: int, column: int) -> str:
    return f"{letter_of(column)}{row + 1}"


@dataclass
class Room:
    """What is left for one workbook. A small file can repeat a text or a cell millions of times."""

    file: str
    text_bytes: int = LARGEST_UNPACKED_MB * 1_000_000
    cells: int = MOST_WORKBOOK_CELLS

    def take(self, text_bytes: int = 0, cells: int = 0) -> None:
        self.text_bytes -= text_bytes
        self.cells -= cells
        if self.text_bytes < 0:
            raise Refusal(
                f"{self.file} repeats text beyond the limit of {LARGEST_UNPACKED_MB} MB. "
                "Delete the columns that hold long notes."
            )
        if self.cells < 0:
            raise Refusal(f"{self.file} is beyond the limit of {MOST_WORKBOOK_CELLS:,} cells. Split it by sheet.")


@dataclass
class Outline:
    name: str
    room: Room
    rows: set[int] = field(default_factory=set)  # that hold something
    columns: set[int] = field(default_factory=set)
    height: int = 0  # from A1
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    uncomputed: list[Position] = field(default_factory=list)  # formulas without a value
    doubtful_zeros: list[Position] = field(default_factory=list)  # formulas whose 0 may be a placeholder
    has_results: bool = False  # some formula has another value
    is_packed: bool = False  # its cells were moved together, over the empty rows and columns

    def add(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.reach(row, column)
        self.rows.add(row)
        self.columns.add(column)

    def reach(self, row: int, column: int) -> None:
        if row >= LAST_ROW or column >= LAST_COLUMN:
            raise ValueError("a cell lies outside its sheet")
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MOST_SHEET_CELLS:
            raise Refusal(
                f"{self.room.file}, sheet '{self.name}' reaches {address(self.height - 1, self.width - 1)}, beyond the "
                f"limit of {MOST_SHEET_CELLS:,} cells. Delete stray cells such as those in row {self.height} and "
                f"column {letter_of(self.width - 1)}. If it has none, save it as CSV."
            )

    def packing(self) -> tuple[dict[int, int], dict[int, int]] | None:
        """Where to move each row and column, if most are empty: Calamine allocates a sheet's whole rectangle."""
        whole, filled = self.height * self.width, len(self.rows) * len(self.columns)
        self.is_packed = whole > max(_SMALL_SHEET_CELLS, 2 * filled)
        self.room.take(cells=filled if self.is_packed else whole)
        if not self.is_packed:
            return None
        rows, columns = ({old: new for new, old in enumerate(sorted(used))} for used in (self.rows, self.columns))
        return rows, columns

    def hidden(self) -> Hidden:
        columns = {column for run in set(self.hidden_columns) for column in run}
        lines = [row + 1 for row in sorted(self.hidden_rows & self.rows)]
        return Hidden(lines, [letter_of(column) for column in sorted(columns & self.columns)])

    def notes(self) -> list[str]:
        uncomputed, zeros = ([address(*cell) for cell in cells] for cells in (self.uncomputed, self.doubtful_zeros))
        stale = counted(zeros, "formula{} stored as 0, and perhaps never computed")
        return [
            *self.hidden().notes(),
            *counted(uncomputed, "formula{} that no spreadsheet has computed"),
            *(f"{note} Recalculate the workbook, and save it." for note in stale),
        ]
