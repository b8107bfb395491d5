"""A report's printed tables: where each cell belongs in a run, and the errata known in them."""

import math
from dataclasses import dataclass
from pathlib import Path

import polars as pl
from pydantic import Field

from assess.strict import Positive, Strict
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.toml_layers import Layer, validate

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
)
_WHOLE_KEYS = ("year", "position", "stage")
_LIMITS = {"_lower": -1, "_upper": 1}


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


class Erratum(Strict):
    where: str
    reason: str
    # With these, it explains the difference in the printed cells that they match.
    table: str | None = None
    row: dict[str, Key] = Field(default_factory=dict)
    column: str | None = None
    discard_rate: float | None = None  # with it, only in those that this rate reproduces


class _Index(Strict):
    citation: str
    short_citation: str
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
        return 10.0 ** -len(self.text.partition(".")[2])

    @property
    def allowed_gap(self) -> float:
        tolerance = self.table.tolerance.get(self.column)
        return tolerance.absolute + tolerance.relative * abs(self.value) if tolerance else self.last_digit

    def as_printed(self, value: float) -> float:
        scaled = value / self.table.scale
        return math.log(scaled) if self.table.is_log else scaled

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
    index: _Index
    cells: list[Cell]
    derives_all: bool = False  # even the preferred tables, so that they can be checked

    def erratum_for(self, cell: Cell) -> Erratum | None:
        for known in self.index.errata:
            is_in_row = known.table == cell.table.name and known.row.items() <= cell.row.items()
            if is_in_row and known.column in (None, cell.column):
                return known
        return None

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
    index = validate(_Index, [Layer.read(found[-1])])
    return Published(index, [cell for table in index.table for cell in _cells(table, found[-1].parent)])


def _cells(table: PrintedTable, folder: Path) -> list[Cell]:
    # Read as text: the digits printed set each cell's tolerance.
    printed = pl.read_csv(folder / table.file, infer_schema=False)
    printed = printed.cast(
        {key: pl.Int64 if key in _WHOLE_KEYS else pl.Float64 for key in table.keys if key not in _TEXT_KEYS}
    )
    return [
        Cell(table, {key: row[key] for key in table.keys}, column, text)
        for row in printed.iter_rows(named=True)
        for column, text in row.items()
        if column not in table.keys and text is not None
    ]
