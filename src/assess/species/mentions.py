"""The species that a header or a title names."""

import re
from functools import cache

from assess.species import listed
from assess.species.management_units import split_unit
from assess.species.matching import listed_species
from assess.vocabulary import fleets_in, known_region, known_species, species_in, without_footnote, words_of

_LONGEST_NAME = 7
_LONGEST_TITLE = 60
# After a name, any other word may make it another species: `Langostino enano`.
_ENDS_A_NAME = re.compile(
    r"(por|en|entre|y|e|ano|anos|flota|zona|macrozona|region|regiones|segun|para|periodo|temporada|machos?|hembras?"
    r"|ambos|total|centro|norte|sur|chile|argentina|de (la|las|los|chile|argentina)|toneladas|t|kg|\d+|[ivx]+)\b|$"
)
_INTRODUCED = re.compile(r"(?i)\b(?:especie|recurso)\s*:\s*([^.,;:()]+)")


@cache
def is_species(text: str) -> bool:
    """Whether all of it is the name of one that is bundled, in either country."""
    text = without_footnote(text[:200])
    return bool(known_species(text) or listed_species(text) or listed_species(split_unit(text, "AR")[0], "AR"))


def species_mentioned(text: str) -> set[str]:
    """As written, with its management unit if it has one."""
    found: dict[str, str] = {}
    for phrase in re.split(r"[.,;:()]|\s[-–]\s", text[:1000]):
        words, start = phrase.replace("_", " ").split()[:_LONGEST_TITLE], 0
        while start < len(words):
            ends = range(min(len(words), start + _LONGEST_NAME), start, -1)
            end = next((end for end in ends if _is_whole_name(words[start:end], words[end:])), start)
            if name := " ".join(words[start:end]):
                found.setdefault(known_species(name) or listed_species(name) or name, known_species(name) or name)
            start = max(end, start + 1)
    return set(found.values()) or species_in(text)


def _is_whole_name(words: list[str], rest: list[str]) -> bool:
    if not _first_words() & set(words_of(words[0])[:1]) or not is_species(" ".join(words)):
        return False
    is_loose = set(words_of(words[-1])) & {"de", "del", "la", "los", "y", "o", "region", "flota"}
    return not is_loose and _ends_a_name(rest)


def _ends_a_name(rest: list[str]) -> bool:
    return bool(
        _ENDS_A_NAME.match(" ".join(words_of(" ".join(rest[:2])))) or fleets_in(rest[0]) or known_region(rest[0])
    )


@cache
def _first_words() -> frozenset[str]:
    entries = (entry for names in listed.SPECIES.values() for entry in names.items())
    return frozenset(words_of(one)[0] for name, others in entries for one in (name, *others))


def species_introduced(text: str) -> str | None:
    """One that is not bundled, after `Especie:`. After `Desembarque de`, it could as well be a port."""
    words = found[1].split() if (found := _INTRODUCED.search(text[:1000])) else []
    name = " ".join(words[: next(end for end in range(len(words) + 1) if _ends_a_name(words[end:]))])
    return name if 0 < len(name.split()) <= 4 and not re.match("(?i)tod[ao]|vari[ao]", name) else None
