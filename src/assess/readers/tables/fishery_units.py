"""A species that is written with its fishery unit, as `Anchoveta V-X` is."""

import re
from functools import cache

from assess.species.mentions import is_species, species_mentioned
from assess.vocabulary import known_region, regions_in

_NUMERAL = r"(?:XV?I?|XII|XI[VI]I?|I?[VX]|VI{1,3}|I{1,3}|AYP)"
_REGIONS = rf"{_NUMERAL}(?:\s*(?:[-–,/]|\b(?:a la|a|y|e)\b)\s*{_NUMERAL})*"
_ZONE = r"(?:(?:macro)?zona|unidad(?: de pesquer[ií]a)?) .+|centro[- ](?:sur|norte)|[UZ][PE][NS]"
_UNIT = re.compile(
    rf"(.{{3,}}?)[\s,(-]+((?:regi[oó]n(?:es)? )?{_REGIONS}(?: regi[oó]n(?:es)?)?|regi[oó]n(?:es)? .+|{_ZONE})\)?",
    re.IGNORECASE,
)
_PLACE = re.compile(rf"(?i)\b(norte|sur|centro|zona|macrozona|[UZ][PE][NS])\b|^{_REGIONS}$")


@cache
def split_fishery_unit(text: str) -> tuple[str, str | None]:
    """The species, and the area if it has one."""
    found = None if len(text) > 120 or is_species(text) else _UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, None)


def is_fishery_unit(text: str) -> bool:
    named = split_fishery_unit(text)[1] or species_mentioned(text) or regions_in(text) or known_region(text)
    return bool(named or _PLACE.search(text[:120]))
