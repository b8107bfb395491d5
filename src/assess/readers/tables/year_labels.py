"""Years that are written with something more: a semester (2018.5), a season (2018-19) or a part (2021, a julio)."""

import re
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from assess.readers.sheets.dates import MONTHS, parse_year
from assess.readers.sheets.sheet import visible
from assess.readers.tables import labels
from assess.vocabulary import words_of

HALF, MONTHS_COVERED = "half", "months_covered"
_YEAR = r"((?:18|19|20)\d\d)"
_MONTH = "(" + "|".join(sorted(MONTHS, key=len, reverse=True)) + ")"
_SEASON = re.compile(rf"{_YEAR}\s*[-–/]\s*(\d\d|\d{{4}})")
_HALF = re.compile(rf"{_YEAR}[.,]50*")
_NUMBERED_HALF = re.compile(rf"{_YEAR}\s*[-./,_ ]\s*(?:s|sem\.? ?)?(1|2|I|II)", re.IGNORECASE)
_PROVISIONAL = re.compile(rf"{_YEAR} ?(p|e|prel|preliminar(es)?|prov|provisori[oa]|provisional|estimad[oa]|est)")
_SPAN = re.compile(
    rf"\b(?:{_MONTH} (?:(?:a|al|hasta|to) )?|(?:a|al|hasta|through|to) (?:el )?(?:\d\d? (?:de )?)?)"
    rf"{_MONTH}\b(?! del plata)"
)


@dataclass(frozen=True)
class YearLabel:
    year: int
    semester: str | None = None
    months_covered: int | None = None  # of a part year
    is_season: bool = False


def months_in_span(text: str) -> int | None:
    """7 for `a julio` and for `enero-julio`."""
    found = _SPAN.search(" ".join(words_of(text)))
    return found and (MONTHS[found[2]] - MONTHS.get(found[1], 1)) % 12 + 1


@lru_cache(labels.REMEMBERED)
def year_label(text: str, by_semester: bool = False) -> YearLabel | None:
    """`by_semester`: the header says so, and `2018-1` is then no month."""
    text = labels.without_footnote(re.sub(r"^X(?=\d)", "", text))
    if found := _HALF.fullmatch(text):
        return YearLabel(int(found[1]), "S2")
    if by_semester and (found := _NUMBERED_HALF.fullmatch(text)):
        return YearLabel(int(found[1]), labels.parse_semester(found[2]))
    if found := _SEASON.fullmatch(text):
        following = int(found[1]) + 1
        return YearLabel(following, is_season=True) if str(following).endswith(found[2]) else None
    if labels.parses(parse_year, text):
        return YearLabel(parse_year(text))
    words = " ".join(words_of(text))
    if found := _PROVISIONAL.fullmatch(words):
        return YearLabel(int(found[1]))
    years, months = re.findall(_YEAR, words), months_in_span(text)
    if len(years) == 1 and months and not _SPAN.sub("", re.sub(rf"{_YEAR}|\bdel?\b", "", words).strip()).strip():
        return YearLabel(int(years[0]), months_covered=months if months < 12 else None)
    return None


def is_season(cell: str) -> bool:
    label = year_label(visible(cell))
    return bool(label and label.is_season)


def with_bare_years(cells: pl.DataFrame, name: str, header: str) -> tuple[pl.DataFrame, list[str]]:
    """The column `name` as plain years, with what else its cells said in columns of their own; and notes on it."""
    by_semester = labels.mentions(header, "semestre, semestres, semester, sem")
    read = {cell: year_label(visible(cell), by_semester) for cell in cells[name].drop_nulls().unique()}
    found = {cell: label for cell, label in read.items() if label}
    has_halves = any(label.semester for label in found.values())
    # Among dates, 2018.5 is May and 2011-12 is December.
    is_doubtful = len(found) < len(read) or (not by_semester and len(found) == 1)
    if not found or (name == "date" and is_doubtful):
        return cells, []
    column, added, notes = pl.col(name), {}, []
    if has_halves:
        halves = {cell: label.semester or "S1" for cell, label in found.items()}
        added[HALF] = column.replace_strict(halves, default=None)
        notes += ["A year that ends in .5 is its second semester, and a whole one its first."] * any(
            _HALF.fullmatch(visible(cell)) for cell in found
        )
    if parts := {cell: label.months_covered for cell, label in found.items() if label.months_covered}:
        added[MONTHS_COVERED] = column.replace_strict(parts, default=None, return_dtype=pl.Int32)
    if season := min((cell for cell, label in found.items() if label.is_season), default=None):
        notes.append(f"A season takes the year in which it ends: {visible(season)} is {found[season].year}.")
    return cells.with_columns(column.replace({cell: str(one.year) for cell, one in found.items()}), **added), notes
