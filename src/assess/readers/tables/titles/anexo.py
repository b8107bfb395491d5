"""IFOP's yearly "Anexo 3" of lengths: where its table ends, and what its titles say."""

import re
from dataclasses import replace

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.numbers import readings
from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.labels import mentions, split_unit
from assess.readers.tables.left_out import NoData
from assess.readers.tables.titles.statements import title_lines
from assess.readers.tables.year_labels import months_in_span
from assess.species.mentions import species_mentioned
from assess.vocabulary import regions_in, words_of

SUBJECT = r"(?i)\ba\s+la\s+talla\b"
_LENGTH_HEADER = r"(?i)^(tallas?|longitud|l[thc])\s*(\(.*\))?$"
_NOT_A_COUNT = {"peso", "pesos", "porcentaje", "porcentual", "proporcion", "varianza", "variacion", "cv", "error"}
_PROGRAMMES = {
    "Total": "total, ft",
    "Monitoreo": "monitoreo, monitoreos, monit, mon",
    "Pesca de investigación": "investigacion, inv, pinv",
    "Pesca comercial": "comercial",
}
_SPECIES = re.compile(
    r"(?i)a\s+la\s+talla\s+de\s+(.+?)\s*(?:[.,(\d]|\b(?:en|por|a[nñ]o|zona|regi[oó]n|flota|machos?|hembras?|ambos)\b|$)"
)


def cropped(sheet: Sheet, header: Header) -> Sheet:
    """Notes and scratch work lie below its TOTAL row and right of its TOTAL column."""
    lengths = header.columns["length_mm"]
    if len(header.label_letters) > 1:
        return sheet  # a total then closes one region's or one sex's rows, and not the table
    is_total_last = header.total and position_of(header.total) > position_of(header.wide[-1])
    last = header.total if header.total and is_total_last else sheet.letters[-1]
    letters = [letter for letter in sheet.letters if position_of(letter) <= position_of(last)]
    ends = sheet.cells.slice(header.index + 2).filter(pl.col(lengths).str.contains("(?i)^total"))["line"]
    inside = sheet.cells.filter(pl.col("line") <= ends[0]) if len(ends) else sheet.cells
    below = sheet.cells.slice(inside.height)
    for outside, columns, pattern in (
        (below, letters, _LENGTH_HEADER),
        (sheet.cells, sheet.letters[len(letters) :], r"(?i)^captura.*a\s+la\s+talla"),
    ):
        begins = pl.any_horizontal(False, *(pl.col(letter).str.contains(pattern) for letter in columns))
        for line in outside.filter(begins)["line"][:1]:
            raise Refusal(f"{sheet.place(line)}: a second table begins here. Load each with its own --range.")
    is_next = below.height and below["line"][0] == inside["line"][-1] + 1
    longest, following = (
        readings(part[lengths]).select(pl.coalesce("point", "comma").max()).item() or 0 for part in (inside, below[:1])
    )
    if following > (0 if is_next else longest):
        raise Refusal(f"{sheet.place(below['line'][0])}: the lengths go on below the total. Move the total to the end.")
    return replace(sheet, cells=inside.select("line", *letters))


def stated_values(sheet: Sheet, header: Header, is_confirmed: bool) -> dict[str, str]:
    """Those that any table's titles give are not repeated here."""
    titles = title_lines(sheet, header)
    subject = next((line for line in titles if re.search(SUBJECT, line)), "")
    words = set(words_of(subject))
    if not is_confirmed and ("numero" not in words or words & _NOT_A_COUNT or "%" in subject):
        raise NoData(
            f"{sheet.place(sheet.cells['line'][titles.index(subject) if subject else 0])}: '{subject}' is not a table "
            "of numbers at length. Pick the sheets that are with --sheet.",
            f"is titled '{subject}'",
        )
    values = {}
    if not species_mentioned(subject) and (species := _SPECIES.search(subject)):
        values["species"] = species[1]
    for line in titles:
        if (programme := re.search(r"\d{4}\.?\s*\((.+)\)", line)) and _is_a_name(programme[1]):
            values["programme"] = programme[1].strip().capitalize()
        if zone := re.search(r"(?i)\b((?:regiones|zona|macrozona)\b[^,.]*)", line):
            values["zone"] = zone[1].strip()
        # A port or several regions must not pass for the whole country.
        elif (place := re.match(r"(?i)flota[^.,]*[.,]\s*(?!a[nñ]o\b)([^,(\d]+)", line)) and len(regions_in(line)) != 1:
            values["zone"] = re.sub(r"(?i)\s+a[nñ]o$", "", place[1].strip(" ."))
    return {name: value for name, value in values.items() if value}


def programme_in(sheet_name: str) -> str | None:
    return next((name for name, words in _PROGRAMMES.items() if mentions(sheet_name, words)), None)


def _is_a_name(text: str) -> bool:
    """Brackets after the year may also hold a unit, a footnote's number or a span of months."""
    return not split_unit(text)[1] and not months_in_span(text) and bool(re.search(r"[^\W\d]{3}", text))
