"""Sorting a country's names into species. The outcome depends on which names there are, and not on their order."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from assess.species import listed
from assess.species.aliases import Aliases
from assess.species.spellings import Words, is_short_for, likeness, spelling_of
from assess.vocabulary import key_of

Listing = tuple[int, int | None]  # a load and a year that have a name
ONE_TABLE: frozenset[Listing] = frozenset([(0, None)])


@dataclass(frozen=True)
class Name:
    text: str
    code: int | None = None
    lists: frozenset[Listing] = frozenset()


@dataclass(eq=False)
class Species:
    texts: set[str]
    codes: set[int] = field(default_factory=set)
    lists: set[Listing] = field(default_factory=set)
    listed_as: set[str] = field(default_factory=set)


@cache
def _listed_forms(country: str) -> dict[Words, str]:
    entries = listed.SPECIES.get(country, {}).items()
    return {spelling_of(one).form: name for name, others in entries for one in (name, *others)}


def listed_species(text: str, country: str = "CL") -> str | None:
    """Also `Reineta (Brama australis)`, whose parts all name one."""
    forms, spelling = _listed_forms(country), spelling_of(text)
    parts = {forms.get(tuple(sorted(part))) for part in spelling.parts}
    return forms.get(spelling.form) or (parts.pop() if len(parts) == 1 else None)


class Matching:
    """The surest evidence is taken first, and weaker evidence never joins what stronger keeps apart."""

    def __init__(self, country: str, names: Iterable[Name], aliases: Aliases) -> None:
        self._country, self._names = country, sorted(names, key=lambda name: (name.text, name.code or 0))
        same, self._different = (
            [pair[1:] for pair in pairs if pair[0] == country] for pairs in (aliases.same, aliases.different)
        )
        self._preferred = {key_of(name) for _, name in same}
        entries = listed.SPECIES.get(country, {})
        bundled = [one for name, others in entries.items() for one in (name, *others)]
        declared = [name for pair in (*same, *self._different) for name in pair]
        self._texts = sorted({*(name.text for name in self._names), *bundled, *declared})
        self._of: dict[str, Species] = {}
        for text in self._texts:
            self._of.setdefault(key_of(text), Species(set())).texts.add(text)
        for name in self._names:
            self.of(name.text).codes.update([name.code] if name.code else [])
            self.of(name.text).lists.update(name.lists)
        for text in entries:
            self.of(text).listed_as.add(text)
        for text, other in same:
            self._join(text, other)
        self._join_equal((name.code, name.text) for name in self._names)
        self._join_equal((spelling_of(text).key, text) for text in self._texts)
        self._join_equal((spelling_of(text).form, text) for text in self._texts)
        for text in self._texts:
            if (entry := listed_species(text, country)) and not self._are_apart(self.of(text), self.of(entry)):
                self._join(text, entry)
        self._join_short_names()

    def of(self, text: str) -> Species:
        return self._of[key_of(text)]

    def name_of(self, text: str) -> str:
        """Among the spellings given: one with a code, the user's, the bundled one, or else the fullest."""
        species = self.of(text)
        entry = min(species.listed_as, default=None)
        scientific = entry and key_of(listed.SPECIES[self._country][entry][0])
        given = [one for one in self._names if one.text in species.texts and key_of(one.text) != scientific]

        def rank(name: Name) -> tuple[int, ...]:
            key = key_of(name.text)
            accents = sum(not letter.isascii() for letter in name.text)
            return (
                bool(name.code),
                key in self._preferred,
                key == key_of(entry or ""),
                len(key),
                len(name.text),
                accents,
            )

        return max(given, key=rank).text if given else entry or text

    def code_of(self, text: str) -> int | None:
        """The name's own, or else its species'."""
        own = [name.code for name in self._names if name.text == text and name.code]
        return min(own or self.of(text).codes, default=None)

    def near(self, text: str) -> str | None:
        """The given name most like it, of those that may be of its species and were not joined to it."""
        own, spelling = self.of(text), spelling_of(text)
        rivals = [name.text for name in self._names if self._may_be_one(own, self.of(name.text))]
        score, best = max(((likeness(spelling, spelling_of(one)), one) for one in rivals), default=(0.0, ""))
        return best if score else None

    def _join(self, text: str, other: str) -> None:
        kept, gone = self.of(text), self.of(other)
        kept.texts |= gone.texts
        kept.codes |= gone.codes
        kept.lists |= gone.lists
        kept.listed_as |= gone.listed_as
        self._of.update({key_of(one): kept for one in gone.texts})

    def _join_equal(self, marked: Iterable[tuple[Hashable, str]]) -> None:
        first: dict[Hashable, str] = {}
        for mark, text in marked:
            if mark and not self._are_apart(self.of(first.setdefault(mark, text)), self.of(text)):
                self._join(first[mark], text)

    def _are_apart(self, one: Species, other: Species) -> bool:
        if one.codes and other.codes and not one.codes & other.codes:
            return True
        if one.listed_as and other.listed_as and one.listed_as != other.listed_as:
            return True
        return any({self.of(text), self.of(rival)} == {one, other} for text, rival in self._different)

    def _may_be_one(self, one: Species, other: Species) -> bool:
        """A table that lists two names in one year takes them for two species."""
        return one is not other and not one.lists & other.lists and not self._are_apart(one, other)

    def _join_short_names(self) -> None:
        for text, full in list(self._short_names()):
            if self._may_be_one(self.of(text), self.of(full)):
                self._join(text, full)

    def _short_names(self) -> Iterator[tuple[str, str]]:
        """Each with its full name, where it can be short for only one species."""
        by_start = defaultdict(list)
        for text in self._texts:
            by_start[key_of(text)[:3]].append(text)
        for texts in by_start.values():
            for text in texts:
                short, own = spelling_of(text), self.of(text)
                fulls = [one for one in texts if self.of(one) is not own and is_short_for(short, spelling_of(one))]
                if len({self.of(one) for one in fulls}) == 1 and not self._is_a_mixture(fulls[0]):
                    yield text, fulls[0]

    def _is_a_mixture(self, text: str) -> bool:
        """As `Sardina común / anchoveta` is."""
        forms, names = _listed_forms(self._country), spelling_of(text).alternatives
        first, *others = (forms.get(tuple(sorted(name))) for name in names)
        return any(other and other != first for other in others) and not self.of(text).codes


def are_one_species(country: str, name: str, others: Iterable[str], aliases: Aliases) -> list[str]:
    """Those of `others`, the names of one table, that are of the species of `name`."""
    others = list(others)
    matching = Matching(country, [Name(name), *(Name(one, lists=ONE_TABLE) for one in others)], aliases)
    return [one for one in others if matching.of(one) is matching.of(name)]
