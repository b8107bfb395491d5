"""A report's figures outside it: their names, their files, and their display in a notebook."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain, count
from pathlib import Path
from typing import Any

from assess.errors import Refusal
from assess.writes.drafts import write_file

# Where a report may draw a figure several times, the places of the arguments that tell them apart.
_TELLING = {
    **dict.fromkeys(("compositions", "mse_trade_offs"), (0, 1)),
    **dict.fromkeys(("egg_mortality", "egg_fecundity", "egg_maps", "egg_structure"), (0, 1)),
    **dict.fromkeys(("variants", "yields"), (0,)),
    **dict.fromkeys(("yearly", "mse_paths"), (1,)),
}
_LONGEST_NAME = 100


def figure_names(requests: Sequence[tuple[Any, ...]], stock: str = "") -> list[str]:
    """Each one's name in the catalogue, and what it is of. They do not depend on a figure's number or language."""
    names: list[str] = []
    for kind, *arguments in requests:
        telling = (arguments[place] for place in _TELLING.get(kind, ()) if place < len(arguments))
        words = unicodedata.normalize("NFKD", " ".join(str(one) for one in (stock, kind, *telling) if one))
        name = "_".join(re.findall(r"[a-z0-9]+", words.encode("ascii", "ignore").decode().lower()))[:_LONGEST_NAME]
        names.append(next(one for one in chain([name], (f"{name}_{n}" for n in count(2))) if one not in names))
    return names


def svg_file(svg: str) -> bytes:
    """A document brings its font. Alone, a figure needs another to fall back on."""
    return re.sub(r"(font[^;\"<>]*'Open Sans')(?=[;\"])", r"\1, sans-serif", svg).encode()


class Figure:
    """It is drawn when it is first shown or saved."""

    def __init__(self, name: str, draw: Callable[[str], bytes]) -> None:
        self.name, self._draw = name, draw
        self._drawn: dict[str, bytes] = {}

    @property
    def svg(self) -> str:
        return self._as("svg").decode()

    @property
    def png(self) -> bytes:
        return self._as("png")

    def save(self, path: str | Path) -> Path:
        """As SVG or PNG, by how its name ends."""
        path = Path(path)
        if (kind := path.suffix.lower()[1:]) not in ("svg", "png"):
            raise Refusal(f"A figure cannot be saved as {path}. Give a name that ends in .svg or .png.")
        write_file(path, self._as(kind))
        return path

    def _as(self, kind: str) -> bytes:
        if kind not in self._drawn:
            self._drawn[kind] = self._draw(kind)
        return self._drawn[kind]

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Figure {self.name}>"


class Figures(Mapping[str, Figure]):
    def __init__(self, figures: Sequence[Figure]) -> None:
        self._figures = {one.name: one for one in figures}

    def __getitem__(self, name: str) -> Figure:
        if name not in self._figures:
            guess = "".join(f" Did you mean {one}?" for one in get_close_matches(str(name), self._figures, n=1))
            raise KeyError(f"This run has no figure {name}.{guess} It has: {', '.join(self._figures)}.")
        return self._figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return f"<Figures: {', '.join(self._figures)}>"
