"""Length compositions, a small panel for each year."""

import numpy as np
import polars as pl
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from assess.reporting.figures.style import BLUE, GREY, VERMILION, Canvas, literal, panels
from assess.reporting.language.spanish import fixed, plain

_MOST_COLUMNS, _FEWEST_COLUMNS = 9, 4
_ROW_INCHES, _GRID_INCHES = 0.99, 6.0
_GAP = 0.1  # between columns, as a share of one
_TALLEST = 0.8  # of a row: the year goes above
_UNSEEN = 0.01  # of the tallest bar
_BREAK = (np.nan, np.nan)
_BARS = "#C8C8C8"


def compositions(canvas: Canvas, source: str, sex: str) -> Figure:
    """The panels are tiles of one set of axes: dozens of real axes take seconds to lay out and to render."""
    fits = canvas.tables["length_fits"].filter(source=source, sex=sex)
    tallest = float(fits.select("observed", "predicted").to_numpy().max())
    half = np.diff(fits["length_mm"].unique().sort())[0] / 2
    # The empty ends would take the width that the modes need.
    seen = pl.col("length_mm").filter(pl.max_horizontal("observed", "predicted") > _UNSEEN * tallest)
    fits = fits.filter(pl.col("length_mm").is_between(seen.min() - 3 * half, seen.max() + 3 * half))
    years = fits.partition_by("year", maintain_order=True)
    rows = -(-len(years) // _MOST_COLUMNS)
    columns = max(-(-len(years) // rows), _FEWEST_COLUMNS)
    bins = years[0]["length_mm"].to_numpy()
    edges = np.append(bins - half, bins[-1] + half)

    def across(lengths: np.ndarray, column: int) -> np.ndarray:
        return np.asarray(column + (1 - _GAP) * (lengths - edges[0]) / (edges[-1] - edges[0]))

    mature = _maturity(canvas, sex, edges)
    ticks = np.array(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(bins[0], bins[-1]))
    ticks = ticks[(across(ticks, 0) > 0.05) & (across(ticks, 0) < 0.95 - _GAP)]
    if len(ticks) > 1:
        label_inches = 0.052 * max(len(plain(tick)) for tick in ticks) + 0.04
        ticks = ticks[:: int(np.ceil(label_inches * columns / _GRID_INCHES / np.diff(across(ticks, 0))[0]))]
    figure, (axis,) = panels(1, 1, _ROW_INCHES * rows, below=0.15, right=0.05)
    # No title needs the room above.
    box = axis.get_position()
    axis.set_position((box.x0, box.y0, box.width, 0.995 - box.y0))
    scale = _TALLEST / tallest
    bars, curves, floors, maturities = [], [], [], []
    for position, year in enumerate(years):
        row, column = divmod(position, columns)
        floor = rows - 1 - row
        heights = np.pad(np.repeat(scale * year["observed"].to_numpy(), 2), 1)
        bars.append(_corners(np.repeat(across(edges, column), 2), floor + heights))
        curves.append(_corners(across(bins, column), floor + scale * year["predicted"].to_numpy()))
        floors += [(column, floor), (column + 1 - _GAP, floor), _BREAK]
        maturities += [point for x in across(mature, column) for point in ((x, floor), (x, floor + _TALLEST), _BREAK)]
        axis.text(column, floor + _TALLEST + 0.02, str(year["year"][0]), size=7)
        if position + columns >= len(years):
            for x, tick in zip(across(ticks, column), ticks, strict=True):
                floors += [(x, floor), (x, floor - 0.03), _BREAK]
                axis.text(x, floor - 0.05, plain(tick), size=6.5, ha="center", va="top")
    axis.add_collection(PolyCollection(bars, facecolor=_BARS, linewidth=0))
    axis.add_collection(LineCollection(curves, color=BLUE, linewidth=0.9))
    axis.plot(*np.transpose(floors), color=GREY, lw=0.4, clip_on=False)
    if maturities:
        axis.plot(*np.transpose(maturities), color=VERMILION, lw=0.6, ls=":", label="Talla de madurez")
        figure.legend(loc="lower right", fontsize=7, borderaxespad=0.2)

    mark = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, tallest)[1]
    marks = [(floor + scale * share, fixed(share, 2)) for floor in range(rows) for share in (0, mark)]
    axis.set_yticks([height for height, _ in marks], [label for _, label in marks], size=6.5)
    axis.spines[:].set_visible(False)
    axis.set(xlim=(-0.03, columns - _GAP), ylim=(0, rows), xticks=[], ylabel="Proporción")
    axis.set_xlabel(literal(canvas.words.length_axis), labelpad=15)
    observed, predicted = (plain(years[-1].sort(column)["length_mm"][-1]) for column in ("observed", "predicted"))
    figure.set_label(
        f"Un histograma de tallas por año, de {years[0]['year'][0]} a {years[-1]['year'][0]}, con la curva predicha "
        f"encima. En el último, la moda observada es {observed}, y la predicha, {predicted}."
    )
    return figure


def _maturity(canvas: Canvas, sex: str, edges: np.ndarray) -> np.ndarray:
    """The first length at which half are mature, if the panels have it."""
    if "biology" not in canvas.tables:
        return np.array([])
    first = canvas.tables["biology"].filter(pl.col("maturity") >= 0.5, sex=sex)["length_mm"].sort().head(1)
    return first.filter(first.is_between(edges[0], edges[-1])).to_numpy()


def _corners(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The points of a line, less those inside a level stretch: WeasyPrint is slow on long paths."""
    steps = np.diff(y.round(2)) != 0
    return np.column_stack([x, y]).compress(np.r_[True, steps[:-1] | steps[1:], True], axis=0)
