"""The syntax of ADMB's results: .rep has labelled rows of numbers, .std an estimate and its error on each line."""

import re
from collections import defaultdict

import numpy as np

from assess.errors import Refusal
from assess.readers.admb.stream import Array
from assess.source_file import SourceFile

_OBJECTIVE = re.compile(r"Objective function value\s*=\s*([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)")
_LARGEST, _LARGEST_LOG = 1e100, 100


def _numbers(words: list[str]) -> list[float] | None:
    try:
        return [float(word) for word in words]
    except ValueError:
        return None


class Report:
    """A .rep file."""

    def __init__(self, file: SourceFile) -> None:
        self.name = file.name
        self._blocks: dict[str, list[tuple[int, list[float]]]] = {}
        rows: list[tuple[int, list[float]]] = []
        for line, words in enumerate((text.split() for text in file.text.split("\n")), start=1):
            if (numbers := _numbers(words)) is None:
                rows = []
                self._blocks.setdefault(" ".join(words), rows)
            elif numbers:
                rows.append((line, numbers))

    def __contains__(self, label: str) -> bool:
        return label in self._blocks

    def row(self, label: str, count: int | None = None, index: int = 0) -> Array:
        rows = self._blocks.get(label, [])
        if len(rows) <= index:
            raise Refusal(f"{self.name} lacks the numbers of {label}. It is cut short, or is not of IFOP's programs.")
        line, numbers = rows[index]
        if len(numbers) != (count or len(numbers)) or not all(abs(number) < _LARGEST for number in numbers):
            raise Refusal(f"{self.name}, line {line}: {label} should be {count or 'finite'} numbers. Run ADMB again.")
        return np.array(numbers)

    def positive(self, label: str, count: int) -> Array:
        """What others are divided by."""
        if (values := self.row(label, count)).min() < 1 / _LARGEST:
            raise Refusal(f"{self.name}: {label} has values that no fit could give. Run ADMB again.")
        return values


class Errors:
    """A .std file."""

    def __init__(self, file: SourceFile) -> None:
        self.name = file.name
        self._estimates: dict[str, list[list[float]]] = defaultdict(list)
        lines = [(line, text.split()) for line, text in enumerate(file.text.split("\n"), start=1) if text.strip()]
        for index, (line, words) in enumerate(lines[1:], start=1):
            # ADMB writes four decimals and an exponent, so a number cut in half shows.
            is_whole = len(words) == 4 and words[0] == str(index) and re.search(r"[eE][-+]\d\d+$", words[3])
            if not is_whole or (numbers := _numbers(words[2:])) is None:
                raise Refusal(
                    f"{self.name}, line {line}: it should have the index {index}, a name, a value and an error. "
                    "The file is damaged or the fit failed; run ADMB again."
                )
            self._estimates[words[1]].append(numbers)

    def __contains__(self, name: str) -> bool:
        return name in self._estimates

    def of(self, name: str, count: int) -> tuple[Array, Array]:
        """The values and their errors."""
        found = self._estimates.get(name, [])
        if len(found) != count:
            raise Refusal(
                f"{self.name} has {len(found)} values of {name}, where {count} are needed. "
                "It is cut short, or is not of the same run as the .rep."
            )
        values, errors = np.array(found).T
        if not (np.abs(found) < _LARGEST).all() or (name.startswith("log_") and np.abs(values).max() > _LARGEST_LOG):
            raise Refusal(f"{self.name}: {name} has values or errors that no fit could give. Run ADMB again.")
        return values, errors


def is_errors(file: SourceFile) -> bool:
    return bool(re.match(r"\s*index\s+name\s+value\s+std", file.text[:200]))


def is_report(file: SourceFile) -> bool:
    return bool(re.match(r"\s*YRS[ \t]*\n\s*\d{4}\s", file.text[:200]))


def objective_in(file: SourceFile) -> float | None:
    """From the first line of a .par file."""
    found = _OBJECTIVE.search(file.text[:200])
    return float(found[1]) if found else None
