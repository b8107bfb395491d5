"""What one line of prose says of a table: a title, a heading or a sheet's name."""

import re
from collections.abc import Callable

from assess.readers.sheets.dates import MONTHS
from assess.readers.tables import labels
from assess.readers.tables.year_labels import months_in_span
from assess.species.mentions import species_mentioned
from assess.vocabulary import fleets_in, regions_in, words_of

_GEAR = labels.GEARS.replace(", ", "|")
_TERMS = {"sem": 6, "cua": 4, "tri": 3}
_TERM = re.compile(
    r"\b(?:primer|segundo|tercer|cuarto|[1-4] ?(?:er|ro|do|to|o)?|i{1,3}) (sem|cuatrim|trim)(?:estre)?\b"
    r"|\b(sem|cuatrim|trim)(?:estre)? ?[1-4]\b"
)
_DAY = r"\d\d?[-/.](\d\d?)[-/.](\d{4})"
_PERIOD = re.compile(rf"(?i){_DAY}\s*(?:-|–|a|al|hasta(?: el)?|to)\s*{_DAY}")
# A title that says when the file was made does not say which year its data are from.
_ABOUT_THE_FILE = re.compile(
    r"(?i)\b(?:n[°ºo.]|nro\.?|ex(?:ent[oa])?\.?|ley|decreto|res(?:oluci.n)?\.?)\s*[\d./]*\d|"
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|"
    r"\b(export(ed|ad[oa]|\b)|generad|generated|actualiza|updated|elabora|fecha de|fuente|source).*"
)
# What a table includes or leaves out is not what all of it is.
_ASIDE = re.compile(
    r"(?i)\b((in|ex)clu[iyd]|sin\b|except|without)[^.,;)]*|(?<=acompañante)[^.,;)\d]*"
    r"|desembarques?\s+y\s+cosechas?|cosechas?\s+y\s+desembarques?"
)
_OTHER_SUBJECTS = re.compile(
    r"\b(precios?|prices?|pesos|dolares|usd|clp|produccion|productos|exportacion(es)?|materia prima|varianza"
    r"|valor (fob|playa|de)|numero de (viajes|embarcaciones|naves|pescadores|lances)|peso (medio|promedio)"
    r"|mean weights?)\b"
)


def _years_in(text: str) -> set[str]:
    return set(re.findall(r"\b(?:19|20)\d\d\b", " ".join(words_of(text))))


def _sexes_in(text: str) -> set[str]:
    return {labels.parse_sex(word) for word in words_of(text) if re.fullmatch("(macho|hembra|male|female)s?", word)}


def _fleets_in(text: str) -> set[str]:
    """Those without a name in the vocabulary count only after the word."""
    named = re.findall(rf"(?i)\bflota:?\s+(?:de\s+)?((?:{_GEAR})\b[^.,;:()\d]*)", text)
    return fleets_in(text) or {re.split(r"(?i)\s(?:por|en|a.o|regi.n|de la|-)\b", name)[0].strip() for name in named}


FINDERS: dict[str, Callable[[str], set[str]]] = {
    "year": _years_in,
    "species": species_mentioned,
    "region": regions_in,
    "area": regions_in,
    "fleet": _fleets_in,
    "sex": _sexes_in,
}


def fields_in(title: str) -> dict[str, set[str]]:
    """The values that one line gives each field."""
    line = _ASIDE.sub("", labels.without_footnote(without_file_dates(title)))
    return {name: found for name, finder in FINDERS.items() if (found := finder(line))}


def without_file_dates(title: str) -> str:
    return _ABOUT_THE_FILE.sub("", _PERIOD.sub(r"\2 \4", title))


def is_other_subject(title: str) -> bool:
    return bool(_OTHER_SUBJECTS.search(" ".join(words_of(_ASIDE.sub("", without_file_dates(title))))))


def part_year_in(title: str) -> tuple[int, int] | None:
    """A year that it gives as incomplete, or 0 if it names none; and its months."""
    if period := _PERIOD.search(title):
        first = int(period[1]) if period[2] == period[4] else 1
        year, months = int(period[4]), int(period[3]) - first + 1
    else:
        text = without_file_dates(title)
        year, months = int(max(_years_in(text), default=0)), months_in_span(text) or _months_in_a_term(text)
    return (year, months) if 0 < months < 12 else None


def _months_in_a_term(text: str) -> int:
    terms = _TERM.findall(" ".join(words_of(text)))
    return _TERMS[max(terms[0])[:3]] if len(terms) == 1 else 12


def month_alone(title: str) -> str | None:
    """The month of `julio de 2021`, and not of `a julio`. A short name counts only if it is the only word."""
    words = [word for word in words_of(without_file_dates(title)) if not word.isdigit()]
    named = [word for word in words if word in MONTHS and (len(word) > 3 or len(words) == 1)]
    is_a_day = re.search(r"\b\d\d? de ", title)
    return named[0] if len(named) == 1 and not months_in_span(title) and not is_a_day else None
