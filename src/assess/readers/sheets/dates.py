"""Years, months, semesters and dates, in Spanish or English. Each parser raises ValueError with the reason."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from assess.vocabulary import key_of, words_of

DateOrder = Literal["day-first", "month-first"]
_SPANISH = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_ENGLISH = "january february march april may june july august september october november december"
MONTHS = {
    name[:size]: number
    for names in (_SPANISH, _ENGLISH)
    for number, name in enumerate(names.split(), start=1)
    for size in (3, len(name))
} | {"sept": 9, "set": 9, "setiembre": 9}
_TIME = re.compile(r"[ T]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(?:([ap])\.? ?m\.?)?\s*(?:Z|[+-]\d\d:?\d\d)?$", re.I)
# A date that lost its format in a spreadsheet is a count of days: these are from 1968 to 2064.
_SERIAL = re.compile(r"(2[5-9]|[3-5][0-9])[0-9]{3}([.,][0-9]+)?")
_LONGEST_DATE = 200
_FIRST_OF_MONTH = re.compile(r"(\d\d?)[-/.]0?1[-/.]\d{2,4}\b")
_SEMESTER = re.compile(r"(?:semestre|semester|sem|s) ?([12])|([12]|primer|segundo)(?:er|ro|do|o)? (?:semestre|sem)")


@dataclass(frozen=True)
class Period:
    year: int
    month: int | None = None
    semester: str | None = None
    moment: datetime | None = None  # where the day is known


def parse_year(text: str) -> int:
    # A spreadsheet may have given it a thousands mark, decimals or an exponent.
    text = re.sub(r"(?i)^([12])[.,](\d{1,3})0*E\+?0?3$", lambda found: found[1] + found[2].ljust(3, "0"), text)
    found = re.fullmatch(r"(?:ano |year )?([12]) ?(\d{3})(?: 0+)?", " ".join(words_of(text)))
    if not found or not 1800 <= (year := int(found[1] + found[2])) <= 2200 or text.startswith("-"):
        raise ValueError("is not a year")
    return year


def parse_month(text: str) -> int:
    if (key := key_of(text)) in MONTHS:
        return MONTHS[key]
    found = re.fullmatch(r"(\d\d?)(?:[.,]0+)?", text)
    if not found or not 1 <= int(found[1]) <= 12:
        raise ValueError("is not a month: use 1 to 12, or its name")
    return int(found[1])


def parse_period(text: str, order: DateOrder = "day-first", from_1904: bool = False) -> Period:
    if _SERIAL.fullmatch(text):
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        moment = epoch + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        return Period(moment.year, moment.month, moment=moment)
    if len(text) > _LONGEST_DATE:  # the search for a time would take minutes
        raise ValueError("is not a date")
    time = _TIME.search(text)
    words = re.findall(r"\d+|[^\W\d]+", " ".join(words_of(text[: time.start()] if time else text)))
    if any(not word.isdigit() and word not in (*MONTHS, "de", "del", "of") for word in words):
        return _named_period(text)
    words = [word for word in words if word not in ("de", "del", "of")]
    if len(words) == 1 and len(words[0]) in (6, 8) and words[0].isdigit():
        words = [part for part in (words[0][:4], words[0][4:6], words[0][6:]) if part]
    if len(words) == 1:
        return Period(parse_year(words[0]))
    if len(words) not in (2, 3):
        raise ValueError("is not a date")
    if len(words[0]) == 4 and words[0].isdigit():
        words.reverse()
    elif len(words) == 3 and (words[0] in MONTHS or (order == "month-first" and words[1] not in MONTHS)):
        words[:2] = words[1::-1]
    *day, month, year = words
    try:
        if len(year) == 2 and not day and month not in MONTHS:
            raise ValueError("which of the two is the year?")
        # Two digits are read as Excel reads them.
        full_year = parse_year(year if len(year) != 2 else ("20" if int(year) < 50 else "19") + year)
        number = parse_month(month)
        return Period(
            full_year, number, moment=datetime(full_year, number, int(day[0]), *_clock(time)) if day else None
        )
    except (ValueError, OverflowError) as error:
        other = "month-first" if order == "day-first" else "day-first"
        raise ValueError(f"is not a {order} date. Correct it, or use --dates {other}") from error


def _clock(time: re.Match[str] | None) -> tuple[int, int, int]:
    if not time:
        return 0, 0, 0
    hour = int(time[1]) if not time[4] else int(time[1]) % 12 + 12 * (time[4].lower() == "p")
    return hour, int(time[2]), int(time[3] or 0)


def _named_period(text: str) -> Period:
    """`Semestre 1 / 2020`, `2020-S2`, or `Año 2020` with a remark after it."""
    words = " ".join(words_of(text))
    years = set(re.findall(r"\b(?:19|20)\d\d\b", words))
    if len(years) == 1:
        year = years.pop()
        if semester := _SEMESTER.fullmatch(re.sub(rf"\b({year}|de|del)\b", "", words).strip()):
            return Period(int(year), semester="S1" if (semester[1] or semester[2]) in ("1", "primer") else "S2")
        if re.fullmatch(rf"(ano|year) {year}( if ?{year})?", words):
            return Period(int(year))
    raise ValueError("is not a date, a month, a semester or a year")


def may_be_month_first(cells: Iterable[str]) -> bool:
    """01/01, 02/01, 03/01... is more likely the first of each month than early January."""
    found = [_FIRST_OF_MONTH.match(cell) for cell in cells]
    leading = {int(one[1]) for one in found if one}
    return all(found) and len(leading) > 1 and max(leading) <= 12
