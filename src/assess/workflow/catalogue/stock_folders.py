"""Finding stocks: the bundled folders, the working folder's on top of them, and the files misplaced there."""

import logging
import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from assess.errors import Refusal
from assess.milestone import MILESTONES
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, DEFINITION, Stock

_SETTINGS_FILES = re.compile(
    rf"(stock|sources|mse|checklists/\d{{4}}|editions/\d{{4}}(-({'|'.join(MILESTONES)}))?)\.toml"
)
_TYPED_FIGURES = re.compile(rf"published/\d{{4}}(-({'|'.join(MILESTONES)}))?/index\.toml")
_MISNAMED = re.compile(r"(?i)(.+?)\.(toml|md|markdown)(\.(txt|rtf|docx?|md|toml))?")
_KINDS_BY_STEM = {"background": "md", "discussion": "md", "stock": "toml", "mse": "toml", "sources": "toml"}
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Catalogue:
    own_stocks: Path
    _checked: set[str] = field(default_factory=set, compare=False)  # so that each warning is given once

    @property
    def keys(self) -> list[str]:
        """A folder that starts with an underscore only holds what several stocks inherit."""
        files = (file for root in (BUNDLED_STOCKS, self.own_stocks) for file in root.glob(f"*/{DEFINITION}"))
        return sorted({file.parent.name for file in files if not file.parent.name.startswith("_")})

    def stock(self, key: str) -> Stock:
        self._warn_of_misnamed_files(key)
        if key not in (keys := self.keys):
            close = get_close_matches(key, keys, n=1)
            guess = f" Did you mean {close[0]}?" if close else ""
            raise Refusal(f"There is no stock '{key}'.{guess} The stocks are: {', '.join(keys)}.")
        self._check_nothing_misplaced(keys)
        stock = Stock(key, self._lineage(key, []))
        for folder in stock.folders:
            self._warn_of_misnamed_files(folder.name)
        return stock

    def bundled_stock(self, key: str) -> Stock:
        return Stock(key, self._lineage(key, [])).bundled_only()

    def _warn_of_misnamed_files(self, key: str) -> None:
        """Notepad adds .txt to a name, and Windows then hides it."""
        if key in self._checked or not re.fullmatch(r"[\w-]+", key):
            return
        self._checked.add(key)
        for path in sorted((self.own_stocks / key).rglob("[!.~]*")):
            if (meant := _meant_name(path.name)) and not (
                path.with_name(meant).exists() and path.samefile(path.with_name(meant))
            ):
                _log.warning(f"{path} is not read, because of how its name ends. Rename it to {meant}.")

    def _check_nothing_misplaced(self, keys: list[str]) -> None:
        """Settings in a file that is never read would be ignored without a word."""
        for path in sorted(self.own_stocks.rglob("*.toml")):
            folder, _, inside = path.relative_to(self.own_stocks).as_posix().partition("/")
            is_known = folder in keys or self._without_parent(folder).find(DEFINITION)
            is_bundled = path.is_relative_to(BUNDLED_STOCKS)
            if (
                not (is_known and (_SETTINGS_FILES.fullmatch(inside) or _TYPED_FIGURES.fullmatch(inside)))
                and not is_bundled
                and not path.name.startswith(".")
            ):
                if not is_known and (self.own_stocks / folder / "pins").is_dir():
                    raise Refusal(f"{self.own_stocks / folder / DEFINITION} is missing. Restore it.")
                if re.fullmatch(r"published/[^/]+/index\.toml", inside) and is_known:
                    raise Refusal(f"{path.parent} is not named as an edition, as 2024 or 2024-revised is. Rename it.")
                raise Refusal(
                    f"{path} would never be read. Settings go in stocks/STOCK/{DEFINITION} or in "
                    f"stocks/STOCK/editions/YEAR.toml, where STOCK is one of: {', '.join(keys)}. Move or rename it."
                )

    def _lineage(self, key: str, heirs: list[str]) -> list[Path]:
        own = self._without_parent(key)
        naming = [layer for layer in own.definition_layers() if "inherits" in layer.values]
        if not naming:
            return own.folders
        parent = str(naming[-1].values["inherits"])
        is_shared = re.fullmatch(r"_[\w-]+", parent) and self._without_parent(parent).find(DEFINITION)
        if not is_shared or parent in (key, *heirs):
            raise Refusal(
                f"{naming[-1].origin}: inherits is '{parent}', but it must name another folder of stocks/ that "
                f"starts with an underscore and holds a {DEFINITION}."
            )
        return self._lineage(parent, [key, *heirs]) + own.folders

    def _without_parent(self, key: str) -> Stock:
        return Stock(key, [BUNDLED_STOCKS / key, self.own_stocks / key])


def _meant_name(name: str) -> str | None:
    stem, _, ending = name.partition(".")
    if found := _MISNAMED.fullmatch(name):
        meant = f"{found[1]}.{found[2].lower().replace('markdown', 'md')}"
    elif ending.lower() in ("", "txt") and stem in _KINDS_BY_STEM:
        meant = f"{stem}.{_KINDS_BY_STEM[stem]}"
    else:
        return None
    return meant if meant != name else None
