"""The fields and columns that --columns and --set name."""

import re

from assess.readers.sheets.sheet import Sheet, position_of
from assess.readers.tables import labels
from assess.readers.tables.fields import Field, Kind
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.options import ReadOptions
from assess.vocabulary import key_of

_LETTERS = re.compile(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?")


def stated_field(kind: Kind, name: str) -> tuple[str, str | None] | None:
    """The field that a flag names, and the unit that the name gives it: `length_cm` is `length_mm`, in cm."""
    plain = (one for one in kind.fields if labels.plainly_names(name, one))
    one = kind.field(name) or next(plain, None) or next((one for one in kind.fields if _may_name(name, one)), None)
    unit = labels.split_unit(name)[1]
    return (one.name, unit if unit in one.units and name != "tonnes" else None) if one else None


def _may_name(name: str, one: Field) -> bool:
    """In a flag, `unidad` is the unit and `tipo` a quota's type, whatever else they can head."""
    meant = {"unidad": "unit", "tipo": "type", "periodo": "date", "period": "date"}
    return labels.names_field(name, one) and meant.get(key_of(name), one.name) == one.name


def take_stated_columns(header: Header, sheet: Sheet, options: ReadOptions) -> bool:
    """False if this row lacks a header that --columns names, or this kind lacks one of its fields."""
    is_a_title = len(header.names) == 1 and not options.header
    for name, column in options.columns.items():
        if not (stated := stated_field(header.kind, name)):
            return False
        named = [letter for letter, text in header.names.items() if key_of(text) == key_of(column)]
        lettered = _LETTERS.fullmatch(column)
        if lettered and lettered[2]:
            first, last = position_of(lettered[1]), position_of(lettered[2])
            header.across, header.is_vague = stated[0], stated[0] != "series"
            header.wide = [letter for letter in header.names if first <= position_of(letter) <= last]
            if len(header.wide) < min(2, last - first + 1) or not header.wide:
                return False
        elif named and column:
            header.take(stated[0], named[0])
            header.rivals += named[1:]
        elif lettered and column in sheet.letters and (column in header.names or not is_a_title):
            header.take(stated[0], column)
        elif column:
            return False
        if stated[1]:
            header.units[stated[0]] = stated[1]
    header.wide = [letter for letter in header.wide if letter not in header.columns.values()]
    return bool(header.wide) or not header.across
