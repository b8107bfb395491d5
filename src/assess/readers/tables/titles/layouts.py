"""The layouts that institutions publish, and what each implies beyond its headers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import LANDINGS, LENGTHS, LOGBOOKS
from assess.readers.tables.titles import anexo
from assess.readers.tables.titles.country import country_in_titles
from assess.readers.tables.titles.statements import check_subject, foreign_title, title_lines
from assess.vocabulary import key_of, regions_in, words_of

_ANUARIO_WORDS = (
    "chile sernapesca anuario estadistico tabla desembarque desembarques total artesanal industrial cosecha cosechas "
    "centros acuicultura cultivo barcos fabrica ano por especie especies y region regiones mes meses "
    "en de del la toneladas t"
)
_SERIES_WORDS = "entre peces moluscos crustaceos algas equinodermos otras otros continuacion"
# A title with one of these is of a part of the landings, which would pass for the whole.
_PART = re.compile(r"\b(manejo|amerb|aguas|investigacion|destino|destinad|artes? de|caleta|puerto|comuna|regiones)")
ANEXO, ANUARIO = "ifop_lengths", "sernapesca_anuario"


@dataclass(frozen=True)
class Layout:
    name: str = "table"
    # An official file lists every species, so one that it leaves out had no landings.
    lists_all_species: bool = False
    values: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    quiet: bool = False  # its empty labels are known, and need no mention


def recognise(sheet: Sheet, header: Header, is_confirmed: bool) -> tuple[Layout, Sheet]:
    """The layout, and the part of the sheet that holds its table. `is_confirmed`: the user has named the kind."""
    names = {key_of(name) for name in header.names.values()}
    if header.kind == LANDINGS and {"cdespecie", "toneladas", "tipoagente"} <= names:
        return Layout("sernapesca_landings", lists_all_species=True, quiet=True), sheet
    if header.kind == LANDINGS and {"fecha", "flota", "especieagrupada", "captura"} <= names:
        return Layout("argentina_landings", True, {"country": "AR"}, {"tonnes": "kg"}, quiet=True), sheet
    if header.kind == LOGBOOKS and "codbarco" in names:
        return Layout("ifop_logbook", lists_all_species=True), sheet
    titles = " ".join(title_lines(sheet, header))
    is_by_species = header.kind == LANDINGS and set(header.columns) - {"tonnes"} == {"species"}
    if is_by_species and (layout := _by_species(sheet, header, " ".join(words_of(titles)), is_confirmed)):
        return layout, sheet
    is_monthly = header.kind == LENGTHS and header.across == "month"
    if is_monthly and re.search(anexo.SUBJECT, titles):
        table = anexo.cropped(sheet, header)
        return Layout(ANEXO, values=anexo.stated_values(table, header, is_confirmed), quiet=True), table
    return Layout(), sheet


def _by_species(sheet: Sheet, header: Header, titles: str, is_confirmed: bool) -> Layout | None:
    """The offices' yearly tables, with a row for each species."""
    country, by = country_in_titles(sheet, header), re.search(r"por especies? y (\w+)", titles)
    known = set(_ANUARIO_WORDS.split())
    if header.across == "year" and "chile" in titles and "por especie" in titles:
        return None if foreign_title(sheet, header, known | set(_SERIES_WORDS.split())) else Layout(ANUARIO)
    if not by:
        return None
    if header.is_vague and not header.wide and header.spare:
        raise Refusal(
            f"{sheet.place(sheet.cells['line'][header.index], header.spare[0])}: only the total of this table is "
            f"understood. Name what its columns are, as in --columns region={header.spare[0]}:{header.spare[-1]}"
        )
    if country and country.value == "AR":
        return Layout("argentina_tables", lists_all_species=True) if "capturas maritimas totales" in titles else None
    if header.across not in ("region", "month"):
        return None
    if foreign := foreign_title(sheet, header, known):
        line, title = foreign
        if not is_confirmed and (_PART.search(" ".join(words_of(title))) or len(regions_in(title)) > 1):
            check_subject(sheet, header)
            raise Refusal(
                f"{sheet.place(line)}: the title '{title}' is not that of an Anuario table of landings. Pick another "
                "--sheet or, if these are such data, confirm it with --kind and describe them with --set."
            )
        return None
    # Anyone may title a table so, but only the Anuario's lists every species.
    has_grand_total = sheet.cells[header.columns["species"]].str.contains("(?i)^total general").any()
    return Layout(ANUARIO, lists_all_species=True) if has_grand_total or "chile" in titles else None
