"""Argentina's tables list a species' management units as species: `Caballa al sur del 39`, `Merluza hubbsi S41`."""

import re
from functools import cache

from assess.species.listed import AREAS, NAMED_UNITS
from assess.vocabulary import key_of, words_of

_AREA_OF = {" ".join(words_of(one)): area for area, others in AREAS.items() for one in (area, *others)}
_NAMED = {key_of(name): meaning for name, meaning in NAMED_UNITS.items()}
# On a name's words, where º has become an o.
_UNIT = re.compile(
    r"(?:(?:efectivo|stock|zona|al|del) )*"
    r"(?:(?P<side>s|n)(?:ur|orte)? ?(?:(?:de|del|los|paralelo|lat|latitud) )*(?P<degrees>[345]\d) ?o?"
    r"(?: ?(?P<minutes>[0-5]\d))?(?: ?(?:s|sur|l ?s|lat s|latitud sur))?(?: |$))?"
    rf"(?P<area>{'|'.join(_AREA_OF)})?"
)


def unit_name(text: str) -> str | None:
    """`al sur del 39° S` is `S39`."""
    found = _UNIT.fullmatch(" ".join(words_of(text)))
    if not found:
        return None
    minutes = f":{found['minutes']}" if found["minutes"] not in (None, "00") else ""
    parallel = found["side"] and f"{found['side'].upper()}{found['degrees']}{minutes}"
    return " ".join(filter(None, (parallel, _AREA_OF.get(found["area"])))) or None


@cache
def split_unit(name: str, country: str) -> tuple[str, str | None]:
    """The species, and the unit if the name has one. Chile's `Merluza del sur 41` is no unit of `Merluza`."""
    if country != "AR":
        return name, None
    name = _NAMED.get(key_of(name), name)
    for gap in re.finditer(r"[\s(,/:–-]+", name[:200]):
        if gap.start() and (unit := unit_name(name[gap.end() :])):
            return name[: gap.start()], unit
    return name, None


def is_within(unit: str | None, outer: str) -> bool:
    """`N41 ZCP` is a part of `N41`."""
    return unit is not None and f"{unit} ".startswith(f"{outer} ")


def cover_the_species(units: set[str]) -> bool:
    """Whether they lie on both sides of a parallel."""
    parallels = {unit.split()[0] for unit in units}
    return any(one.startswith("S") and f"N{one[1:]}" in parallels for one in parallels)
