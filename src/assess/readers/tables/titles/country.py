"""Whose waters a table is of, where no column says. Chile and Argentina share names such as jurel and caballa."""

import re

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.fishery_units import split_fishery_unit
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.left_out import NoData
from assess.readers.tables.titles.statements import SHEET_NAME, TITLE, Statement, title_lines
from assess.species.management_units import split_unit
from assess.species.matching import listed_species
from assess.vocabulary import COUNTRY_OF, key_of, regions_in, words_of

_IN_TITLES = {
    "CL": r"\b(chile|chilen[oa]s?|sernapesca|subpesca|ifop)\b",
    "AR": r"\b(argentina|argentinos?|inidep|sspya|magyp|capturas maritimas)\b",
}
# Fleets and ports that only one of them has.
_IN_LABELS = {
    "CL": r"\b(talcahuano|coronel|iquique|calbuco|puerto montt)\b",
    "AR": r"\b(al (sur|norte) del? (39|41)|rada o ria|tangoneros|poteros|fresqueros"
    r"|mar del plata|puerto madryn|rawson|ushuaia|puerto deseado)\b",
}
# These are bundled for one country, but the other's tables use them too.
_IN_BOTH = {
    "jurel",
    "corvina",
    "langostino",
    "camaron",
    "sierra",
    "almeja",
    "cholga",
    "erizo",
    "centollon",
    "pejegallo",
}
_OTHERS = re.compile(
    r"\b(peru|peruan[oa]s?|imarpe|ecuador|uruguay|uruguay[oa]s?|dinara|brasil|brazil|colombia|mexico|china|corea"
    r"|japon|rusia|espana|nueva zelanda|union europea|mundial(es)?)\b"
)
_MAJORITY = 3
_MOST_LABELS = 2000


def check_no_other_country(sheet: Sheet, header: Header, were_chosen: bool) -> None:
    """The warehouse has only the two, and another's catch would pass for theirs."""
    titles = " ".join([*title_lines(sheet, header), sheet.name or ""])
    if (other := _OTHERS.search(" ".join(words_of(titles)))) and not header.given & {"region", "port"}:
        raise NoData(
            f"{sheet.place()}: its title or name has '{other[0]}', and assess keeps the data of Chile and Argentina. "
            "If all of it is one of theirs, add --set country=CL or --set country=AR.",
            f"is titled as of '{other[0]}'",
        )
    names = {letter: " ".join(words_of(header.names[letter])) for letter in header.spare}
    if not were_chosen and (letter := next((one for one in names if _OTHERS.fullmatch(names[one])), None)):
        own = next((one for one in names if _countries(_IN_TITLES, names[one])), "COLUMN")
        country = min(_countries(_IN_TITLES, names.get(own, "chile")))
        raise Refusal(
            f"{sheet.place(sheet.cells['line'][header.index], letter)}: '{header.names[letter]}' is another country. "
            f"Name the column to read, as in --columns {header.kind.measures[0]}={own} --set country={country}"
        )


def country_in_titles(sheet: Sheet, header: Header) -> Statement | None:
    for text, origin in ((" ".join(title_lines(sheet, header)), TITLE), (sheet.name or "", SHEET_NAME)):
        found = _countries(_IN_TITLES, text) or {COUNTRY_OF[region] for region in regions_in(text)}
        if len(found) == 1:
            return Statement(found.pop(), origin)
    return None


def country_in_labels(sheet: Sheet, header: Header, rows: pl.DataFrame, said: list[str]) -> Statement | None:
    """`said` are the species and the fleet that hold for all of its rows."""
    letters = [header.columns[name] for name in ("species", "fleet", "port") if name in header.columns]
    cells = [
        cell for letter in letters for cell in rows[letter].drop_nulls().unique(maintain_order=True)[:_MOST_LABELS]
    ]
    texts = [*cells, *(header.names[letter] for letter in header.wide), *said]
    signs: dict[str, list[str]] = {"CL": [], "AR": []}
    for text in texts:
        for country in _countries(_IN_LABELS, text) or _of_species(text):
            signs[country].append(text)
    fewer, more = sorted(signs, key=lambda country: len(signs[country]))
    if len(signs[more]) < _MAJORITY * len(signs[fewer]):
        raise Refusal(
            f"{sheet.place()} does not give its country, and names both Chile's '{signs['CL'][0]}' and Argentina's "
            f"'{signs['AR'][0]}'. Add a column of countries, or --set country=CL or --set country=AR."
        )
    return Statement(more, f"by '{signs[more][0][:40]}'") if signs[more] else None


def _of_species(text: str) -> set[str]:
    name = split_fishery_unit(text[:200])[0]
    listed = {country for country in _IN_LABELS if listed_species(split_unit(name, country)[0], country)}
    return listed if len(listed) == 1 and key_of(name) not in _IN_BOTH else set()


def _countries(patterns: dict[str, str], text: str) -> set[str]:
    words = " ".join(words_of(text))
    return {country for country, pattern in patterns.items() if re.search(pattern, words)}
