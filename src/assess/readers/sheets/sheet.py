"""A grid of text that remembers where each cell came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from assess.errors import Refusal

# Invisible marks, put at the end of a cell by the readers of typed files.
EXACT = "\N{WORD JOINER}"  # the file stored a number, so its point is a decimal point
MERGED = "\N{INVISIBLE SEPARATOR}"  # repeated down from the top of a merged cell
_NAMED_LINES = 5
# In place of a formula that has no stored value. It is refused only where it is read.
UNCOMPUTED = "=(formula not computed)"
NOT_COMPUTED = "has no stored value. Open the workbook in a spreadsheet, recalculate it, and save it"
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,9})?(?::([A-Z]{1,3})(\d{1,9})?)?")


def letter_of(position: int) -> str:
    return (letter_of(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def position_of(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def visible(cell: str) -> str:
    return cell.rstrip(EXACT + MERGED)


def shown(cell: str) -> str:
    return repr(visible(cell)[:60])


def counted(found: Sequence[object], what: str) -> list[str]:
    """A note, if any was found. `what` has braces for its plural."""
    listed = ", ".join(map(str, found[:5])) + " and more" * (len(found) > 5)
    return [f"The sheet has {len(found):,} {what.format('s' * (len(found) > 1))}: {listed}."] if found else []


@dataclass(frozen=True)
class Hidden:
    """The rows and columns that hold something, and that a spreadsheet does not show."""

    lines: Sequence[int] = ()
    letters: Sequence[str] = ()

    def notes(self) -> list[str]:
        return [
            *counted(self.lines, "hidden or filtered row{}, read like any other"),
            *counted(self.letters, "hidden column{}, read like any other"),
        ]

    def among(self, cells: pl.DataFrame) -> "Hidden":
        lines = cells.filter(pl.col("line").is_in(self.lines))["line"].to_list()
        return Hidden(lines, [letter for letter in self.letters if letter in cells and cells[letter].count()])


@dataclass(frozen=True)
class Sheet:
    """`cells` has the file's `line` of each row, and a text column for each letter. Empty cells are null."""

    file: str
    name: str | None  # only a workbook's sheets have one
    cells: pl.DataFrame
    field_counts: pl.DataFrame | None = None  # line, fields: only where a row can be shorter than the others
    stated_width: int = 0  # by --header, whose last names may be blank
    counts_days_from_1904: bool = False  # as old Mac workbooks do
    title_rows: int = 0  # the first rows, where they were brought from above the table
    notes: tuple[str, ...] = ()  # what the summary should say of how the file was saved
    hidden: Hidden = Hidden()

    @classmethod
    def of(cls, file: str, name: str | None, cells: pl.DataFrame, field_counts: pl.DataFrame | None = None) -> "Sheet":
        trimmed = cells.with_columns(pl.exclude("line").str.strip_chars().replace("", None))
        return cls(file, name, without_blank_rows(trimmed), field_counts)

    @property
    def letters(self) -> list[str]:
        return self.cells.columns[1:]

    def row(self, index: int) -> dict[str, str]:
        """The cells that are not empty, by letter."""
        cells = self.cells.row(index, named=True)
        return {letter: visible(cells[letter]) for letter in self.letters if cells[letter] is not None}

    def place(self, line: int | None = None, letter: str | None = None) -> str:
        parts = [
            self.file,
            self.name and f"sheet '{self.name}'",
            line and f"{'row' if self.name else 'line'} {line}",
            letter and f"column {letter}",
        ]
        return ", ".join(part for part in parts if part)

    def rows_named(self, lines: Sequence[int]) -> str:
        more = f" and {len(lines) - _NAMED_LINES:,} more" * (len(lines) > _NAMED_LINES)
        listed = ", ".join(map(str, lines[:_NAMED_LINES]))
        return f"{'row' if self.name else 'line'}{'s' * (len(lines) > 1)} {listed}{more}"

    def check_computed(self, rows: pl.DataFrame, letters: Iterable[str]) -> None:
        """Refuses a formula without a value in these columns of `rows`. As a label, it would pass for a name."""
        for letter in letters if self.name else ():
            for line in rows.filter(pl.col(letter).str.starts_with(UNCOMPUTED))["line"][:1]:
                raise Refusal(f"{self.place(line, letter)}: the formula {NOT_COMPUTED}.")

    def within(self, cell_range: str) -> "Sheet":
        found = _RANGE.fullmatch(cell_range.upper().replace("$", ""))
        if not found:
            raise Refusal(f"--range must look like A5:N40, A5:N or B:D, but is '{cell_range}'.")
        left, top, right, bottom = found.groups() if found[3] else found.groups()[:2] * 2
        letters = [letter for letter in self.letters if position_of(left) <= position_of(letter) <= position_of(right)]
        inside = self.cells.filter(pl.col("line").is_between(int(top or 1), int(bottom or 2**31)))
        if not letters or (cells := without_blank_rows(inside.select("line", *letters))).is_empty():
            raise Refusal(f"{self.place()} has nothing in the range {cell_range}. Correct --range.")
        # What lies right of the range is no concern of the table's.
        edge = pl.col("fields").clip(upper_bound=position_of(letters[-1]) + 1)
        field_counts = None if self.field_counts is None else self.field_counts.with_columns(edge)
        hidden = self.hidden.among(cells)
        notes = (*hidden.notes(), *(note for note in self.notes if note not in self.hidden.notes()))
        return replace(self, cells=cells, field_counts=field_counts, hidden=hidden, notes=notes)

    def headed(self, names: Sequence[str]) -> "Sheet":
        """With a header row, as line 0, above the file's own rows."""
        if len(names) > len(self.letters):
            raise Refusal(f"--header names {len(names)} columns, but {self.place()} has {len(self.letters)}.")
        header = {"line": 0} | {letter: name or None for letter, name in zip(self.letters, names, strict=False)}
        cells = pl.concat([pl.DataFrame([header], schema=self.cells.schema), self.cells])
        return replace(self, cells=cells, stated_width=position_of(self.letters[len(names) - 1]) + 1)


def without_blank_rows(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.filter(pl.any_horizontal(pl.exclude("line").is_not_null())) if cells.width > 1 else cells.clear()
