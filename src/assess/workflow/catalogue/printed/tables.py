"""A report's figures, printed or pinned: where each cell belongs in a run, and the errata known in them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress
from pathlib import Path

import polars as pl
from pydantic import Field

from assess.errors import Refusal
from assess.readers.sheets.numbers import DecimalMark
from assess.strict import Positive, Strict
from assess.workflow.catalogue.printed.cells import Rows, plain_numbers, rows_of, without_conflict
from assess.workflow.catalogue.stock import Stock, own_file
from assess.workflow.catalogue.toml_layers import Layer, read_typed_file, validate

Key = str | int | float | None
_TEXT_KEYS = (
    "strategy",
    "scenario",
    "recruitment",
    "target_species",
    "name",
    "deduction",
    "parameter",
    "series",
    "method",
    "point",
    "stratum",
    "option",
    "bound",
    "sex",
    "gear",
    "source",
    "term",
)
_WHOLE_KEYS = ("year", "position", "stage")
_LIMITS = {"_lower": -1, "_upper": 1}
_CBA_CHANGE = 0.005  # no tolerance of a user's may reach it


class Tolerance(Strict):
    """In place of one last digit."""

    absolute: float = 0.0
    relative: float = 0.0
    reason: str


class PrintedTable(Strict):
    """A CSV of printed figures, whose columns are named after those of the run's table `results`."""

    name: str
    file: str
    results: str
    keys: list[str]
    constant: dict[str, Key] = Field(default_factory=dict)  # keys that the print leaves implicit
    interval_z: dict[str, Positive] = Field(default_factory=dict)  # of the columns NAME_lower and NAME_upper
    years_late: dict[str, int] = Field(default_factory=dict)
    scale: float = 1.0  # from the printed unit to the run's
    is_log: bool = False
    tolerance: dict[str, Tolerance] = Field(default_factory=dict)  # by column
    only_for_checking: bool = False  # not used to render the report from print
    is_derived: bool = False  # the same, and it follows from the other printed tables without a fit
    is_preferred: bool = False  # though derived, a report shows it: its source had the unrounded figures

    @property
    def is_recorded(self) -> bool:
        return False


class Erratum(Strict):
    where: str
    reason: str
    # With these, it explains the difference in the printed cells that they match.
    table: str | None = None
    row: dict[str, Key] = Field(default_factory=dict)
    column: str | None = None
    discard_rate: float | None = None  # with it, only in those that this rate reproduces


class Index(Strict):
    citation: str = ""
    short_citation: str
    decimal: DecimalMark | None = None  # of typed figures that do not show it
    table: list[PrintedTable]
    errata: list[Erratum] = Field(default_factory=list)
    not_recomputed: dict[str, str] = Field(default_factory=dict)


@dataclass(frozen=True)
class Cell:
    table: PrintedTable
    row: dict[str, Key]  # as printed
    column: str
    text: str

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def last_digit(self) -> float:
        return 10.0 ** int(Decimal(self.text).as_tuple().exponent)

    @property
    def is_cba(self) -> bool:
        return self.quantity in ("cba_t", "cba_mean_t") or (self.table.results, self.quantity) == (
            "catch_options",
            "catch_t",
        )

    @property
    def allowed_gap(self) -> float:
        tolerance = self.table.tolerance.get(self.column)
        return tolerance.absolute + tolerance.relative * abs(self.value) if tolerance else self.last_digit

    def as_printed(self, value: float) -> float:
        scaled = value / self.table.scale
        return (math.log(scaled) if scaled > 0 else -math.inf) if self.table.is_log else scaled

    @property
    def quantity(self) -> str:
        """The run's column that this cell prints, or that it is a limit of."""
        return next((self.column.removesuffix(end) for end in _LIMITS if self.column.endswith(end)), self.column)

    @property
    def z(self) -> float:
        """How many standard errors from the estimate this cell lies."""
        side = _LIMITS.get(self.column.removeprefix(self.quantity), 0)
        return side * self.table.interval_z[self.quantity] if side else 0.0

    @property
    def true_row(self) -> dict[str, Key]:
        late = self.table.years_late.get(self.quantity)
        return self.table.constant | self.row | ({"year": int(self.row["year"] or 0) - late} if late else {})


