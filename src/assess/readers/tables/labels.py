"""What a header or a short cell says: a field, a unit, a sex. Each parser raises ValueError with the reason."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache

from assess import vocabulary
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
_RAISED_MARK = re.compile(r"\s*[¹²³⁴]/?$")
GEARS = (
    "rada, costeros, fresqueros, congeladores, poteros, tangoneros, arrastreros, palangreros, surimeros, "
    "arrastre, cerco, palangre, espinel, enmalle, trampas"
)
REMEMBERED = 4096  # texts, since each row that may be a header is tried as every kind
_ARTICLES = {"de", "del", "en", "la", "el", "in", "of"}
# Headers that name an amount without saying of what.
_VAGUE = {"", "total", "valor", "value", "cantidad", "volumen", "peso", "weight"}


@cache
def _phrases(listed: str) -> tuple[str, ...]:
    return tuple(phrase.strip() for phrase in listed.split(",") if phrase.strip())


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
    return plainly_names(header, field) or doubtful_rank(header, field) is not None


def plainly_names(header: str, field: Field) -> bool:
    name = _name_for(header, field)
    return name == split_unit(field.name)[0] or name in _phrases(field.headers)


def doubtful_rank(header: str, field: Field) -> int | None:
    """Of several doubtful headers, the one listed first is the likelier."""
    name, listed = _name_for(header, field), _phrases(field.doubtful)
    return listed.index(name) if name in listed else None


def _name_for(header: str, field: Field) -> str | None:
    name, unit = split_unit(without_footnote(header))
    if not name and not unit:
        return None
    return name if unit is None or unit in field.units or field.parser == "whole" else None


@lru_cache(REMEMBERED)
def without_footnote(text: str) -> str:
    return vocabulary.without_footnote(_RAISED_MARK.sub("", text)) or text


def is_vague_amount(header: str, field: Field) -> bool:
    name, unit = split_unit(header)
    return name in _VAGUE and (unit in field.units if unit else bool(name))


def units_in(title: str, field: Field) -> set[str]:
    """`(En toneladas)`, `(t)`, or `en miles de toneladas`, which is not also `toneladas`."""
    words = " ".join(word for word in words_of(title.replace("(%)", " percent ")) if word not in _ARTICLES)
    found = set()
    for phrase in sorted(_UNIT_OF, key=lambda phrase: -len(phrase.split())):
        words, count = re.subn(rf"\b{phrase}\b", "", words)
        is_named = count and (len(phrase) > 1 or re.search(rf"(?i)([(\[]|\b[ei]n |: ){phrase}\b", title))
        if is_named and _UNIT_OF[phrase] in field.units:
            found.add(_UNIT_OF[phrase])
    # `Número de ejemplares (miles)`
    return found - {"number"} or found


def mentions(text: str, listed: str) -> bool:
    return bool(set(words_of(text)) & set(_phrases(listed)))


def parses(parser: Callable[[str], object], text: str) -> bool:
    try:
        parser(text)
    except ValueError:
        return False
    return True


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
        "combined": "ambos, ambos sexos, both, todos, all, indeterminado, indeterminados, indet, sin sexar, unsexed",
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
parse_semester = _one_of(
    {
        "S1": "1, i, sem 1, semestre 1, 1 semestre, 1er semestre, primer semestre, primero, ene jun, enero junio",
        "S2": "2, ii, sem 2, semestre 2, 2 semestre, 2do semestre, segundo semestre, segundo, jul dic, julio diciembre",
    }
)
parse_length_unit = _one_of({unit: _UNITS[unit] for unit in ("mm", "cm")})
parse_known_series = _one_of({"cpue": "", "survey": "crucero, cruceros, biomasa crucero", "fleet": "flota, pesqueria"})


def parse_species(text: str) -> str:
    if re.search(r"(?i)[(\[]\s*(en )?(kg|kilos|kilogramos|unidades|ejemplares|docenas|cajas|miles)\b", text):
        raise ValueError("has a unit of its own. Convert the row to the table's unit, and write the species alone")
    return vocabulary.species_name(text)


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
