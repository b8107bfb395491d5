"""The units of survey tables, as headers and cells write them."""

import re

from assess.vocabulary import words_of

_NAUTICAL_MILE_KM = 1.852
AREAS_KM2 = {"km2": 1.0, "m2": 1e-6, "ha": 0.01, "nmi2": _NAUTICAL_MILE_KM**2}
_SPELLINGS = {
    "km2": r"km ?2?|(kilometros|km) cuadrados|(square|sq) (km|kilomet(re|er)s)",
    "m2": r"m ?2|metros? cuadrados?|(square|sq) (m|met(re|er)s?)",
    "ha": r"ha|hectareas|hectares",
    "nmi2": r"(mn|nm|nmi) ?2|millas nauticas (2|cuadradas)|(square|sq) (nm|nmi|nautical miles)",
}


def plain(text: str) -> str:
    """In lower case, with only words and numbers."""
    return " ".join(words_of(text.replace("%", " percent ")))


def area_unit(text: str) -> str | None:
    words = re.sub(r"^(en|in) ", "", plain(text))
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, words)), None)
