"""What a label such as `CV P0 (%)` or `Área de desove (mn²)` says: a parameter, a statistic of it, and a unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from assess.readers.surveys.units import AREAS_KM2, area_unit, plain

P0, AREA, BIOMASS = "p0", "spawning_area_km2", "spawning_biomass_t"
ADULTS = ("weight_g", "batch_fecundity", "spawning_fraction", "female_share")
_NAMES = {
    P0: r"p ?[0o]|produccion (diaria( huevos)?|huevos( diaria)?)|(daily )?egg production",
    AREA: r"a|ad|a ?1|sa|area( desove| positiva)?|(spawning|positive) area",
    "survey_area_km2": r"at|area (total|prospectada|estudio|crucero)|(survey|surveyed|total) area",
    "weight_g": r"wf?|peso( medio| promedio)?( hembras?)?( maduras)?|(mean )?(female )?weight",
    "batch_fecundity": r"f|fecundidad( parcial)?( media| promedio)?|(batch )?fecundity",
    "spawning_fraction": r"s|(fraccion|frecuencia)( diaria)?( hembras)? (desovantes?|desove)"
    r"|spawning (fraction|frequency)",
    "female_share": r"r|(proporcion|razon) (sexual|sexos|hembras)( peso)?|sex ratio|female share",
    "z": r"z|(tasa )?mortalidad( diaria)?( huevos)?|(egg )?mortality",
    BIOMASS: r"b|bd|ssb|biomasa( desovante)?|(spawning (stock )?)?biomass",
}
_STATISTICS = {
    "cv": r"c ?v|coef(iciente)? (de )?variacion|coefficient of variation",
    "variance": r"var|varianza|variance",
    "sd": r"s ?[de]|d ?[es]|e ?e|(error|desviacion|desv) (estandar|est|tipic[oa])|(standard|std) (error|deviation)",
}
_ARTICLES = r"\b(de|del|la|las|los|en|of|in|por|per)\b"
_SHARE = {
    "": 1.0,
    "(percent|pct|porcentaje)( percent)?": 0.01,
    "fraccion|fraction|proporcion|proportion|adimensional": 1.0,
}
_DAILY = r"(1 )?(d|dia|day)( 1)?"
_FACTORS = {
    "weight_g": {"g|gr|gramos|grams": 1.0, "kg": 1000.0},
    "batch_fecundity": {
        r"((n|no|numero) ?)?(huevos|ovocitos|eggs|oocytes)?( ?(hembra|female|tanda|batch)( 1)?)*": 1.0,
        r"(miles|thousands?)( huevos| ovocitos| eggs)?": 1000.0,
    },
    "spawning_fraction": _SHARE | {_DAILY: 1.0},
    "female_share": _SHARE,
    "z": {_DAILY: 1.0, r"(1 )?(h|hora|hour)( 1)?": 24.0},
    BIOMASS: {"t|ton|tons|toneladas|tonnes": 1.0, "kt|(miles|mil|thousand) (t|ton|toneladas|tonnes)": 1e3, "kg": 1e-3},
}


@dataclass(frozen=True)
class Label:
    parameter: str | None  # a bare `CV` is of the parameter before it
    statistic: str  # value, cv, variance or sd
    unit: str


def factor(parameter: str, unit: str) -> float | None:
    """What turns that unit into the warehouse's, or None if it is no unit of the parameter."""
    words = _without_articles(plain(unit))
    if not words:
        return 1.0
    if parameter == P0:
        eggs = r"(?:(?:n|no|numero) )?(?:(?:huevos?|eggs?|h) )?"
        found = re.fullmatch(rf"{eggs}(?:{_DAILY} )?(?:x )?(?P<size>0 \d+|[1-9]\d*)? ?m ?2(?: (?:x )?{_DAILY})?", words)
        size = float((found["size"] or "1").replace(" ", ".")) if found else 0
        return 1 / size if size else None
    if parameter.endswith("_km2"):
        return AREAS_KM2.get(area_unit(words) or "")
    return next((value for pattern, value in _FACTORS[parameter].items() if re.fullmatch(pattern, words)), None)


def is_percent(unit: str) -> bool:
    return factor("female_share", unit) == 0.01


def _without_articles(words: str) -> str:
    return " ".join(re.sub(_ARTICLES, "", words).split())


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label | None:
    if not text.lstrip("(% ")[:1].isalpha():
        return None
    words = plain(re.sub(r"^(CV|cv|SD|sd|SE|se|[Vv]ar)(?=[A-Z])", r"\1 ", text[:200]))
    if label := _of_parameter(words, "value"):
        return label
    for statistic, pattern in _STATISTICS.items():
        if found := re.fullmatch(rf"(?:(?P<before>.+?) )??(?:{pattern})(?: (?P<after>.+))?", words):
            rest = " ".join(filter(None, (found["before"], found["after"])))
            if not rest or is_percent(rest):
                return Label(None, statistic, rest)
            if label := _of_parameter(rest, statistic):
                return label
    return None


def _of_parameter(text: str, statistic: str) -> Label | None:
    """A name, perhaps its symbol too, and then nothing but a unit: `fecundidad relativa` is not F."""
    words = _without_articles(text).split()
    for size in range(len(words), 0, -1):
        name, unit = " ".join(words[:size]), " ".join(words[size:])
        for parameter, pattern in _NAMES.items():
            if re.fullmatch(rf"({pattern})( ({pattern}))?", name) and (
                factor(parameter, unit) is not None or (statistic == "cv" and is_percent(unit))
            ):
                return Label(parameter, statistic, unit)
    return None
