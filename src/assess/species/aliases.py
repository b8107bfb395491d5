"""What a working folder says of its species' names."""

import json
from dataclasses import dataclass

FILE = "species.toml"
Pair = tuple[str, str, str]  # a country, and two names


@dataclass(frozen=True)
class Aliases:
    same: tuple[Pair, ...] = ()
    different: tuple[Pair, ...] = ()

    @property
    def names(self) -> set[str]:
        return {name for _, *names in (*self.same, *self.different) for name in names}

    def line(self, verdict: str, country: str, name: str, other: str) -> str:
        """One that can be added to the file. TOML takes a key once, so a name that has a line goes second."""
        if any((country, name) == pair[:2] for pair in getattr(self, verdict)):
            name, other = other, name
        key, value = (json.dumps(text, ensure_ascii=False) for text in (name, other))
        return f"{'' if country == 'CL' else f'{country}.'}{verdict}.{key} = {value}"
