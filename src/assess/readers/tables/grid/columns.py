"""A header row, and the field that each of its columns was found to hold."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from assess.readers.sheets.numbers import MISSING
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables import labels
from assess.readers.tables.fields import Kind
from assess.vocabulary import key_of, known_region

NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?")
TOTAL_WORDS = "total, totales, totals, subtotal, subtotales, suma, sum, acumulado"
# Rows and columns that are worked out from the data, and are not their sum.
DERIVED = (
    r"(?i)^(%|(promedio|average|porcentaje|participaci.n|variaci.n|desv\w*|del? (l[ao]s? )?cual(es)?|of which)\b"
    r"|n([°º]|.mero)? de |(n|media|mean|m.ximo|m.nimo|moda|mediana|d\.?e\.?|sd|cv)( \(.*)?$)"
)
GROUP = r"(?i)^(peces|algas|moluscos|crust[aá]ceos|equinodermos)$"
REMARK = r"(?i)^(notas?|notes?|fuentes?|sources?|\(?\*+\)?)\s*(:|$)"
_WHOLE = re.compile(r"total(es)?( (general|anual|ano|pais|nacional|\d+))?")
_SAMPLED_ROWS = 200


@dataclass
class Header:
    index: int  # among the sheet's rows
    names: dict[str, str]  # by letter
    kind: Kind
    columns: dict[str, str] = field(default_factory=dict)  # the letter of each field
    units: dict[str, str] = field(default_factory=dict)  # by field, where its header gives one
    across: str | None = None  # in a wide table, the field whose values head the columns
    wide: list[str] = field(default_factory=list)  # those columns' letters
    above: dict[str, dict[str, str]] = field(default_factory=dict)  # a field that heads groups of them: its values
    cvs: dict[str, str] = field(default_factory=dict)  # by a wide column's letter, that of its CV
    is_vague: bool = False  # nothing in the header says what is measured
    rivals: list[str] = field(default_factory=list)  # letters that name a field already taken
    notes: list[str] = field(default_factory=list)  # meanings that the cells decided
    doubts: dict[str, str] = field(default_factory=dict)  # by letter, two meanings that they left open

    @property
    def total(self) -> str | None:
        """The column of each row's total."""
        named = [letter for letter in self.spare if key_of(self.names[letter]).startswith("total")]
        bare = [letter for letter in named if _WHOLE.fullmatch(labels.split_unit(self.names[letter])[0])]
        beyond = [letter for letter in bare if self.wide and position_of(letter) > position_of(self.wide[-1])]
        # Each group under an upper row may close with its own, and the last is then that of them all.
        return next(iter((beyond[::-1] if self.above else beyond) + bare + (named if len(named) == 1 else [])), None)

    @property
    def measures(self) -> list[str]:
        return self.wide or [self.columns[name] for name in self.kind.measures if name in self.columns]

    @property
    def spare(self) -> list[str]:
        taken = {*self.columns.values(), *self.wide, *self.cvs.values()}
        return [letter for letter in self.names if letter not in taken]

    @property
    def has_amounts(self) -> bool:
        """Numbers that head nothing, or a total's label before its columns: it is then more likely a row of data."""
        first = next(iter(self.names.values()), "")
        return key_of(first).startswith("total") or any(
            NUMBER.fullmatch(self.names[letter]) or re.match(MISSING, self.names[letter]) for letter in self.spare
        )

    @property
    def given(self) -> set[str]:
        """The fields that the table's own cells give."""
        given = {*self.columns, *self.above, *([self.across] if self.across else [])}
        given |= {"year"} if given & {"date", "landed_at"} else set()
        return given | ({"species"} if given & {"species_code", "ifop_species_code"} else set())

    @property
    def label_letters(self) -> list[str]:
        """Of the columns that say what a row is of."""
        return list(dict.fromkeys(letter for name, letter in self.columns.items() if name not in self.kind.quantities))

    def take(self, name: str, letter: str) -> None:
        self.columns[name] = letter
        one, unit = self.kind.field(name), unit_of(self.names.get(letter, ""))
        if one and unit and unit in one.units:
            self.units[name] = unit


def is_region_name(text: str) -> bool:
    """A number is one only under a header that says so."""
    return not NUMBER.fullmatch(text) and bool(known_region(text))


def unit_of(header: str) -> str | None:
    return labels.split_unit(labels.without_footnote(header))[1]


@dataclass
class Sample:
    """The first rows of data below a row that may be a header."""

    sheet: Sheet
    index: int

    @cached_property
    def rows(self) -> list[dict[str, str]]:
        below = range(self.index + 1, min(self.index + 1 + _SAMPLED_ROWS, self.sheet.cells.height))
        header, rows = self.sheet.row(self.index), map(self.sheet.row, below)
        return [
            row
            for row in rows
            if len(row) > 1
            and row != header
            and any(cell[-1].isdigit() for cell in row.values() if cell)
            and not any(re.match(r"(?i)(sub-? ?)?total", cell) for cell in row.values())
        ]

    @cached_property
    def _columns(self) -> dict[str, list[str]]:
        is_missing = re.compile(MISSING).match
        return {
            letter: [row[letter] for row in self.rows if letter in row and not is_missing(row[letter])]
            for letter in self.sheet.letters
        }

    def cells(self, letter: str) -> list[str]:
        return self._columns.get(letter, [])

    def is_numeric(self, letter: str) -> bool:
        cells = self.cells(letter)
        return sum(bool(re.match(r"[-+]?[.,]?\d", cell)) for cell in cells) >= len(cells) / 2
