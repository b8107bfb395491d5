"""Finding a table's header row, its kind, and the field that each column holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from assess.errors import Refusal
from assess.readers.sheets.dates import MONTHS, parse_period, parse_year
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables import labels
from assess.readers.tables.fields import Kind
from assess.readers.tables.kinds import BIOLOGY, KINDS, LANDINGS, LENGTHS, QUOTAS, SURVEYS
from assess.readers.tables.open_classes import is_open_below, plus_length
from assess.readers.tables.options import ReadOptions
from assess.vocabulary import key_of, known_fleet, known_region, known_species

_SEARCHED_ROWS = 60
_LETTERS = re.compile(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?")
_NUMBER = re.compile(r"[\d.,]*\d")
_MONTH_NUMBERS = [str(number) for number in range(1, 13)]


def _parses(parser: Callable[[str], Any]) -> Callable[[str], bool]:
    def accepts(text: str) -> bool:
        try:
            parser(text)
        except ValueError:
            return False
        return True

    return accepts


# Whether a header is a value of the field that runs across a wide table.
_IS_VALUE: dict[str, Callable[[str], Any]] = {
    "year": _parses(parse_year),
    "month": lambda text: key_of(text) in MONTHS,
    "date": lambda text: not _NUMBER.fullmatch(text) and _parses(parse_period)(text),
    "region": lambda text: not text.isdigit() and known_region(text),
    "fleet": known_fleet,
    "species": known_species,
    "sex": _parses(labels.parse_sex),
    "series": _parses(labels.parse_known_series),
    "length_mm": lambda text: re.fullmatch(r"\d{1,3}([.,]\d+)?", plus_length(text) or text) or is_open_below(text),
}


@dataclass
class Header:
    index: int  # among the sheet's rows
    names: dict[str, str]  # by letter
    kind: Kind
    columns: dict[str, str] = field(default_factory=dict)  # the letter of each field
    units: dict[str, str] = field(default_factory=dict)  # by field, where its header gives one
    across: str | None = None  # in a wide table, the field whose values head the columns
    wide: list[str] = field(default_factory=list)  # those columns' letters
    is_vague: bool = False  # nothing in the header says what is measured
    rivals: list[str] = field(default_factory=list)  # letters that name a field already taken

    @property
    def total(self) -> str | None:
        return next((letter for letter in self.spare if key_of(self.names[letter]).startswith("total")), None)

    @property
    def measures(self) -> list[str]:
        return self.wide or [self.columns[name] for name in self.kind.measures if name in self.columns]

    @property
    def spare(self) -> list[str]:
        return [letter for letter in self.names if letter not in (*self.columns.values(), *self.wide)]


def find_header(sheet: Sheet, options: ReadOptions) -> Header | None:
    """The first row that can be one. Rows above it are titles."""
    kinds = [KINDS[options.kind]] if options.kind else list(KINDS.values())
    count = min(1 if options.header else _SEARCHED_ROWS, sheet.cells.height)

    def readings(index: int) -> list[Header]:
        names = sheet.row(index) if index < count else {}
        return [header for kind in kinds if names and (header := _read(index, names, kind, sheet, options))]

    for index in range(count):
        usable = readings(index)
        # Scratch work above the header can look like the years or lengths of a wide table.
        is_doubtful = not options.columns and all(header.is_vague and header.wide for header in usable)
        if usable and not (is_doubtful and readings(index + 1) and not _is_data(sheet.row(index + 1))):
            titles = " ".join(
                [sheet.name or "", *(cell for above in range(index) for cell in sheet.row(above).values())]
            )
            return usable[0] if options.kind else _choose(usable, titles, sheet)
    return None


def _is_data(row: dict[str, str]) -> bool:
    """`2023, fleet, 0, 3, 9` names a field beside a year, but the numbers that head columns are in order."""
    numbers = [float(cell.replace(",", ".")) for cell in row.values() if re.fullmatch(r"\d+([.,]\d+)?", cell)]
    return numbers not in (sorted(set(numbers)), sorted(set(numbers), reverse=True))


def _choose(headers: list[Header], titles: str, sheet: Sheet) -> Header:
    hinted_kinds = [kind for kind in KINDS.values() if labels.mentions(f"{titles} {sheet.file}", kind.hints)]
    if len(headers) > 1 and hinted_kinds and LENGTHS not in hinted_kinds:
        # Numbers across the top are then more likely months or codes than lengths.
        headers = [header for header in headers if header.across != "length_mm" or "length_unit" in header.columns]
    if any(_is_biology(header, headers) for header in headers):
        headers = [header for header in headers if header.kind != LENGTHS]
    definite = [header for header in headers if not header.is_vague or "length_mm" in header.kind.required]
    if definite and (len(definite) == 1 or definite[0].kind not in (QUOTAS, SURVEYS)):
        return definite[0]
    for text in () if definite else (titles, sheet.file):
        if hinted := [header for header in headers if labels.mentions(text, header.kind.hints)]:
            if len(hinted) == 1:
                return hinted[0]
            break
    else:
        # Tonnes of a species, with no word of anything else, are landings.
        landings = [header for header in headers if header.kind == LANDINGS and "tonnes" in header.units]
        if landings and not definite:
            return landings[0]
    choices = ", ".join(header.kind.name for header in definite or headers)
    line = sheet.cells["line"][headers[0].index]
    raise Refusal(f"{sheet.place(line)}: this table could be any of: {choices}. Say which with --kind.")


def _is_biology(header: Header, readings: list[Header]) -> bool:
    """A bare `peso` could also be the amount of a table of lengths, but that has a time or a unit, and no maturity."""
    lengths = next((one for one in readings if one.kind == LENGTHS), None)
    if header.kind != BIOLOGY or not lengths or not lengths.is_vague or lengths.wide:
        return False
    is_the_weight = lengths.columns["frequency"] == header.columns["weight_g"]
    return is_the_weight and ("maturity" in header.columns or not {"year", "date", "unit"} & set(lengths.columns))


def _read(index: int, names: dict[str, str], kind: Kind, sheet: Sheet, options: ReadOptions) -> Header | None:
    header = Header(index, names, kind)
    if not _take_stated_columns(header, sheet, options):
        return None
    stated = {found[0] for name in options.columns if (found := stated_field(kind, name))}
    stated |= {"date"} if "year" in stated else set()
    if kind == SURVEYS and "value" not in stated:
        _take_wide_columns(header, ("series",))
    for one in kind.fields:
        if one.name in stated or (header.wide and one.name in (*kind.measures, header.across)):
            continue
        letters = [letter for letter in header.spare if labels.names_field(names[letter], one)]
        if letters:
            _take(header, one.name, letters[0])
            header.rivals += letters[1:]
    if not header.wide and not any(name in header.columns for name in kind.measures):
        _take_wide_columns(header, kind.across)
        _take_vague_amount(header)
    has_measure = header.wide or any(name in header.columns for name in kind.measures)
    telling = {"length_mm", "vessel_code"} & set(kind.required) | set(kind.telling)
    has_keys = telling <= {*header.columns, header.across}
    enough = len(header.columns) + bool(header.wide) >= 2 or options.columns or options.header
    return header if has_measure and has_keys and enough else None


def stated_field(kind: Kind, name: str) -> tuple[str, str | None] | None:
    """The field that a flag names, and the unit that the name gives it: `length_cm` is `length_mm`, in cm."""
    one = kind.field(name) or next((one for one in kind.fields if labels.names_field(name, one)), None)
    unit = labels.split_unit(name)[1]
    return (one.name, unit if unit in one.units and name != "tonnes" else None) if one else None


def _take_stated_columns(header: Header, sheet: Sheet, options: ReadOptions) -> bool:
    """False if this row lacks a header that --columns names, or this kind lacks one of its fields."""
    is_a_title = len(header.names) == 1 and not options.header
    for name, column in options.columns.items():
        if not (stated := stated_field(header.kind, name)):
            return False
        named = [letter for letter, text in header.names.items() if key_of(text) == key_of(column)]
        lettered = _LETTERS.fullmatch(column)
        if lettered and lettered[2]:
            first, last = position_of(lettered[1]), position_of(lettered[2])
            header.across, header.is_vague = stated[0], stated[0] != "series"
            header.wide = [letter for letter in header.names if first <= position_of(letter) <= last]
            if len(header.wide) < min(2, last - first + 1) or not header.wide:
                return False
        elif named and column:
            _take(header, stated[0], named[0])
            header.rivals += named[1:]
        elif lettered and column in sheet.letters and (column in header.names or not is_a_title):
            _take(header, stated[0], column)
        elif column:
            return False
        if stated[1]:
            header.units[stated[0]] = stated[1]
    return True


def _take(header: Header, name: str, letter: str) -> None:
    header.columns[name] = letter
    one, unit = header.kind.field(name), labels.split_unit(header.names.get(letter, ""))[1]
    if one and unit and unit in one.units:
        header.units[name] = unit


def _take_wide_columns(header: Header, candidates: tuple[str, ...]) -> None:
    for name in candidates:
        letters = [letter for letter in header.spare if _IS_VALUE[name](header.names[letter])]
        if name == "month" and (header.kind != LENGTHS or "length_mm" in header.columns):
            numbered = [letter for letter in header.spare if header.names[letter].isdigit()]
            letters = numbered if [header.names[one].lstrip("0") for one in numbered] == _MONTH_NUMBERS else letters
        if name not in header.columns and len(letters) >= (1 if name == "year" else 2):
            header.across, header.wide, header.is_vague = name, letters, name != "series"
            return


def _take_vague_amount(header: Header) -> None:
    measure = header.kind.field(header.kind.measures[0])
    letters = [letter for letter in header.spare if measure and labels.is_vague_amount(header.names[letter], measure)]
    if letters and not header.wide and header.kind.across:
        _take(header, header.kind.measures[0], letters[0])
        header.is_vague = True
        header.rivals += letters[1:]
