"""What the lines above a table, and its sheet's name, say about all of its rows."""

import re

from assess.errors import Refusal
from assess.warehouse.readers.sheets.sheet import Sheet
from assess.warehouse.readers.tables.header import Header
from assess.warehouse.vocabulary import fleets_in, regions_in, species_in, words_of

# A title that says when the file was made does not say which year its data are from.
_ABOUT_THE_FILE = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?i:export|generad|generated|actualizad|updated|fuente|source)"
)


def title_lines(sheet: Sheet, header: Header) -> list[str]:
    return [" ".join(sheet.row(index).values()) for index in range(header.index)]


def stated_in_titles(sheet: Sheet, header: Header) -> dict[str, str]:
    """The fields that the table has no column for, and that its titles give exactly one value of."""
    lines = [line for line in title_lines(sheet, header) if not _ABOUT_THE_FILE.search(line)]
    finders = {"year": _years_in, "species": species_in, "region": regions_in, "fleet": fleets_in}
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


def check_titles_understood(sheet: Sheet, header: Header, known_words: set[str], what: str) -> None:
    """An official layout is reused for other things, and only its title tells them apart."""
    for index, line in enumerate(title_lines(sheet, header)):
        named = " ".join(regions_in(line))
        unknown = [
            word for word in words_of(line) if not word.isdigit() and word not in {*known_words, *words_of(named)}
        ]
        if unknown and not (named and all(re.fullmatch("[ivx]+", word) for word in unknown)):
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][index])}: the title '{line}' is not that of {what}. Pick another "
                "--sheet or, if these are such data, confirm it with --kind and describe them with --set."
            )
