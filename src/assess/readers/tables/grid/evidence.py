"""What a column means where its header does not settle it. The cells decide, and two meanings left are a doubt."""

import re
from collections.abc import Callable, Container
from itertools import pairwise

import polars as pl

from assess.readers.sheets.dates import MONTHS, parse_period
from assess.readers.sheets.numbers import readings
from assess.readers.tables import labels
from assess.readers.tables.fields import FLEET, MONTH, REGION, SPECIES, YEAR, Field
from assess.readers.tables.fishery_units import is_fishery_unit, split_fishery_unit
from assess.readers.tables.grid.columns import NUMBER, Header, Sample, is_region_name
from assess.readers.tables.year_labels import months_in_span, year_label
from assess.species.mentions import is_species
from assess.vocabulary import fleets_in, key_of, known_fleet, words_of

_TITLE_ROWS = 6
_FOUR_DIGITS, _LETTER = re.compile(r"^\D*(19|20)\d\d"), re.compile(r"[^\W\d]")
_CATCH = "captura, capturas, desembarque, desembarques, catch, consumo, consumido, capturado, utilizado"
_QUOTA = "cuota, quota, tac, ctp, cba, cmp, asignada, efectiva"
_PARTS_OF_A_YEAR = ", ".join([*MONTHS, "semestre, sem, trimestre, trim, quarter"])
# The values by which a column without a known header tells its field.
_IS_VALUE: dict[str, Callable[[str], object]] = {
    "year": year_label,
    "species": lambda cell: is_species(split_fishery_unit(cell)[0]),
    "month": lambda cell: key_of(cell) in MONTHS,
    "region": is_region_name,
    "area": is_region_name,
    "fleet": known_fleet,
}


def take_doubtful_columns(header: Header, sample: Sample, settled: Container[str]) -> None:
    """For the fields that no header names plainly, and that the user has not `settled`."""
    for one in header.kind.fields:
        if one.name in settled or one.name in header.columns or (header.wide and one.name in header.kind.measures):
            continue
        ranks = {letter: labels.doubtful_rank(header.names[letter], one) for letter in header.spare}
        ranked = sorted(
            (letter for letter in ranks if ranks[letter] is not None), key=lambda letter: ranks[letter] or 0
        )
        if agreeing := [letter for letter in ranked if _agrees(one, header, letter, sample)]:
            header.take(one.name, agreeing[0])
            header.rivals += [letter for letter in agreeing[1:] if ranks[letter] == ranks[agreeing[0]]]
    _take_unreadable_periods(header, sample, settled)


def _agrees(one: Field, header: Header, letter: str, sample: Sample) -> bool:
    cells = sample.cells(letter)
    match one.name:
        case "year":
            return any(year_label(cell, by_semester=True) for cell in cells) and "date" not in header.columns
        case "date":
            return any(labels.parses(parse_period, cell) or year_label(cell) for cell in cells)
        case "month":
            return bool(cells) and all(key_of(cell) in MONTHS for cell in cells)
        case "semester":
            return any(labels.parses(labels.parse_semester, cell) for cell in cells)
        case "fleet":
            return any(map(fleets_in, cells))
        case "type":
            return any(labels.parses(labels.parse_quota_type, cell) for cell in cells)
        case "unit":
            return not any(map(is_fishery_unit, cells))
        case "area" | "fishery" if key_of(header.names[letter]) == "unidad":
            return any(map(is_fishery_unit, cells))
        case "length_mm":
            return not any(labels.mentions(name, "latitud, lat") for name in header.names.values())
        case "catch_kg" if labels.split_unit(header.names[letter])[0] == "captura":
            return {"vessel_code", "landed_at"} <= header.columns.keys()
        case "carry_over_t":
            return _is_carried_over(header, letter, sample)
    return True


def _take_unreadable_periods(header: Header, sample: Sample, settled: Container[str]) -> None:
    """`Periodo` may name a programme. If it names parts of a year, or must give the year, its cells are refused."""
    date = header.kind.field("date")
    if not date or "date" in settled or "date" in header.columns or header.kind.name == "quotas":
        return
    for letter in header.spare:
        if labels.split_unit(header.names[letter])[0] in ("periodo", "period", "tiempo"):
            cells = sample.cells(letter)
            has_parts = any(labels.mentions(cell, _PARTS_OF_A_YEAR) and months_in_span(cell) != 12 for cell in cells)
            if has_parts or any(cell[0].isdigit() for cell in cells):
                header.take("date", letter)
                return


