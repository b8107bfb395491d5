"""What a header or a short cell says: a field, a unit, a sex. Each parser raises ValueError with the reason."""

import re
from collections.abc import Callable, Mapping
from functools import cache

from assess.readers.tables.fields import Field
from assess.vocabulary import key_of, words_of

_UNITS = {
    "thousand t": "miles t, miles ton, miles toneladas, mil t, mil toneladas, thousand t, thousand tonnes, kt, 000 t",
    "t": "t, ton, tons, tn, tm, tonelada, toneladas, tonne, tonnes, toneladas metricas",
    "kg": "kg, kgs, kilo, kilos, kilogramos, kilograms",
    "g": "g, gr, gramos, grams",
    "mm": "mm, milimetros",
    "cm": "cm, cms, centimetros",
    "percent": "percent, pct, porcentaje",
    "millions": "millones, millions, millones ejemplares",
    "thousands": "miles, thousands, miles ejemplares",
    "number": "numero, number, numbers",
}
_ARTICLES = {"de", "del", "en", "la", "el", "in", "of"}
# Headers that name an amount without saying of what.
_VAGUE = {"", "total", "valor", "value", "cantidad", "volumen", "peso", "weight"}


def _phrases(listed: str) -> list[str]:
    return [phrase.strip() for phrase in listed.split(",") if phrase.strip()]


_UNIT_OF = {phrase: unit for unit, listed in _UNITS.items() for phrase in _phrases(listed)}


@cache
def split_unit(header: str) -> tuple[str, str | None]:
    """`Cuota remanente (ton)` is the name `cuota remanente` and the unit `t`."""
    first, *rest = words_of(header.replace("%", " percent ")) or [""]
    words = [first, *(word for word in rest if word not in _ARTICLES)]
    for size in (2, 1):
        if unit := _UNIT_OF.get(" ".join(words[-size:])):
            return " ".join(words[:-size]), unit
    if first in _UNIT_OF and _UNIT_OF[first] == "t" and len(words) == 2:
        return words[1].replace("desembarcadas", "desembarque"), "t"
    return " ".join(words), None


def names_field(header: str, field: Field) -> bool:
    name, unit = split_unit(header)
    known = {split_unit(field.name)[0], *_phrases(field.headers)}
    return name in known and (unit is None or unit in field.units or field.parser == "whole")


def is_vague_amount(header: str, field: Field) -> bool:
    name, unit = split_unit(header)
    return name in _VAGUE and (unit in field.units if unit else bool(name))


def unit_in(title: str, field: Field) -> str | None:
    """`(En toneladas)`, `(t)`, or `en miles de toneladas`."""
    words = " ".join(word for word in words_of(title) if word not in _ARTICLES)
    for phrase, unit in _UNIT_OF.items():
        is_named = re.search(rf"\b{phrase}\b", words) if len(phrase) > 1 else f"({phrase})" in title
        if unit in field.units and is_named:
            return unit
    return None


def mentions(text: str, listed: str) -> bool:
    return bool(set(words_of(text)) & set(_phrases(listed)))


def _one_of(choices: Mapping[str, str]) -> Callable[[str], str]:
    index = {key_of(phrase): name for name, listed in choices.items() for phrase in (name, *_phrases(listed))}

    def parse(text: str) -> str:
        if key_of(text) not in index:
            raise ValueError(f"is not one of: {', '.join(choices)}")
        return index[key_of(text)]

    return parse


parse_sex = _one_of(
    {
        "male": "m, males, macho, machos",
        "female": "f, h, females, hembra, hembras",
        "combined": "ambos, ambos sexos, both, todos, all, indeterminado, unsexed",
    }
)
parse_ovary = _one_of(
    {
        "immature": "inmadura, inmaduro",
        "mature": "madura, maduro, vitelada, vitelado",
        "migrating": "nm, migrante, nucleo migrante",
        "hydrated": "h, hidratada, hidratado",
    }
)
parse_country = _one_of({"CL": "chile", "AR": "argentina"})
parse_waters = _one_of({"national": "nac, nacionales, an", "international": "ai, internacionales"})
parse_quota_type = _one_of({"quota": "cuota, cuota global", "carry_over": "remanente, cuota remanente, saldo"})
parse_length_unit = _one_of({unit: _UNITS[unit] for unit in ("mm", "cm")})
parse_known_series = _one_of({"cpue": "", "survey": "crucero, cruceros, biomasa crucero", "fleet": "flota, pesqueria"})


def parse_series(text: str) -> str:
    try:
        return parse_known_series(text)
    except ValueError:
        if not words_of(text):
            raise ValueError("is not a name") from None
        return "_".join(words_of(text))


def parse_code(text: str) -> str:
    """A spreadsheet may have given it a thousands mark."""
    return re.sub(r"\D", "", text) if re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3})+", text) else text


def parse_unit(text: str) -> str:
    """One that is not known stays as written, such as an index's kg/h."""
    name, unit = split_unit(text)
    return unit if unit and not name else text
