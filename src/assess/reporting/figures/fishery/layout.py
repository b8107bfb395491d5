"""What the fishery's figures share."""

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.style import BLUE, literal, panels
from assess.reporting.language.spanish import percent

_MOST_BARS = 5
_LONGEST_NAME = 24


def wide_over(count: int, height: float, below: float = 0.0) -> tuple[Figure, Axes, list[Axes]]:
    """One panel across the page, over a row of `count`."""
    columns = max(count, 1)
    figure, axes = panels(columns + count, columns, height, below=below, left=0.65)
    first, last = axes[0].get_position(), axes[columns - 1].get_position()
    axes[0].set_position((first.x0, first.y0, last.x1 - first.x0, first.height))
    for spare in axes[1:columns]:
        spare.remove()
    return figure, axes[0], axes[columns:]


def by_month(axis: Axes) -> None:
    axis.set_xticks(range(1, 13), list("EFMAMJJASOND"))
    axis.set_xlim(0.4, 12.6)


def largest_shares(axis: Axes, names: pl.Series, shares: pl.Series) -> None:
    """Bars with their names beside them. They come sorted."""
    shown = shares.head(_MOST_BARS)
    axis.barh(range(len(shown)), shown, color=BLUE, height=0.7)
    for place, (name, share) in enumerate(zip(names.fill_null("Sin dato"), shown, strict=False)):
        short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        amount = percent(share) if share >= 0.005 else f"< {percent(0.01)}"
        axis.annotate(f"{literal(short)}, {amount}", (share, place), (3, 0), textcoords="offset points", va="center")
    axis.set(xlim=(0, 2.6 * shown[0]), ylim=(_MOST_BARS - 0.5, -0.5), xticks=[], yticks=[])
    axis.spines["bottom"].set_visible(False)
