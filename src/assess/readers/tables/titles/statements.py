"""What the lines above a table, and its sheet's name, say about all of its rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables import labels
from assess.readers.tables.fields import Field
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import LANDINGS, LENGTHS, SURVEYS
from assess.readers.tables.left_out import NoData
from assess.readers.tables.wording import (
    FINDERS,
    fields_in,
    is_other_subject,
    month_alone,
    without_file_dates,
)
from assess.vocabulary import known_region, region_words, regions_in, words_of

TITLE, SHEET_NAME = "title", "sheet's name"
_SCALE = re.compile(r"(?i)\b(miles|millones|thousands?|millions?)\b|[x×*]\s*1[.,]?000|10\s*(\^|[³⁶])")
_OF_THE_FIGURES = re.compile(
    r"(?i)\b(cifras|valores|datos|cantidades|desembarques?|capturas?|cuotas?|tallas?|figures|values)( \w+){0,2} [ei]n\b"
    r"|expresad|unidad|^\W*en "
)
_IN_NUMBERS = re.compile(
    r"(?i)[(\[]\s*(en )?(unidades|ejemplares|individuos|cajas)|\b(en|n.mero de) (unidades|ejemplares|cajas)"
)
_EVERY_FLEET = re.compile(r"(?i)\b(flota total|total flotas?|ambas flotas|todas las flotas)\b")
_NUMERAL_ALONE = re.compile(r"([IVX]+)(?:[ _]*(?:R|Reg)\b.*|[ _]+(?:ART|IND|\d{4})\b.*)?")


@dataclass(frozen=True)
class Statement:
    value: str
    origin: str


def title_lines(sheet: Sheet, header: Header) -> list[str]:
    return [" ".join(sheet.row(index).values()) for index in range(header.index - bool(header.above))]


def _in_sheet_name(name: str) -> dict[str, set[str]]:
    numeral = _NUMERAL_ALONE.fullmatch(name.strip())
    region = known_region(numeral[1]) if numeral else None
    alone = {"region": {region}, "area": {region}} if region else {}
    is_a_gear = labels.mentions(" ".join(words_of(name)[:1]), labels.GEARS)
    return alone | fields_in(f"Flota {name}" if is_a_gear else name)


def stated_in_titles(sheet: Sheet, header: Header) -> dict[str, Statement]:
    """The fields that the table has no column for, and that its titles give exactly one value of."""
    titles = title_lines(sheet, header)
    lines, in_name = list(map(fields_in, titles)), _in_sheet_name(sheet.name or "")
    stated: dict[str, Statement] = {}
    if _EVERY_FLEET.search(" ".join(titles)):
        in_name.pop("fleet", None)
    for name in (name for name in FINDERS if header.kind.field(name) and name not in header.given):
        said = [(line[name], TITLE) for line in lines if name in line]
        said += [(in_name[name], SHEET_NAME)] if name in in_name else []
        # `2015 a 2020` is narrowed by `Año 2017` below it. A title of several regions is not, by a sheet's name.
        single = [(values, origin) for values, origin in said if len(values) == 1 and origin == TITLE]
        single = single or (said[-1:] if name in ("year", "species") or len(said) == 1 else [])
        if len(values := set[str]().union(*(values for values, _ in single))) == 1:
            is_narrowed = name in ("year", "species") or len(said[-1][0]) == 1
            stated |= {name: Statement(values.pop(), single[-1][1])} if is_narrowed else {}
    return stated | _month(sheet, header, titles, "year" in stated)


def _month(sheet: Sheet, header: Header, titles: list[str], has_year: bool) -> dict[str, Statement]:
    """One month's landings must not pass for the year's. Above a column of years, a month only dates the document."""
    if not header.kind.field("month") or not header.kind.across or header.given & {"month", "date"}:
        return {}
    if month := month_alone(sheet.name or ""):
        return {"month": Statement(month, SHEET_NAME)}
    found = {month_alone(title) for title in titles if "year" in fields_in(title)} - {None}
    is_taken = has_year and len(found) == 1 and header.kind == LANDINGS
    return {"month": Statement(found.pop() or "", TITLE)} if is_taken else {}


def unit_in_titles(sheet: Sheet, header: Header, field: Field, footnotes: Mapping[int, str]) -> Statement | None:
    """The nearest title that gives one decides. A footnote must be about the figures at large."""
    lines = [(title, TITLE, line) for line, title in reversed(_about_the_data(sheet, header))]
    below = [(text, "footnote", line) for line, text in footnotes.items() if _OF_THE_FIGURES.search(text)]
    for text, origin, line in [*lines, (sheet.name or "", SHEET_NAME, None), *below]:
        found = labels.units_in(text, field)
        if len(found) > 1:
            raise Refusal(
                f"{sheet.place(line)}: '{text}' names two units, {' and '.join(sorted(found))}. Say which is the "
                f"table's with --set {'length_unit' if 'mm' in field.units else 'unit'}=UNIT."
            )
        if found:
            return Statement(found.pop(), origin)
    return None


def _about_the_data(sheet: Sheet, header: Header) -> list[tuple[int, str]]:
    numbered = zip(sheet.cells["line"], title_lines(sheet, header), strict=False)
    return [(line, without_file_dates(title)) for line, title in numbered]


def foreign_title(sheet: Sheet, header: Header, known_words: set[str]) -> tuple[int, str] | None:
    """An official layout is reused for other things, and only its title tells them apart."""
    for line, title in _about_the_data(sheet, header):
        regions = regions_in(title)
        # One region is all that a table by month can be told to be of.
        allowed = region_words(*regions) if len(regions) == 1 and header.across != "region" else set()
        if any(not word.isdigit() and word not in known_words | allowed for word in words_of(title)):
            return line, title
    return None


def check_subject(sheet: Sheet, header: Header) -> None:
    """For a header that does not say what is measured."""
    for line, title in _about_the_data(sheet, header):
        if is_other_subject(title) or (header.kind != LENGTHS and re.search(r"(?i)%|porcent|percent", title)):
            raise NoData(
                f"{sheet.place(line)}: the title '{title}' suggests that these are not {header.kind.name}. "
                f"If they are, confirm it with --kind {header.kind.name}.",
                f"is titled '{title.strip()}'",
            )


def check_additive(sheet: Sheet, header: Header) -> None:
    """Running totals, and catches that are counted and not weighed."""
    has_steps = header.kind == LENGTHS or header.given & {"month", "date"}
    is_weighed = (
        header.kind != LENGTHS and "unit" not in header.columns and not set(header.units) & header.kind.quantities
    )
    for line, title in _about_the_data(sheet, header) if header.kind.across else ():
        is_running = has_steps and re.search(r"(?i)acumulad|cumulative", title)
        if is_running or (is_weighed and header.kind != SURVEYS and _IN_NUMBERS.search(title)):
            doubt = "each figure includes those before it" if is_running else "these are counts, and not weights"
            raise NoData(
                f"{sheet.place(line)}: the title '{title}' suggests that {doubt}. Convert them or, if that is not so, "
                f"confirm them with --kind {header.kind.name}.",
                f"is titled '{title.strip()}'",
            )


def check_scale(sheet: Sheet, header: Header, footnotes: Mapping[int, str], unit: str | None) -> None:
    """For a measure whose `unit` can only come from the titles."""
    below = [(line, text) for line, text in footnotes.items() if _OF_THE_FIGURES.search(text)]
    for line, title in [*_about_the_data(sheet, header), *below]:
        if _SCALE.search(title) and unit not in ("thousand t", "thousands", "millions"):
            raise Refusal(
                f"{sheet.place(line)}: the title '{title}' gives a scale that is not understood. "
                "State it with --set unit=kt, unit=thousands or unit=millions, whichever is true."
            )
