"""The working folder's species.toml: which names are of one species, and which are not."""

from pathlib import Path
from typing import Any

from assess.errors import Refusal
from assess.species.aliases import FILE, Aliases, Pair
from assess.species.management_units import split_unit
from assess.species.matching import Matching, listed_species
from assess.vocabulary import key_of, known_species
from assess.workflow.catalogue.toml_layers import Layer

_COUNTRIES = ("CL", "AR")
_FORM = 'Write each line as same."NAME" = "OTHER" or different."NAME" = "OTHER", with AR. before it for Argentina.'
LARGEST_FILE_PAIRS = 500


def read_aliases(folder: Path) -> Aliases:
    path = folder / FILE
    if not path.exists():
        if (misnamed := folder / f"{FILE}.txt").exists():
            raise Refusal(f"{misnamed} is not read, because of how its name ends. Rename it to {FILE}.")
        return Aliases()
    values, found = Layer.read(path).values, dict[str, list[Pair]](same=[], different=[])
    for key, value in values.items():
        is_country = key in _COUNTRIES and isinstance(value, dict)
        for verdict, table in value.items() if is_country else [(key, value)]:
            if verdict not in found or not isinstance(table, dict):
                raise Refusal(f"{path}: '{verdict[:80]}' is not understood. {_FORM}")
            for name, others in table.items():
                found[verdict] += _pairs(path, verdict, key if is_country else "CL", name, others)
    if sum(map(len, found.values())) > LARGEST_FILE_PAIRS:
        raise Refusal(f"{path} has over {LARGEST_FILE_PAIRS} pairs of names, the limit. Keep those that are loaded.")
    aliases = Aliases(tuple(sorted(found["same"])), tuple(sorted(found["different"])))
    _check_consistent(path, aliases)
    return aliases


def _pairs(path: Path, verdict: str, country: str, name: str, others: Any) -> list[Pair]:
    others = others if isinstance(others, list) and others else [others]
    for one in (name, *others):
        if not isinstance(one, str) or not key_of(one):
            raise Refusal(f'{path}: {verdict}."{name[:80]}" must pair two names. {_FORM}')
        if (parts := split_unit(one, country))[1]:
            raise Refusal(f"{path}: '{one}' is a management unit. Name only its species, '{parts[0]}'.")
    return [(country, name, other) for other in others]


def _check_consistent(path: Path, aliases: Aliases) -> None:
    for country in {pair[0] for pair in (*aliases.same, *aliases.different)}:
        matching = Matching(country, [], aliases)
        apart = {key_of(name) for pair in aliases.different if pair[0] == country for name in pair[1:]}
        for _, name, other in (pair for pair in aliases.same if pair[0] == country):
            texts = [text for text in matching.of(name).texts if key_of(text) not in apart]
            entries = matching.of(name).listed_as | {one for text in texts if (one := listed_species(text, country))}
            if len(entries) > 1:
                raise Refusal(
                    f"{path}: '{name}' and '{other}' cannot be the same, as that would join two species, "
                    f"{' and '.join(sorted(entries)[:2])}. Remove that line."
                )
        for _, name, other in (pair for pair in aliases.different if pair[0] == country):
            if matching.of(name) is matching.of(other) or (known_species(name) or name) == known_species(other):
                raise Refusal(
                    f"{path}: '{name}' and '{other}' cannot be different, as they are one name or are also given as "
                    "the same. Remove one of those lines."
                )