@dataclass(frozen=True)
class Published:
    index: Index
    cells: list[Cell]
    derives_all: bool = False  # even the preferred tables, so that they can be checked

    def errata_for(self, cell: Cell) -> Iterator[Erratum]:
        for known in self.index.errata:
            is_in_row = known.table == cell.table.name and known.row.items() <= cell.row.items()
            if is_in_row and known.column in (None, cell.column):
                yield known

    def erratum_for(self, cell: Cell) -> Erratum | None:
        return next(self.errata_for(cell), None)

    def estimates(self) -> dict[str, pl.DataFrame]:
        """The printed figures in a run's layout: in their true year, and with errors in place of intervals."""
        tables: dict[str, dict[tuple[Key, ...], dict[str, Key]]] = {}
        limits: dict[tuple[tuple[Key, ...], str], list[Cell]] = {}
        for cell in self.cells:
            is_preferred = cell.table.is_preferred and not self.derives_all
            if cell.table.only_for_checking or (cell.table.is_derived and not is_preferred):
                continue
            identity = tuple(cell.true_row.values())
            row = tables.setdefault(cell.table.results, {}).setdefault(identity, cell.true_row)
            if not cell.z:
                row[cell.column] = cell.value * cell.table.scale
            elif cell.value > 0:  # a lower limit of zero was floored, and says nothing of the error
                known = limits.setdefault((identity, cell.quantity), [])
                known.append(cell)
                sds = [(limit.value - float(row[cell.quantity] or 0)) / limit.z for limit in known]
                row[f"{cell.quantity}_sd"] = sum(sds) / len(sds)
        return {name: pl.DataFrame(list(rows.values()), infer_schema_length=None) for name, rows in tables.items()}


def published_for(stock: Stock, year: int, milestone: str) -> Published | None:
    """Only bundled figures count as published."""
    return _read([folder / "index.toml" for folder in stock.bundled_folder("published", year, milestone)])


def published_eggs(stock: Stock) -> Published | None:
    return _read(stock.bundled_only().find("published/eggs/index.toml"))


def _read(found: list[Path]) -> Published | None:
    if not found:
        return None
    index, cells = validate(Index, [Layer.read(found[-1])]), []
    for table in index.table:
        path = found[-1].parent / table.file
        cells += cells_of(table, rows_of(path.read_text(encoding="utf-8"), path), path)
    return Published(index, cells)


def typed_figures(folder: Path) -> Published:
    """A user's, typed or pasted from a report. They are only ever checked, and no report is rendered from them."""
    path = own_file(folder / "index.toml", folder)
    without_conflict(read_typed_file(path), path)
    index, cells = validate(Index, [Layer.read(path)]), []
    for problem in _problems(index):
        raise Refusal(f"{path}: {problem}")
    for table in index.table:
        cells += _typed_cells(table, own_file(folder / table.file, folder), index.decimal)
    return Published(index, cells)


def _problems(index: Index) -> Iterator[str]:
    if not index.table:
        yield "it has no [[table]]. Add one, or remove the folder."
    for table in index.table:
        if table.scale <= 0:
            yield f"the scale of '{table.name}' must be above zero."
    for erratum in index.errata:
        if erratum.table not in (None, *(table.name for table in index.table)):
            yield f"an erratum names '{erratum.table}', which is none of its tables. Correct it."
        if erratum.discard_rate is not None:
            yield "discard_rate is only for the errata of bundled reports. Remove it."


def _typed_cells(table: PrintedTable, path: Path, mark: DecimalMark | None) -> list[Cell]:
    text = without_conflict(read_typed_file(path), path)
    try:
        header, *rows = rows_of(text, path)
    except Refusal as refusal:
        raise Refusal(f"{refusal} Name each column, separate them with ; and type - for a missing figure.") from refusal
    numeric = [name not in _TEXT_KEYS for name in header]
    plain = plain_numbers((cell for row in rows for cell in compress(row, numeric)), mark, path)
    rows = [[plain[cell] if is_number else cell for cell, is_number in zip(row, numeric, strict=True)] for row in rows]
    if not (cells := cells_of(table, [header, *rows], path)):
        raise Refusal(f"{path} has no figure to compare. Type them under its header, or remove its [[table]].")
    for cell in cells:
        if cell.column in _TEXT_KEYS:
            raise Refusal(f"{path}: {cell.column} holds no figures. Add it to the keys of '{table.name}'.")
        if cell.quantity != cell.column and cell.quantity not in table.interval_z:
            raise Refusal(f"{path}: {cell.column} needs interval_z.{cell.quantity}, such as 1.96. Set it.")
        if cell.is_cba and cell.column in table.tolerance and 0 < _CBA_CHANGE * cell.value <= cell.allowed_gap:
            raise Refusal(
                f"{path}: the tolerance of {cell.column} would let {cell.text} be {100 * _CBA_CHANGE:g} % off, and "
                "a CBA's may not. Remove it, and give the reason for the difference as an erratum."
            )
    return cells


def cells_of(table: PrintedTable, rows: Rows, path: Path) -> list[Cell]:
    """They stay text: the digits printed set each cell's tolerance."""
    header, cells = rows[0], []
    for absent in (key for key in table.keys if key not in header):
        raise Refusal(f"{path} has no column {absent}, which is a key of '{table.name}'. Name it in the first line.")
    for values in rows[1:]:
        row = dict(zip(header, values, strict=True))
        keys = {key: _key(key, row[key], path) for key in table.keys}
        cells += [Cell(table, keys, column, text) for column, text in row.items() if column not in keys and text]
    return cells


def _key(name: str, text: str, path: Path) -> Key:
    if not text or name in _TEXT_KEYS:
        return text or None
    try:
        return int(text) if name in _WHOLE_KEYS else float(text)
    except ValueError as error:
        raise Refusal(f"{path}: {text[:60]!r} is no {name}. Correct it.") from error
