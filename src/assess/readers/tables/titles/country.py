"""Whose waters a table is of, where no column says. Chile and Argentina share names such as jurel and caballa."""

import re

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.titles.statements import SHEET_NAME, TITLE, Statement, title_lines
from assess.vocabulary import COUNTRY_OF, regions_in, words_of

_IN_TITLES = {
    "CL": r"\b(chile|chilen[oa]s?|sernapesca|subpesca|ifop)\b",
    "AR": r"\b(argentina|argentinos?|inidep|sspya|magyp|capturas maritimas)\b",
}
# Species, fleets and ports that only one of them has.
_IN_LABELS = {
    "CL": r"\b(anchoveta|sardina comun|sardina austral|reineta|jibia|camaron nailon|langostino (amarillo|colorado)"
    r"|talcahuano|coronel|iquique|calbuco|puerto montt)\b",
    "AR": r"\b(hubbsi|illex|anchoita|abadejo|pescadilla|gatuzo|merluza negra|vieira|al (sur|norte) del? (39|41)"
    r"|rada o ria|tangoneros|poteros|fresqueros|mar del plata|puerto madryn|rawson|ushuaia|puerto deseado)\b",
}
_MOST_LABELS = 2000


def country_in_titles(sheet: Sheet, header: Header) -> Statement | None:
    for text, origin in ((" ".join(title_lines(sheet, header)), TITLE), (sheet.name or "", SHEET_NAME)):
        found = _countries(_IN_TITLES, text) or {COUNTRY_OF[region] for region in regions_in(text)}
        if len(found) == 1:
            return Statement(found.pop(), origin)
    return None


def country_in_labels(sheet: Sheet, header: Header, rows: pl.DataFrame) -> Statement | None:
    letters = [header.columns[name] for name in ("species", "fleet", "port") if name in header.columns]
    cells = [
        cell for letter in letters for cell in rows[letter].drop_nulls().unique(maintain_order=True)[:_MOST_LABELS]
    ]
    texts = [*cells, *(header.names[letter] for letter in header.wide), *title_lines(sheet, header)]
    signs = {country: text for text in reversed(texts) for country in _countries(_IN_LABELS, text)}
    if len(signs) > 1:
        raise Refusal(
            f"{sheet.place()} does not give its country, and names both Chile's '{signs['CL']}' and Argentina's "
            f"'{signs['AR']}'. Add a column of countries, or --set country=CL or --set country=AR."
        )
    return next((Statement(country, f"by '{text[:40]}'") for country, text in signs.items()), None)


def _countries(patterns: dict[str, str], text: str) -> set[str]:
    words = " ".join(words_of(text))
    return {country for country, pattern in patterns.items() if re.search(pattern, words)}
