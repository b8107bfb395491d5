"""One name for each species, region and fleet, however a file spells it."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

_WORDS = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
_FILLERS = {"region", "provincia", "flota", "fleet", "de", "del", "la", "los"}
_DECLARED: ContextVar[frozenset[str]] = ContextVar("declared", default=frozenset())
_FOOTNOTE_MARK = re.compile(r"(?<!\s)\s*(\((\d|\*+)\)|\d/|(?<!\*)\*+)$")
AQUACULTURE = "Acuicultura"
FLEETS = list(_WORDS["fleets"])
SPECIES_CODES: dict[str, int] = {name: entry["code"] for name, entry in _WORDS["species"].items()}
IFOP_SPECIES = {entry["ifop_code"]: name for name, entry in _WORDS["species"].items() if "ifop_code" in entry}
COUNTRY_OF = {region: country for country, regions in _WORDS["regions"].items() for region in regions}


def words_of(text: str) -> list[str]:
    """In lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.replace("´", "'")).casefold()
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


@cache
def key_of(text: str) -> str:
    return "".join(words_of(text))


def singular(word: str) -> str:
    """A stem that a word shares with its plural: jurel and jureles, pez and peces."""
    return re.sub("z$", "c", re.sub("(?<=...)e?s$|(?<=...)e$", "", word))


def without_footnote(text: str) -> str:
    return _FOOTNOTE_MARK.sub("", text)


@contextmanager
def declaring_species(names: Iterable[str]) -> Iterator[None]:
    """Meanwhile, these names are never taken for misspellings."""
    token = _DECLARED.set(frozenset(map(key_of, names)))
    try:
        yield
    finally:
        _DECLARED.reset(token)


def _stems(text: str) -> tuple[str, ...]:
    return tuple(singular(word) for word in words_of(text) if word not in _FILLERS)


def _short_key(text: str) -> str:
    return "".join(word for word in words_of(text) if word not in _FILLERS)


def _index(spellings: Mapping[str, Iterable[str]]) -> dict[str, str]:
    return {_short_key(spelling): name for name, others in spellings.items() for spelling in (name, *others)}


_SPECIES = _index({name: entry["also"] for name, entry in _WORDS["species"].items()})
_SPECIES_BY_STEMS: dict[tuple[str, ...], str] = {_stems(name): name for name in _WORDS["species"]}
_REGIONS = _index({name: others for regions in _WORDS["regions"].values() for name, others in regions.items()})
_FLEETS = _index(_WORDS["fleets"])
_GROUPS = set(map(key_of, _WORDS["groups"]))
_PRODUCTS = set(map(key_of, _WORDS["products"]))


def known_species(text: str) -> str | None:
    return _SPECIES.get(_short_key(text))


def known_region(text: str) -> str | None:
    """Also `X Región de Los Lagos`, if the numeral and the name agree."""
    first, *rest = words_of(text) or [""]
    named = _REGIONS.get(_short_key(" ".join(rest)))
    return _REGIONS.get(_short_key(text).lstrip("0")) or (named if named == _REGIONS.get(first) else None)


def known_fleet(text: str) -> str | None:
    return _FLEETS.get(_short_key(text))


def species_in(text: str) -> set[str]:
    return _named_in(text, _SPECIES)


def fleets_in(text: str) -> set[str]:
    return _named_in(text, _FLEETS)


def regions_in(text: str) -> set[str]:
    """A numeral counts only beside the word "región"."""
    named = _named_in(text, {key: name for key, name in _REGIONS.items() if len(key) > 4 or key == "rios"})
    listed = r"[ivx]+\b(?: (?:(?:[yea]|a la) )?[ivx]+\b)*"
    beside = re.findall(rf"\b({listed}) region(?:es)?\b|\bregion(?:es)? ({listed}|\d\d?\b)", " ".join(words_of(text)))
    numerals = {word for pair in beside for word in " ".join(pair).split()}
    return (named | {_REGIONS[numeral] for numeral in numerals if numeral in _REGIONS}) - {_REGIONS["bf"]}


def region_words(region: str) -> set[str]:
    """Those of all its spellings."""
    return set(words_of(" ".join([region, *_WORDS["regions"][COUNTRY_OF[region]][region]])))


def _named_in(text: str, index: Mapping[str, str]) -> set[str]:
    words = [word for word in words_of(text) if word not in _FILLERS]
    phrases = ("".join(words[start : start + size]) for start in range(len(words)) for size in (1, 2, 3))
    return {index[phrase] for phrase in phrases if phrase in index}


def species_name(text: str) -> str:
    """Any species is welcome, but not a slip of a known one: its stock would silently lose those rows."""
    text = without_footnote(text)
    # `Jurel (Trachurus murphyi)`, or a raised footnote number.
    parts = {known_species(part) for part in re.split(r"[()]|\d$", text) if part.strip()}
    if known := known_species(text) or (parts.pop() if len(parts) == 1 else None):
        return known
    if key_of(text) in _GROUPS or _PRODUCTS.intersection(words_of(text)[:1]) or known_fleet(text):
        raise ValueError("is a group, a fleet or a product, not a species. Remove the row, or name a --range")
    if key_of(text) in _DECLARED.get():
        return text.capitalize()
    if plural_of := _SPECIES_BY_STEMS.get(_stems(text)):
        return plural_of
    if close := get_close_matches(_short_key(text), _SPECIES, n=1, cutoff=0.92):
        pair = f'{json.dumps(text, ensure_ascii=False)} = "{_SPECIES[close[0]]}"'
        raise ValueError(
            f"looks like a misspelling of {_SPECIES[close[0]]}. Correct it, or add to species.toml the line "
            f"same.{pair} or, for another species, different.{pair} on a line of its own"
        )
    return _unless_misspelt(text, {}, 1.0)


def fleet_name(text: str) -> str:
    if len(mentioned := fleets_in(text)) == 1:
        return mentioned.pop()
    return _unless_misspelt(text, _FLEETS, 0.8)


def region_name(text: str) -> str:
    if region := known_region(text):
        return region
    close = get_close_matches(_short_key(text), _REGIONS, n=1)
    raise ValueError(
        f"is not a region or coastal province; did you mean {_REGIONS[close[0]]}?"
        if close
        else "is not a region or coastal province. Correct it, or leave the column out with --columns region="
    )


def _unless_misspelt(text: str, index: Mapping[str, str], likeness: float) -> str:
    if close := get_close_matches(_short_key(text), index, n=1, cutoff=likeness):
        raise ValueError(f"looks like a misspelling of {index[close[0]]}. Correct it")
    if not key_of(text):
        raise ValueError("is not a name")
    return text.capitalize()
