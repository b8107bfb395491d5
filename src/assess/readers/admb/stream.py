"""ADMB's input syntax: one stream of numbers, with comments from # to the end of the line."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from assess.errors import Refusal
from assess.source_file import SourceFile

Array = NDArray[np.float64]
LARGEST = 1e15
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Rule:
    """What a value must be, in words and as a test."""

    words: str
    holds: Callable[[float], bool]


ANY = Rule("a number", lambda value: True)
WHOLE = Rule("a whole number", float.is_integer)
COUNT = Rule("a whole number from 1 to 1000", lambda value: value.is_integer() and 1 <= value <= 1000)
YEAR = Rule("a year", lambda value: value.is_integer() and 1800 <= value <= 2200)
POSITIVE = Rule("above zero", lambda value: value > 0)
NOT_NEGATIVE = Rule("zero or more", lambda value: value >= 0)
FRACTION = Rule("between 0 and 1", lambda value: 0 <= value <= 1)
SWITCH = Rule("0 or 1", lambda value: value in (0, 1))
LOG_RECRUITS = Rule("below 30", lambda value: abs(value) < 30)


class Mismatch(Refusal):
    """The numbers depart from a layout. Its `position` among them tells which of several layouts came nearest."""

    def __init__(self, problem: str, position: int, usual_remedy: str, remedy: str | None = None) -> None:
        super().__init__(f"{problem} {remedy or usual_remedy}")
        self.problem, self.position, self.remedy = problem, position, remedy

    def with_remedy(self, remedy: str) -> "Mismatch":
        return Mismatch(self.problem, self.position, remedy, remedy)


class NumberStream:
    """Reads items in order, and refuses by line and item."""

    def __init__(self, file: SourceFile) -> None:
        self.name = file.name
        self.position = 0
        self._values: list[float] = []
        self._lines: list[int] = []
        # Old DOS editors end a file with Ctrl-Z.
        for number, line in enumerate(file.text.rstrip("\x1a").split("\n"), start=1):
            for word in line.partition("#")[0].split():
                if not _NUMBER.fullmatch(word) or not math.isfinite(float(word)):
                    raise Refusal(
                        f"{self.name}, line {number}: {word[:30]!r} is not a number. ADMB files separate "
                        "numbers with spaces or tabs, use a decimal point, and start comments with #."
                    )
                self._values.append(float(word))
                self._lines.append(number)

    @property
    def remaining(self) -> int:
        return len(self._values) - self.position

    def number(self, what: str, rule: Rule = ANY) -> float:
        return self.numbers(what, 1, rule)[0]

    def numbers(self, what: str, count: int, rule: Rule = ANY) -> list[float]:
        return [float(value) for value in self.table(what, 1, [(what, rule)] * count)[0]]

    def named(self, what: str, names: tuple[str, ...], rule: Rule = POSITIVE) -> dict[str, float]:
        return dict(zip(names, self.numbers(what, len(names), rule), strict=True))

    def table(self, what: str, rows: int, columns: list[tuple[str, Rule]], names_block: bool = False) -> Array:
        first, count = self.position, rows * len(columns)
        self.check_holds(what, count)
        self._check_row_lengths(what, rows, len(columns))
        values = self._values[first : first + count]
        for offset, value in enumerate(values):
            column, rule = columns[offset % len(columns)]
            is_huge = abs(value) >= LARGEST and rule is not ANY
            if is_huge or not rule.holds(value):
                problem = f"{column} must be {f'under {LARGEST:g}' if is_huge else rule.words}, not {value:g}"
                raise self.refusal(first + offset, problem, what if names_block else None)
        self.position += count
        return np.array(values).reshape(rows, len(columns))

    def refusal(self, position: int, problem: str, block: str | None = None) -> Mismatch:
        return Mismatch(
            f"{self.name}, line {self._line(position)}: {problem}{f', in {block}' if block else ''}.",
            position,
            "Correct it, or look above it for a missing or extra number.",
        )

    def leftover(self) -> str:
        count = self.remaining
        return f"{count:,} number{'s' * (count > 1)} of {self.name}, from line {self._line(self.position)} on"

    def check_holds(self, what: str, count: int) -> None:
        if self.remaining < count:
            raise Mismatch(
                f"{self.name} ends at line {self._line(len(self._lines))}, in {what}: that needs "
                f"{count} number{'s' * (count > 1)} and only {self.remaining} remain.",
                # A block that was never read shows nothing of the layout.
                self.position,
                "The file is cut short; restore its end.",
            )

    def check_ended(self, what: str) -> None:
        if self.remaining:
            raise self.refusal(self.position, f"{self.remaining} numbers follow the end of {what}")

    def check_whole_lines(self, what: str, start: int, rows: int, width: int) -> None:
        """A table that was just read from lines of another width has the wrong size, unless its rows are wrapped."""
        lengths = {len(list(numbers)) for _, numbers in groupby(self._lines[start : self.position + width])}
        ends_inside_a_line = self.remaining and self._lines[self.position] == self._lines[self.position - 1]
        begins_a_line = not start or self._lines[start - 1] != self._lines[start]
        first = self._lines[start : self.position].count(self._lines[start])
        if begins_a_line and ends_inside_a_line and first > width / 2 and len(lengths) > 1:
            problem = f"{rows} rows of {width} end in the middle of this line, and the first has {first} numbers"
            raise self.refusal(self.position - 1, problem, what)

    def _line(self, position: int) -> int:
        return self._lines[min(position, len(self._lines) - 1)] if self._lines else 1

    def _check_row_lengths(self, what: str, rows: int, width: int) -> None:
        """ADMB ignores line ends, so a short row shifts all that follows. Where rows are lines, catch it."""
        ahead = self._lines[self.position : self.position + (rows + 1) * width]
        lengths = [(line, len(list(numbers))) for line, numbers in groupby(ahead)][:rows]
        ragged = [(line, length) for line, length in lengths if length != width]
        if ragged and len(ragged) < len(lengths) / 2 and width > 1:
            line, length = ragged[0]
            raise Mismatch(
                f"{self.name}, line {line}: {length} numbers where the other rows of {what} have {width}.",
                self.position + ahead.index(line),
                f"Correct that row, or check that there are {rows} rows.",
            )
