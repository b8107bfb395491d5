"""A pin's folder: its tables, and the record that shows whether they are whole."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES
from assess.source_file import SourceFile
from assess.workflow.catalogue.printed.cells import Rows, rows_of, without_conflict
from assess.workflow.catalogue.printed.tables import Published
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, Stock, own_file
from assess.workflow.pins.figures import ALWAYS, KEYS
from assess.workflow.pins.inputs import COLUMNS

FORMAT = 1
RECORD = "pin.json"
LIST = "pinned.txt"  # beside a stock's pins, so that one that is deleted is missed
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
    kind: str = "pins"

    @classmethod
    def of(cls, root: Path, stock: str, year: int, milestone: str) -> "PinFolder":
        return cls(root, stock, year, milestone, f"{year}-{milestone}")

    @property
    def path(self) -> Path:
        return self.root / self.stock / self.kind / self.name

    @property
    def title(self) -> str:
        if not self.year:
            return f"{self.stock}, {self.kind}/{self.name}"
        return f"{self.stock} {self.year}, {self.milestone} advice"

    @property
    def list_path(self) -> Path:
        return self.path.with_name(LIST)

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
    """Also those that are listed or that typed figures need, and misnamed folders: none goes unseen."""
    found = []
    listed = (path.with_name(name) for path in root.glob(f"[!.]*/pins/{LIST}") for name in listed_pins(path))
    for path in sorted({*root.glob("[!.]*/pins/[!.]*/"), *listed}):
        stock, named = path.parts[-3], _NAME.fullmatch(path.name)
        is_named = named and named[2]
        found.append(
            PinFolder.of(root, stock, int(named[1]), named[2])
            if named and is_named
            else PinFolder(root, stock, None, None, path.name)
        )
    return list(dict.fromkeys([*found, *(_of_typed(root, path) for path in _typed_folders(root))]))


def listed_pins(path: Path) -> list[str]:
    """Other lines are passed over, so both sides of a merge count."""
    words = SourceFile.read(own_file(path, path.parent)).text.split() if path.is_file() else []
    return [word for word in words if (named := _NAME.fullmatch(word)) and named[2]]


def pin_list(folder: PinFolder) -> bytes:
    """With `folder`, and with its stock's other pins."""
    present = (
        one.name for one in find_pins(folder.root) if one.stock == folder.stock and one.year and one.path.is_dir()
    )
    return "".join(f"{name}\n" for name in sorted({folder.name, *present, *listed_pins(folder.list_path)})).encode()


def own_editions(root: Path) -> list[PinFolder]:
    """Where the pin of each edition that has a file under `root` would be."""
    found = []
    for path in sorted(root.glob("[!._]*/editions/*.toml")):
        if named := _NAME.fullmatch(path.stem):
            key, year = path.parts[-3], int(named[1])
            with suppress(Refusal):  # a draft that cannot be read does not stop the pins
                files = Stock(key, [BUNDLED_STOCKS / key, root / key]).edition_files(year)
                found += [PinFolder.of(root, key, year, one) for one, paths in files.items() if path in paths]
    return list(dict.fromkeys(found))


def _typed_folders(root: Path) -> list[Path]:
    return [index.parent for index in sorted(root.glob("[!.]*/published/[!.]*/index.toml"))]


def _of_typed(root: Path, path: Path) -> PinFolder:
    """Such a folder is named as its edition's file is, or with the milestone."""
    key = path.parts[-3]
    if not (named := _NAME.fullmatch(path.name)):
        return PinFolder(root, key, None, None, path.name, "published")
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


class UnreadablePin(Refusal):
    def __init__(self, faults: list[str]) -> None:
        super().__init__(" ".join(faults))
        self.faults = faults


def read_pin(folder: PinFolder) -> Pin:
    """An edited table is still read, so that its cells can be named. Any worse is refused, with every file's fault."""
    pin, present = Pin({}, {}, {}), table_files(folder.path)
    try:
        pin.record = read_record(folder)
    except Refusal as refusal:
        pin.damage.append(str(refusal))
    listed, is_readable = pin.record.get("files", {}), bool(pin.record)
    for name in dict.fromkeys([*listed, *(f"figures/{one}.csv" for one in ALWAYS), *present]):
        path, (kind, _, table) = folder.path / name, name.removesuffix(".csv").partition("/")
        if table not in _KINDS.get(kind, {}):
            raise Refusal(f"{folder.path / RECORD} lists {name!r}, which this assess does not know. Upgrade assess.")
        try:
            rows = (pin.inputs if kind == "inputs" else pin.figures)[table] = _table(path, folder)
        except Refusal as refusal:
            pin.damage.append(str(refusal))
            is_readable = False
        else:
            if pin.record and digest(rows) != listed.get(name):
                pin.damage.append(f"{path} was edited or cut after it was pinned.")
    if not is_readable:
        raise UnreadablePin(pin.damage)
    return pin


def _table(path: Path, folder: PinFolder) -> Rows:
    if len(rows := rows_of(_text(path, folder), path)) < 2:
        raise Refusal(f"{path} has no rows.")
    return rows


def read_record(folder: PinFolder) -> Record:
    path = folder.path / RECORD
    text = _text(path, folder)
    try:
        record: Record = json.loads(text)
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
    if not path.is_file():
        raise Refusal(f"{path} is missing.")
    if own_file(path, folder.root / folder.stock).stat().st_size > _LARGEST_MB * 10**6:
        raise Refusal(f"{path} is over {_LARGEST_MB} MB, which no file of a pin is.")
    return without_conflict(SourceFile.read(path).text, path)
