"""Wide tables: the field whose values head the columns, and another that may head groups of them."""

import re
import unicodedata
from collections.abc import Callable, Container
from functools import lru_cache

from assess.readers.sheets.dates import MONTHS, parse_period
from assess.readers.sheets.sheet import position_of
from assess.readers.tables import labels
from assess.readers.tables.grid.columns import NUMBER, TOTAL_WORDS, Header, Sample, is_region_name, unit_of
from assess.readers.tables.kinds import LENGTHS
from assess.readers.tables.open_classes import is_open_below, plus_length
from assess.readers.tables.year_labels import year_label
from assess.species.mentions import is_species
from assess.vocabulary import key_of, known_fleet

_MONTH_NUMBERS = [str(number) for number in range(1, 13)]
_SERIES = "crucero, survey, cpue, reclas, pelaces, pelaguin, mpdh, acustico, hidroacustico"
_ERRORS = "cv, sd, se, error, varianza, n, nm, dt"
_TRAILING_UNIT = re.compile(r"\s*[(\[][^()\[\]]+[)\]]$|[\s_]+(en\s+)?\w+\.?$")


def _is_series(text: str) -> bool:
    is_named = labels.mentions(text, _SERIES) and not labels.mentions(text, f"{_ERRORS}, fecha, mes, nombre")
    return is_named or labels.parses(labels.parse_known_series, text)


# Whether a header is a value of the field that runs across a wide table.
_IS_VALUE: dict[str, Callable[[str], object]] = {
    "year": year_label,
    "month": lambda text: key_of(text) in MONTHS,
    "date": lambda text: not NUMBER.fullmatch(text) and labels.parses(parse_period, text),
    "region": is_region_name,
    "area": is_region_name,
    "fleet": lambda text: (
        known_fleet(text) or (labels.mentions(text, labels.GEARS) and not labels.mentions(text, _ERRORS))
    ),
    "species": is_species,
    "sex": lambda text: labels.parses(labels.parse_sex, text),
    "series": _is_series,
    "length_mm": lambda text: re.fullmatch(r"\d{1,3}([.,]\d+)?", plus_length(text) or text) or is_open_below(text),
}


@lru_cache(labels.REMEMBERED)
def value_heading(text: str) -> str:
    """Without its unit, its footnote mark, or the X that R puts before a number."""
    text = labels.without_footnote(
        re.sub(r"^X(?=\d)", "", unicodedata.normalize("NFKC", labels.without_footnote(text)))
    )
    name, unit = labels.split_unit(text)
    return _TRAILING_UNIT.sub("", text) if name and unit in ("t", "kg", "thousand t", "cm", "mm") else text


@lru_cache(labels.REMEMBERED)
def _heads(name: str, text: str) -> bool:
    return bool(_IS_VALUE[name](value_heading(text)))


def take_wide_columns(header: Header, candidates: tuple[str, ...], sample: Sample) -> None:
    for name in candidates:
        letters = [letter for letter in header.spare if _heads(name, header.names[letter])]
        if name == "month" and (header.kind != LENGTHS or "length_mm" in header.columns):
            numbered = [letter for letter in header.spare if re.fullmatch(r"X?\d+", header.names[letter])]
            letters = numbered if [header.names[one].lstrip("X0") for one in numbered] == _MONTH_NUMBERS else letters
        if name == "series":
            letters = list(filter(sample.is_numeric, letters))
        if name not in header.columns and len(letters) >= _fewest(header, name, letters):
            header.across, header.wide, header.is_vague = name, letters, name != "series"
            _take_cvs(header)
            return


def _fewest(header: Header, name: str, letters: list[str]) -> int:
    """A single column of a species, a fleet or a series is likely enough where nothing else is left to read."""
    is_alone = all(
        labels.mentions(header.names[one], f"{TOTAL_WORDS}, cv") for one in header.spare if one not in letters
    )
    is_a_field = any(labels.names_field(header.names[letter], one) for letter in letters for one in header.kind.fields)
    is_lone_value = name in ("species", "fleet", "series", "region") and is_alone and not is_a_field and header.columns
    return 1 if name == "year" or is_lone_value else 2


def _take_cvs(header: Header) -> None:
    """Each series may be followed by its own."""
    following = {
        position_of(letter) - 1: letter for letter in header.spare if labels.mentions(header.names[letter], "cv")
    }
    if header.across == "series":
        header.cvs = {one: following[position_of(one)] for one in header.wide if position_of(one) in following}


def take_upper_row(header: Header, upper: dict[str, str], settled: Container[str]) -> None:
    """`Artesanal` above one run of years and `Industrial` above the next. Each is written above its first column."""
    upper = {letter: text for letter, text in upper.items() if letter not in header.columns.values()}
    if not any(_not_after(letter, header.wide[0]) for letter in upper):
        return
    over: dict[str, str] = {}
    for letter in header.wide:
        over[letter] = value_heading(upper[max((one for one in upper if _not_after(one, letter)), key=position_of)])
    parts = {letter: text for letter, text in over.items() if not labels.mentions(text, TOTAL_WORDS)}
    for name in ("year", "fleet", "region", "area", "species", "sex", "series"):
        is_free = header.kind.field(name) and name not in header.given and name not in settled
        if is_free and len(set(over.values())) > 1 and parts and all(map(_IS_VALUE[name], parts.values())):
            inner = [
                one for one in header.spare if labels.mentions(header.names[one], TOTAL_WORDS) and one not in upper
            ]
            header.names = header.names | {letter: "Subtotal" for letter in (*over, *inner) if letter not in parts}
            header.above, header.wide = {name: parts}, list(parts)
            header.is_vague &= name != "series"
            return


def _not_after(one: str, other: str) -> bool:
    return position_of(one) <= position_of(other)


def units_across(header: Header) -> dict[str, str]:
    """By letter, those that a wide table's headers give. That of its total is that of them all."""
    measure = header.kind.field(header.kind.measures[0])
    assert measure
    shared = unit_of(header.names[header.total]) if header.total else None
    units = {letter: unit_of(header.names[letter]) or shared for letter in header.wide}
    return {letter: unit for letter, unit in units.items() if unit and unit in measure.units}
