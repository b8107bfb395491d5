"""Which kind a table is, of those that its header suits."""

import re

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables import labels
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import BIOLOGY, KINDS, LANDINGS, LENGTHS, QUOTAS, SURVEYS


def choose_kind(headers: list[Header], sheet: Sheet) -> Header:
    above = (cell for index in range(headers[0].index) for cell in sheet.row(index).values())
    titles = " ".join([sheet.name or "", *above])
    hinted_kinds = [kind for kind in KINDS.values() if labels.mentions(f"{titles} {sheet.file}", kind.hints)]
    if len(headers) > 1 and hinted_kinds and LENGTHS not in hinted_kinds:
        # Numbers across the top are then more likely months or codes than lengths.
        headers = [one for one in headers if one.across != "length_mm" or "length_unit" in one.columns] or headers
    if any(_is_biology(header, headers) for header in headers):
        headers = [header for header in headers if header.kind != LENGTHS]
    definite = [header for header in headers if not header.is_vague or "length_mm" in header.kind.required]
    if definite and (len(definite) == 1 or definite[0].kind not in (QUOTAS, SURVEYS) or _is_control(definite, titles)):
        return definite[0]
    for text in () if definite else (titles, sheet.file):
        if hinted := [header for header in headers if labels.mentions(text, header.kind.hints)]:
            # `Cuota de captura` and `Captura descartada` are not landings.
            if len(hinted) == 1 or (len(hinted) == 2 and _qualifies_the_catch(hinted, text)):
                return hinted[0]
            break
    else:
        # Tonnes of a species, with no word of anything else, are landings.
        landings = [header for header in headers if header.kind == LANDINGS and "tonnes" in header.units]
        if landings and not definite:
            return landings[0]
    choices = ", ".join(header.kind.name for header in definite or headers)
    line = sheet.cells["line"][headers[0].index]
    raise Refusal(f"{sheet.place(line)}: this table could be any of: {choices}. Say which with --kind.")


def _qualifies_the_catch(hinted: list[Header], text: str) -> bool:
    is_qualified = re.search(r"(?i)cuotas?( \w+)* de captura|capturas? descartada", text)
    return bool(is_qualified) and hinted[1].kind == LANDINGS and not labels.mentions(text, "desembarque, desembarques")


def _is_control(definite: list[Header], titles: str) -> bool:
    """The catch in a sheet that follows a quota's use is only what was counted against it."""
    has_balance = any(labels.mentions(name, "saldo, consumido, consumo") for name in definite[0].names.values())
    return definite[0].kind == QUOTAS and (has_balance or labels.mentions(titles, "control"))


def _is_biology(header: Header, readings: list[Header]) -> bool:
    """A bare `peso` could also be the amount of a table of lengths, but that has a time or a unit, and no maturity."""
    lengths = next((one for one in readings if one.kind == LENGTHS), None)
    if header.kind != BIOLOGY or not lengths or not lengths.is_vague or lengths.wide:
        return False
    is_the_weight = lengths.columns["frequency"] == header.columns["weight_g"]
    return is_the_weight and ("maturity" in header.columns or not {"year", "date", "unit"} & set(lengths.columns))