def _is_carried_over(header: Header, letter: str, sample: Sample) -> bool:
    """Beside a quota and its catch, `saldo` is what is left to catch."""
    name = header.names[letter]
    others = {other: text for other, text in header.names.items() if other != letter}
    quotas, catches = (
        [other for other, text in others.items() if labels.mentions(text, words)] for words in (_QUOTA, _CATCH)
    )
    if not quotas or not catches:
        return True
    if any(_is_difference(sample, letter, quota, catch) for quota in quotas for catch in catches):
        header.notes.append(f"'{name}' is the quota less the catch, so it was not read as a carry-over.")
        return False
    if labels.mentions(name, "saldo"):
        header.doubts[letter] = (
            f"'{name}' may be a carry-over, or the part of the quota that is not yet caught. For the first, add "
            f"--columns carry_over_t={letter}; for the second, --columns carry_over_t="
        )
    return True


def _is_difference(sample: Sample, letter: str, quota: str, catch: str) -> bool:
    rows = [[row.get(one, "0") for one in (letter, quota, catch)] for row in sample.rows if letter in row]
    found = readings(pl.Series([cell for row in rows for cell in row], dtype=pl.String))
    for mark in ("point", "comma"):
        value = dict(found.select("cell", pl.col(mark).fill_null(0)).rows())
        gaps = [abs(value[left] - value[given] + value[caught]) for left, given, caught in rows]
        if sum(gap <= 1 for gap in gaps) > len(gaps) / 2:
            return True
    return False


def take_unnamed_columns(header: Header, sample: Sample, settled: Container[str]) -> None:
    """A column of years or of species is one, whatever heads it. Other labels need a wide table, or no header."""
    if len(header.names) < 2 or header.has_amounts or _is_a_title(header, sample):
        return
    for name, is_value in _IS_VALUE.items():
        if not header.kind.field(name) or name in settled or name in header.given:
            continue
        letters = [letter for letter in _unread(header, sample) if _holds(name, is_value, header, letter, sample)]
        # The unit of a quota names its species too.
        area = header.columns.get("area", "")
        if name == "species" and not letters and area and _holds(name, is_value, header, area, sample):
            letters = [area]
        if len(letters) == 1:
            header.take(name, letters[0])
            headed = f" ('{header.names[letters[0]]}')" if letters[0] in header.names else ""
            header.notes.append(f"Column {letters[0]}{headed} was read as the {name}, by its cells.")


def _is_a_title(header: Header, sample: Sample) -> bool:
    """`Unidad, toneladas` names a measure, but the header lies further down."""
    below = range(header.index + 1, min(header.index + 1 + _TITLE_ROWS, sample.sheet.cells.height))
    cells = [cell for row in map(sample.sheet.row, below) if row != header.names for cell in row.values()]
    return (
        any(labels.plainly_names(cell, one) for cell in cells for one in (YEAR, MONTH, SPECIES, REGION, FLEET))
        and not header.wide
    )


def columns_of_years(header: Header, sample: Sample) -> list[str]:
    """Those that are not read, and could be."""
    cells = {letter: sample.cells(letter) for letter in _unread(header, sample)}
    return [letter for letter, found in cells.items() if found and all(map(year_label, found))]


def _unread(header: Header, sample: Sample) -> list[str]:
    taken = {*header.columns.values(), *header.wide, *header.cvs.values()}
    return [letter for letter in sample.sheet.letters if letter not in taken]


def _holds(name: str, is_value: Callable[[str], object], header: Header, letter: str, sample: Sample) -> bool:
    title, cells = header.names.get(letter, ""), list(dict.fromkeys(sample.cells(letter)))
    is_possible = _FOUR_DIGITS.search if name == "year" else _LETTER.search
    known = [cell for cell in cells if is_possible(cell) and is_value(cell)]
    if not known or len(sample.cells(letter)) < len(sample.rows) / 2 or is_value(title) or NUMBER.fullmatch(title):
        return False
    if name == "species":
        # The species that a fishery aims at is not the one caught.
        return len(known) >= len(cells) / 3 and not {"objetivo", "obj", "target"} & set(words_of(title))
    if len(known) < len(cells):
        return False
    if name != "year":
        return bool(header.wide) or not title
    # Tonnes can pass for years, but do not count up by one.
    years = [label.year for cell in cells if (label := year_label(cell))]
    is_a_run = {later - earlier for earlier, later in pairwise(sorted(years))} == {1}
    return (is_a_run and len(years) > 2) or (not title and letter == sample.sheet.letters[0])
