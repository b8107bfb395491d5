"""The ways in which one name is written, and in which two names resemble each other."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache

from assess.vocabulary import key_of, singular, without_footnote, words_of

_CONNECTORS = {"de", "del", "la", "las", "el", "los", "o", "u", "nep", "sp", "spp"}
_BETWEEN_NAMES = re.compile(r"(?i)/|\s[ou]\s")
# Databases cut names at about 25 characters. A shorter name that begins another is a name of its own.
_SHORTEST_CUT = 20
_USUAL_CUT = 24
_LIKENESS = 0.88

Words = tuple[str, ...]


@dataclass(frozen=True)
class Spelling:
    text: str
    key: str
    words: Words  # singular, and without connectors
    alternatives: tuple[Words, ...]  # of `X o Y`, `X / Y` and `X, Y o Z`
    parts: tuple[Words, ...]  # between any signs, brackets too
    shortened: frozenset[str]  # the words that are initials, or end in a point

    @property
    def form(self) -> Words:
        """The same for `Machuelo o tritre`, `Machuelos (tritre)` and `Tritre / machuelo`."""
        return tuple(sorted(self.words))


def _words(text: str) -> Words:
    return tuple(singular(word) for word in words_of(text) if word not in _CONNECTORS)


@cache
def spelling_of(name: str) -> Spelling:
    # A raised footnote number arrives as a last digit.
    text = re.sub(r"(?<=[^\W\d]{3})\d$", "", without_footnote(name))
    # Alone, a comma may only qualify a name: `Merluza, cola`.
    named = _BETWEEN_NAMES.split(text.replace(",", "/")) if _BETWEEN_NAMES.search(text) else [text]
    parts = _BETWEEN_NAMES.split(re.sub(r"[(),;]", "/", text))
    words = _words(text)
    shortened = {*_words(" ".join(re.findall(r"(\w+)\.", text))), *(word for word in words if len(word) == 1)}
    alternatives, pieces = (tuple(filter(None, map(_words, texts))) for texts in (named, parts))
    return Spelling(name, key_of(text), words, alternatives, pieces, frozenset(shortened))


def is_short_for(short: Spelling, full: Spelling) -> bool:
    """It drops the last alternatives, abbreviates some words, or is cut within one."""
    if not short.words or not full.words or short.key[0] != full.key[0]:
        return False
    if len(short.text) >= _SHORTEST_CUT and full.key.startswith(short.key):
        is_within_a_word = short.words != full.words[: len(short.words)]
        is_in_an_alternative = len(short.text) >= _USUAL_CUT and len(short.alternatives) > 1
        return is_within_a_word or is_in_an_alternative or _begins(short, full)
    return _begins(short, full)


def _begins(short: Spelling, full: Spelling) -> bool:
    kept: Words = ()
    for alternative in full.alternatives:
        kept += alternative
        if len(kept) == len(short.words):
            pairs = list(zip(short.words, kept, strict=True))
            fits = all(one == other or (one in short.shortened and other.startswith(one)) for one, other in pairs)
            # `C. negro` is a congrio or a caracol.
            return (
                fits
                and (len(short.words[0]) > 2 or short.words[0] == kept[0])
                and any(one == other for one, other in pairs)
            )
    return False


def likeness(one: Spelling, other: Spelling) -> float:
    """Zero, unless a person should look at the two."""
    matcher = SequenceMatcher(None, "".join(one.words), "".join(other.words))
    for short, full in ((one, other), (other, one)):
        has_initials = len(short.words) == len(full.words) > 1 and all(map(str.startswith, full.words, short.words))
        if has_initials or short.words == full.words[: len(short.words)] or set(short.parts) & set(full.parts):
            return matcher.ratio()
    is_close = matcher.real_quick_ratio() >= _LIKENESS and matcher.quick_ratio() >= _LIKENESS
    return matcher.ratio() if is_close and matcher.ratio() >= _LIKENESS else 0.0
