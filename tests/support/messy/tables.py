"""One table of a sheet: its header and its rows, long or wide, with their totals."""

from dataclasses import dataclass, field
from itertools import groupby

from messy import names


@dataclass
class Grid:
    rows: list = field(default_factory=list)
    merges: list = field(default_factory=list)  # first row, first column, last row, last column

    def add(self, other):
        top = len(self.rows)
        self.merges += [(a + top, b, c + top, d) for a, b, c, d in other.merges]
        self.rows += other.rows

    @property
    def width(self):
        return max(map(len, self.rows))


@dataclass(frozen=True)
class Layout:
    down: list
    across: list
    constant: list  # dimensions of one value that have a column
    has_unit_in_header: bool
    has_country_column: bool


@dataclass(frozen=True)
class Line:
    """A row or a column, and the part of the truth that it sums."""

    labels: list
    where: dict
    is_total: bool = False


def table(style, layout, where, figure=None):
    """`figure` replaces each amount, for a blank form or a block of something else."""
    truth, down = style.truth, layout.down
    rows, columns = _lines(style, down, "row"), _lines(style, layout.across, "column")
    if not layout.across and not figure and style.habit("drops empty rows", [True, True, False]):
        rows = [row for row in rows if truth.total(where | row.where) is not None]
    constants = [(style.header(name), style.label(name, truth.levels[name][0])) for name in layout.constant]
    constants += [("País", names.COUNTRIES[truth.country])] * layout.has_country_column
    grid = _header(style, layout, [*map(style.header, down), *(header for header, _ in constants)], columns)
    top, extras = len(grid.rows), {} if layout.across else _companions(style)
    grid.rows[-1] += list(extras)
    for row in rows:
        amounts = [truth.total(where | row.where | column.where) for column in columns]
        cells = [figure(amount) if figure else style.amount(amount) for amount in amounts]
        cells += [None if figure or amounts[0] is None else make(amounts[0], row) for make in extras.values()]
        grid.rows.append([*row.labels, *(None if row.is_total else label for _, label in constants), *cells])
    if len(down) > 1 and not style.is_csv and style.has("merged labels", 0.3):
        for first, last in _runs([row[0] for row in grid.rows[top:]]):
            grid.merges.append((top + first, 0, top + last, 0))
    parts = [top + place for place, row in enumerate(rows) if not row.is_total]
    if parts and not figure and down[-1] not in ("length", "month") and style.has("footnote mark", 0.12):
        marked, column = grid.rows[parts[-1]], len(down) - 1
        marked[column] = f"{marked[column]}{style.habit('mark', ['*', ' (*)', ' (1)'])}"
    return grid


def _header(style, layout, stub, columns):
    if not layout.across:
        return Grid([[*stub, _with_unit(style, style.measure) if layout.has_unit_in_header else style.measure]])
    if len(layout.across) == 2:
        upper, lower = ([column.labels[level] for column in columns] for level in (0, 1))
    else:
        lower = [column.labels[0] for column in columns]
        # Only a header can say that bare numbers are lengths.
        if layout.across != ["length"] and not style.has("banner over header", 0.2):
            return Grid([[*stub, *lower]])
        upper = [style.header(layout.across[0])] * len(columns)
    grid = Grid([[None] * len(stub) + upper, [*stub, *lower]])
    for first, last in _runs(upper):
        grid.merges.append((0, len(stub) + first, 0, len(stub) + last))
    if not style.is_csv and style.has("merged header stub", 0.4):
        grid.rows[0][: len(stub)] = stub
        grid.merges += [(0, column, 1, column) for column in range(len(stub))]
    return grid


def _with_unit(style, header):
    unit = style.truth.unit
    words = {"t": ["t", "t", "ton", "toneladas"], "kg": ["kg", "kilos"]}
    return header if unit == "number" else f"{header} ({style.habit('unit word', words[unit])})"


def _companions(style):
    """The other columns that a long table has beside its amounts."""
    random, truth, columns = style.random, style.truth, {}
    if truth.kind == "surveys" and style.has("cv column", 0.5):
        columns["CV"] = lambda amount, row: round(random.uniform(0.1, 0.4), 2)
    if truth.kind == "discards" and style.has("retained column", 0.6):
        columns[_with_unit(style, "Captura retenida")] = lambda amount, row: style.amount(round(amount * 12, 2))
    if truth.kind == "landings" and style.has("trips column", 0.1):
        columns["N° de viajes"] = lambda amount, row: None if row.is_total else random.randint(1, 90)
    if style.has("remarks column", 0.1):
        columns["Observaciones"] = lambda amount, row: random.choice([None, None, None, "revisado", "preliminar"])
    return columns


def _runs(labels):
    place = 0
    for label, run in groupby(labels):
        count = len(list(run))
        if count > 1 and label is not None:
            yield place, place + count - 1
        place += count


def _lines(style, dimensions, axis):
    if not dimensions:
        return [Line([], {})]
    lines = _parts(style, dimensions, axis)
    if style.truth.kind == "surveys":  # Indices do not add up.
        return lines
    lines = _with_subtotals(style, dimensions, axis, lines)
    if style.has(f"total {axis}", 0.5):
        label = style.habit(f"total {axis} label", ["Total", "TOTAL", "Total general"])
        total = Line([label] + [None] * (len(dimensions) - 1), {}, is_total=True)
        return [total, *lines] if style.has(f"total {axis} first", 0.15) else [*lines, total]
    return lines


def _parts(style, dimensions, axis):
    lines = [Line([], {})]
    for name in dimensions:
        lines = [
            Line([*line.labels, style.label(name, value, is_alone=axis == "column")], line.where | {name: [value]})
            for line in lines
            for value in style.truth.levels[name]
        ]
    return lines


def _with_subtotals(style, dimensions, axis, lines):
    outer, is_nested = dimensions[0], len(dimensions) > 1

    def group_of(line):
        value = line.where[outer][0]
        if is_nested:
            return style.label(outer, value, is_alone=True)
        if outer == "month":
            return "1er semestre" if value <= 6 else "2do semestre"
        return names.GROUP_OF[value] if outer == "species" else None

    groups = [(name, list(parts)) for name, parts in groupby(lines, group_of)]
    if len(groups) < 2 or outer == "length" or not style.has(f"subtotal {axis}s", 0.35):
        return lines
    is_first = style.has(f"subtotal {axis}s first", 0.25)
    is_apart = not is_first and not is_nested and style.has(f"subtotal {axis}s at the end", 0.3)
    result, subtotals = [], []
    for name, parts in groups:
        if is_nested and (axis == "column" or style.habit("bare subtotal", [True, False])):
            labels = [parts[0].labels[0], style.habit("bare subtotal label", ["Total", "Subtotal"])]
        else:
            labels = [style.total_of(name)]
        where = {outer: list(dict.fromkeys(part.where[outer][0] for part in parts))}
        subtotals.append(Line(labels + [None] * (len(dimensions) - len(labels)), where, is_total=True))
        result += parts if is_apart else [subtotals[-1], *parts] if is_first else [*parts, subtotals[-1]]
    return result + subtotals * is_apart
