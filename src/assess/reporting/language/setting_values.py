"""A setting's value, in Spanish."""

import json
from typing import Any

from assess.reporting.language.spanish import listing, plain, year_list

_WORDS = {
    "all": "todos los años",
    "age_structured": "por edades",
    "length_structured": "por tallas",
    "age_production": "de producción",
    "logistic": "logística",
    "double_normal": "doble normal",
    "flat": "plana",
    "equilibrium": "de equilibrio",
    "dynamic": "dinámica",
    "arithmetic": "media aritmética",
    "geometric": "media geométrica",
}
_YEARS = range(1800, 2300)


def setting_value(as_json: str | None) -> str:
    return "sin definir" if as_json is None else _told(json.loads(as_json))


def _told(value: Any) -> str:
    if isinstance(value, bool):
        return "sí" if value else "no"
    if isinstance(value, list):
        are_years = all(isinstance(one, int) and one in _YEARS for one in value)
        return (year_list(value) if are_years else listing(map(_told, value)).replace(", ", "; ")) or "ninguno"
    if isinstance(value, int | float):
        return str(value) if isinstance(value, int) and value in _YEARS else plain(value)
    text = str(value)
    return (
        f"últimos {text[4:].strip()} años"
        if text[:4] == "last" and text[4:].strip().isdigit()
        else _WORDS.get(text, text)
    )
