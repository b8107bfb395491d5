"""The layouts that institutions publish, and what each implies beyond its headers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables.grid.header import Header
from assess.readers.tables.kinds import LANDINGS, LENGTHS, LOGBOOKS
from assess.readers.tables.titles import anexo
from assess.readers.tables.titles.statements import check_titles_understood, title_lines
from assess.vocabulary import key_of, words_of

_ANUARIO_WORDS = (
    "chile sernapesca anuario estadistico tabla desembarque desembarques total artesanal industrial cosecha cosechas "
    "centros acuicultura cultivo barcos fabrica ano por especie especies y region regiones mes meses "
    "en de del la toneladas t"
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
    titles = " ".join(title_lines(sheet, header))
    by = re.search(r"por especies? y (\w+)", " ".join(words_of(titles)))
    if header.kind == LANDINGS and by and set(header.columns) - {"tonnes"} == {"species"}:
        if header.across in ("region", "month"):
            if not is_confirmed:
                check_titles_understood(sheet, header, set(_ANUARIO_WORDS.split()), "an Anuario table of landings")
            return Layout("sernapesca_anuario", lists_all_species=True), sheet
        if header.is_vague and not header.wide and header.spare:
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][header.index], header.spare[0])}: only the total of this table is "
                f"understood. Name what its columns are, as in --columns region={header.spare[0]}:{header.spare[-1]}"
            )
    is_monthly = header.kind == LENGTHS and header.across == "month"
    if is_monthly and re.search(anexo.SUBJECT, titles):
        table = anexo.cropped(sheet, header)
        return Layout(ANEXO, values=anexo.stated_values(table, header, is_confirmed), quiet=True), table
    return Layout(), sheet
