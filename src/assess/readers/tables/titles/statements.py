"""What the lines above a table, and its sheet's name, say about all of its rows."""

import re

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables import labels
from assess.readers.tables.grid.header import Header
from assess.readers.tables.kinds import LENGTHS
from assess.vocabulary import fleets_in, region_words, regions_in, species_in, words_of

# A title that says when the file was made does not say which year its data are from.
_ABOUT_THE_FILE = re.compile(
    r"(?i)\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\b(export(ed|ad[oa]|\b)|generad|generated|actualizad|updated|fuente|source).*"
)
# What a table includes or leaves out is not what all of it is.
_ASIDE = re.compile(
    r"(?i)\b((in|ex)clu[iyd]|sin\b|except|without)[^.,;)]*|desembarques?\s+y\s+cosechas?|cosechas?\s+y\s+desembarques?"
)
_OTHER_SUBJECTS = re.compile(
    r"\b(precios?|prices?|pesos|dolares|usd|clp|produccion|productos|exportacion(es)?|materia prima|varianza"
    r"|peso (medio|promedio)|mean weights?)\b"
)
_SCALE = re.compile(r"(?i)\b(miles|millones|thousands?|millions?)\b|[x×*]\s*1[.,]?000|10\s*(\^|[³⁶])")


def title_lines(sheet: Sheet, header: Header) -> list[str]:
    return [" ".join(sheet.row(index).values()) for index in range(header.index)]


def stated_in_titles(sheet: Sheet, header: Header) -> dict[str, str]:
    """The fields that the table has no column for, and that its titles give exactly one value of."""
    lines = [_ASIDE.sub("", title) for _, title in _about_the_data(sheet, header)]
    finders = {"year": _years_in, "species": species_in, "region": regions_in, "fleet": fleets_in, "sex": _sexes_in}
    covered = {*header.columns, header.across}
    covered |= {"year"} if covered & {"date", "landed_at"} else set()
    covered |= {"species"} if covered & {"species_code", "ifop_species_code"} else set()
    stated = {}
    for name, finder in finders.items():
        if header.kind.field(name) and name not in covered:
            found = set().union(*map(finder, lines)) or finder(sheet.name or "")
            if len(found) == 1:
                stated[name] = found.pop()
    return stated


def _years_in(text: str) -> set[str]:
    return set(re.findall(r"\b(?:19|20)\d\d\b", " ".join(words_of(text))))


def _sexes_in(text: str) -> set[str]:
    return {labels.parse_sex(word) for word in words_of(text) if re.fullmatch("(macho|hembra|male|female)s?", word)}


def _about_the_data(sheet: Sheet, header: Header) -> list[tuple[int, str]]:
    numbered = zip(sheet.cells["line"], title_lines(sheet, header), strict=False)
    return [(line, _ABOUT_THE_FILE.sub("", title)) for line, title in numbered]


def check_titles_understood(sheet: Sheet, header: Header, known_words: set[str], what: str) -> None:
    """An official layout is reused for other things, and only its title tells them apart."""
    for line, title in _about_the_data(sheet, header):
        regions = regions_in(title)
        # One region is all that a table by month can be told to be of.
        allowed = region_words(*regions) if len(regions) == 1 and header.across != "region" else set()
        if any(not word.isdigit() and word not in known_words | allowed for word in words_of(title)):
            raise Refusal(
                f"{sheet.place(line)}: the title '{title}' is not that of {what}. Pick another "
                "--sheet or, if these are such data, confirm it with --kind and describe them with --set."
            )


def check_subject(sheet: Sheet, header: Header) -> None:
    """For a header that does not say what is measured."""
    for line, title in _about_the_data(sheet, header):
        is_share = header.kind != LENGTHS and re.search(r"(?i)%|porcent|percent", title)
        if is_share or _OTHER_SUBJECTS.search(" ".join(words_of(title))):
            raise Refusal(
                f"{sheet.place(line)}: the title '{title}' suggests that these are not {header.kind.name}. "
                f"If they are, confirm it with --kind {header.kind.name}."
            )


def check_scale(sheet: Sheet, header: Header, unit: str | None) -> None:
    """For a measure whose `unit` can only come from the titles."""
    for line, title in _about_the_data(sheet, header):
        if _SCALE.search(title) and unit not in ("thousand t", "thousands", "millions"):
            raise Refusal(
                f"{sheet.place(line)}: the title '{title}' gives a scale that is not understood. "
                "State it with --set unit=kt, unit=thousands or unit=millions, whichever is true."
            )
