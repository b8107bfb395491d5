"""The layouts that institutions publish, and what each implies beyond its headers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from assess.errors import Refusal
from assess.warehouse.readers.sheets.sheet import Sheet, position_of
from assess.warehouse.readers.tables.header import Header
from assess.warehouse.readers.tables.kinds import LANDINGS, LENGTHS, LOGBOOKS
from assess.warehouse.readers.tables.titles import check_titles_understood, title_lines
from assess.warehouse.vocabulary import key_of, words_of

_ANUARIO_WORDS = (
    "chile sernapesca anuario estadistico tabla desembarque desembarques total artesanal industrial cosecha cosechas "
    "centros acuicultura cultivo barcos fabrica ano por especie especies y region regiones mes meses "
    "en de del toneladas"
)
ANEXO = "ifop_lengths"


@dataclass(frozen=True)
class Layout:
    name: str = "table"
    # An official file lists every species, so one that it leaves out had no landings.
    lists_all_species: bool = False
    values: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    quiet: bool = False  # its unread columns are known, and need no mention


def recognise(sheet: Sheet, header: Header, is_confirmed: bool) -> tuple[Layout, Sheet]:
    """The layout, and the part of the sheet that holds its table. `is_confirmed`: the user has named the kind."""
    names = {key_of(name) for name in header.names.values()}
    if header.kind == LANDINGS and {"cdespecie", "toneladas", "tipoagente"} <= names:
        return Layout("sernapesca_landings", lists_all_species=True, quiet=True), sheet
    if header.kind == LANDINGS and {"fecha", "flota", "especieagrupada", "captura"} <= names:
        return Layout("argentina_landings", True, {"country": "AR"}, {"tonnes": "kg"}, quiet=True), sheet
    if header.kind == LOGBOOKS and "codbarco" in names:
        return Layout("ifop_logbook", lists_all_species=True), sheet
    if header.kind == LANDINGS and header.across in ("region", "month") and set(header.columns) == {"species"}:
        titles = " ".join(words_of(" ".join(title_lines(sheet, header))))
        if re.search(r"por especies? y", titles):
            if not is_confirmed:
                check_titles_understood(sheet, header, set(_ANUARIO_WORDS.split()), "an Anuario table of landings")
            return Layout("sernapesca_anuario", lists_all_species=True), sheet
    if (
        header.kind == LENGTHS
        and header.across == "month"
        and "a la talla" in " ".join(title_lines(sheet, header)).lower()
    ):
        return _anexo(sheet, header, is_confirmed)
    return Layout(), sheet


def _anexo(sheet: Sheet, header: Header, is_confirmed: bool) -> tuple[Layout, Sheet]:
    """IFOP's yearly lengths. Notes and scratch work lie below its TOTAL row and right of its TOTAL column."""
    titles = title_lines(sheet, header)
    subject = next(line for line in titles if "a la talla" in line.lower())
    if not is_confirmed and "numero" not in words_of(subject):
        raise Refusal(
            f"{sheet.place(sheet.cells['line'][titles.index(subject)])}: '{subject}' is not a table of numbers at "
            "length. Pick the sheets that are with --sheet."
        )
    values = {}
    if species := re.search(r"(?i)a la talla\s+de\s+([^.,(]+)", subject):
        values["species"] = species[1].strip()
    for line in titles:
        if programme := re.search(r"\d{4}\s*\((.+)\)", line):
            values["programme"] = programme[1].strip().capitalize()
        if zone := re.search(r"(?i)\b((?:regiones|zona|macrozona)\b[^,.]*)", line):
            values["zone"] = zone[1].strip()

    lengths, last = pl.col(header.columns["length_mm"]), header.total or header.wide[-1]
    letters = [letter for letter in sheet.letters if position_of(letter) <= position_of(last)]
    ends = sheet.cells.slice(header.index).filter(lengths.str.contains("(?i)^total"))["line"]
    inside = sheet.cells.filter(pl.col("line") <= ends[0]) if len(ends) else sheet.cells
    below = sheet.cells.slice(inside.height).filter(lengths.str.contains("(?i)^talla"))["line"]
    if len(below):
        raise Refusal(f"{sheet.place(below[0])}: a second table begins here. Load each with its own --range.")
    return Layout(ANEXO, values=values, quiet=True), replace(sheet, cells=inside.select("line", *letters))
