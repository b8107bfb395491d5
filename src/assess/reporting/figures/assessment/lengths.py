"""Length compositions, a small panel for each year."""

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from assess.reporting.figures.style import BLUE, GREY, Canvas, literal, panels
from assess.reporting.language.spanish import number, plain

_COLUMNS = 6
_GAP = 0.12
_BARS = "#C8C8C8"


def compositions(canvas: Canvas, source: str, sex: str) -> Figure:
    """The panels are tiles of one set of axes: dozens of real axes take seconds to lay out and to render."""
    fits = canvas.tables["length_fits"].filter(source=source, sex=sex)
    years = fits.partition_by("year", maintain_order=True)
    rows = -(-len(years) // _COLUMNS)
    bins = years[0]["length_mm"].to_numpy()
    half = (bins[1] - bins[0]) / 2
    edges = np.append(bins - half, bins[-1] + half)
    tallest = float(fits.select("observed", "predicted").to_numpy().max())

    def across(lengths: np.ndarray, column: int) -> np.ndarray:
        return np.asarray(column + (1 - _GAP) * (lengths - edges[0]) / (edges[-1] - edges[0]))

    figure, (axis,) = panels(1, 1, 0.62 * rows, below=0.2)
    scale = (1 - _GAP) / tallest
    bars, curves, floors = [], [], []
    for position, year in enumerate(years):
        row, column = divmod(position, _COLUMNS)
        floor = rows - 1 - row
        heights = np.pad(np.repeat(scale * year["observed"].to_numpy(), 2), 1)
        bars.append(_corners(np.repeat(across(edges, column), 2), floor + heights))
        curves.append(_corners(across(bins, column), floor + scale * year["predicted"].to_numpy()))
        floors.append([(column, floor), (column + 1 - _GAP, floor)])
        axis.text(column + 0.02, floor + 1 - _GAP, str(year["year"][0]), size=7, va="top")
    axis.add_collection(PolyCollection(bars, facecolor=_BARS, linewidth=0))
    axis.add_collection(LineCollection(curves, color=BLUE, linewidth=0.9))
    axis.add_collection(LineCollection(floors, color=GREY, linewidth=0.4))

    lengths = np.array(
        [
            tick
            for tick in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(bins[0], bins[-1])
            if bins[1] < tick < bins[-1]
        ]
    )
    columns = range(min(_COLUMNS, len(years)))
    axis.set_xticks(
        np.concatenate([across(lengths, column) for column in columns]),
        [number(tick) for tick in lengths] * len(columns),
        size=6.5,
    )
    mark = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, tallest)[1]
    marks = [(floor + scale * share, number(share, 2)) for floor in range(rows) for share in (0, mark)]
    axis.set_yticks([height for height, _ in marks], [label for _, label in marks], size=6.5)
    axis.spines[:].set_visible(False)
    axis.set(
        xlim=(0, _COLUMNS - _GAP),
        ylim=(0, rows),
        ylabel="Proporción",
        xlabel=literal(canvas.words.length_axis),
    )
    observed, predicted = (plain(years[-1].sort(column)["length_mm"][-1]) for column in ("observed", "predicted"))
    figure.set_label(
        f"Un histograma de tallas por año, de {years[0]['year'][0]} a {years[-1]['year'][0]}, con la curva predicha "
        f"encima. En el último, la moda observada es {observed}, y la predicha, {predicted}."
    )
    return figure


def _corners(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The points of a line, less those inside a level stretch: WeasyPrint is slow on long paths."""
    steps = np.diff(y.round(2)) != 0
    return np.column_stack([x, y]).compress(np.r_[True, steps[:-1] | steps[1:], True], axis=0)
