"""A pin's folder: its tables, and the record that shows whether they are whole."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES
from assess.source_file import SourceFile
from assess.workflow.catalogue.printed_cells import Rows, rows_of
from assess.workflow.catalogue.printed_tables import Published
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, Stock, own_file
from assess.workflow.pins.figures import ALWAYS, KEYS
from assess.workflow.pins.inputs import COLUMNS

FORMAT = 1
RECORD = "pin.json"
_LARGEST_MB = 20
_KINDS: dict[str, Mapping[str, object]] = {"inputs": COLUMNS, "figures": KEYS}
_NAME = re.compile(rf"(\d{{4}})(?:-({'|'.join(MILESTONES)}))?")
Record = dict[str, Any]


@dataclass(frozen=True)
class PinFolder:
    root: Path  # stocks/
    stock: str
    year: int | None  # None where the folder is not named as an edition
    milestone: str | None
    name: str

    @classmethod
    def of(cls, root: Path, stock: str, year: int, milestone: str) -> "PinFolder":
        return cls(root, stock, year, milestone, f"{year}-{milestone}")

    @property
    def path(self) -> Path:
        return self.root / self.stock / "pins" / self.name

    @property
    def title(self) -> str:
        return f"{self.stock} {self.year}, {self.milestone} advice" if self.year else f"{self.stock} {self.name}"

    @property
    def command(self) -> str:
        return f"assess pin --stock {self.stock} --year {self.year} --milestone {self.milestone}"

    def is_among(self, stock: str | None, year: int | None, milestone: str | None) -> bool:
        return stock in (None, self.stock) and year in (None, self.year) and milestone in (None, self.milestone)

    def typed_folders(self) -> list[Path]:
        """Of the figures that were typed from its printed report."""
        own = (one for one in _typed_folders(self.root) if one.parts[-3] == self.stock)
        return [one for one in own if _of_typed(self.root, one) == self]


def find_pins(root: Path) -> list[PinFolder]:
    """Also those that typed figures need, and misnamed folders: nothing that is meant to be checked goes unseen."""
    found = []
    for path in sorted(root.glob("[!.]*/pins/[!.]*/")):
        stock, named = path.parts[-3], _NAME.fullmatch(path.name)
        is_named = named and named[2]
        found.append(
            PinFolder.of(root, stock, int(named[1]), named[2])
            if named and is_named
            else PinFolder(root, stock, None, None, path.name)
        )
    return list(dict.fromkeys([*found, *(_of_typed(root, path) for path in _typed_folders(root))]))


def _typed_folders(root: Path) -> list[Path]:
    return [index.parent for index in sorted(root.glob("[!.]*/published/[!.]*/index.toml"))]


def _of_typed(root: Path, path: Path) -> PinFolder:
    """Such a folder is named as its edition's file is, or with the milestone."""
    key = path.parts[-3]
    if not (named := _NAME.fullmatch(path.name)):
        return PinFolder(root, key, None, None, f"../published/{path.name}")
    year, stock = int(named[1]), Stock(key, [BUNDLED_STOCKS / key, root / key])
    files = {} if named[2] else stock.edition_files(year)
    plain = (milestone for milestone, paths in files.items() if any(one.stem == path.name for one in paths))
    return PinFolder.of(root, key, year, named[2] or next(plain, next(iter(files), FIRST.name)))


@dataclass
class Pin:
    record: Record
    inputs: dict[str, Rows]
    figures: dict[str, Rows]
    damage: list[str] = field(default_factory=list)

    def files(self) -> dict[str, bytes]:
        """The record is last, so that it goes in last."""
        tables = {
            f"{kind}/{name}.csv": rows
            for kind, named in (("inputs", self.inputs), ("figures", self.figures))
            for name, rows in named.items()
        }
        record = {"format": FORMAT, **self.record, "files": {name: digest(rows) for name, rows in tables.items()}}
        texts = {name: _csv(rows) for name, rows in tables.items()} | {
            RECORD: _json(record | {"digest": digest(record)})
        }
        return {name: text.encode() for name, text in texts.items()}


def digest(content: Any) -> str:
    """Of cells and values, so that line ends, quotes and a byte-order mark do not count."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def typed_digests(typed: list[Published]) -> dict[str, str]:
    cells: dict[str, list[object]] = {}
    for cell in (cell for one in typed for cell in one.cells):
        cells.setdefault(cell.table.file, []).append([cell.row, cell.column, cell.text])
    return {name: digest(found) for name, found in cells.items()}


def _csv(rows: Rows) -> str:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


def _json(value: Any, indent: str = "") -> str:
    """A setting a line, even if it is a list."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False)
    lines = (f"{indent}  {_json(key)}: {_json(one, indent + '  ')}" for key, one in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}" + "\n" * (not indent)


def table_files(folder: Path) -> list[str]:
    """Those of a pin that are there."""
    names = (f"{kind}/{name}.csv" for kind, known in _KINDS.items() for name in known)
    return [name for name in names if (folder / name).is_file()]


def read_pin(folder: PinFolder) -> Pin:
    """An edited table is still read, so that its cells can be named. One that cannot be read is refused."""
    pin = Pin(_record(folder), {}, {})
    listed, present = pin.record["files"], table_files(folder.path)
    for name in dict.fromkeys([*listed, *(f"figures/{one}.csv" for one in ALWAYS), *present]):
        path, (kind, _, table) = folder.path / name, name.removesuffix(".csv").partition("/")
        if table not in _KINDS.get(kind, {}):
            raise Refusal(f"{folder.path / RECORD} lists {name!r}, which this assess does not know. Upgrade assess.")
        if name not in present:
            raise Refusal(f"{path} is missing.")
        rows = (pin.inputs if kind == "inputs" else pin.figures)[table] = rows_of(_text(path, folder), path)
        if len(rows) < 2:
            raise Refusal(f"{path} has no rows.")
        if digest(rows) != listed.get(name):
            pin.damage.append(f"{path} was edited or cut after it was pinned.")
    return pin


def _record(folder: PinFolder) -> Record:
    path = folder.path / RECORD
    if not path.is_file():
        raise Refusal(f"{path} is missing.")
    try:
        record: Record = json.loads(_text(path, folder))
        if record["format"] > FORMAT:
            raise Refusal(f"{path} has format {record['format']}, and this assess knows {FORMAT}. Upgrade assess.")
        is_whole = record.pop("digest") == digest(record)
    except (ValueError, LookupError, TypeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise Refusal(f"{path} was edited or cut after it was pinned.")
    if (record["year"], record["milestone"]) != (folder.year, folder.milestone):
        raise Refusal(f"{path} is of the {record['milestone']} advice for {record['year']}, and not of this edition.")
    return record


def _text(path: Path, folder: PinFolder) -> str:
    if own_file(path, folder.root / folder.stock).stat().st_size > _LARGEST_MB * 10**6:
        raise Refusal(f"{path} is over {_LARGEST_MB} MB, which no file of a pin is.")
    return SourceFile.read(path).text
