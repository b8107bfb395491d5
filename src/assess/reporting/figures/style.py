"""What all figures share: their look, their axes, and their way into SVG."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import matplotlib as mpl
import polars as pl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import Formatter, MaxNLocator

from assess.reporting.figures.descriptions import description
from assess.reporting.figures.svg import light_svg
from assess.reporting.language.spanish import fixed
from assess.reporting.language.words import Words

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, PALE_BLUE = "#222222", "#777777", "#CFE3F1"
LINES = [(BLUE, "-"), (VERMILION, "--"), (GREEN, "-."), (PURPLE, ":"), (ORANGE, "-"), (SKY, "--")]
PAGE_WIDTH_INCHES = 6.6
_PNG_DPI = 200
_TEXT_LINE = 0.25  # inches for a title, or for a row of tick labels
_DIGIT, _POINT, _TICK_MARK = 0.064, 0.03, 0.11  # inches
BD_MSY, F_MSY = r"BD$_\mathrm{RMS}$", r"F$_\mathrm{RMS}$"

_STYLE: dict[Any, Any] = {
    "font.family": "Open Sans",
    "font.size": 8,
    "mathtext.fontset": "custom",
    "mathtext.rm": "Open Sans",
    "mathtext.it": "Open Sans",
    "mathtext.bf": "Open Sans",
    "mathtext.cal": "Open Sans",
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "assess",
}


@dataclass(frozen=True)
class Canvas:
    """What a figure may draw from."""

    tables: Mapping[str, pl.DataFrame]
    manifest: Mapping[str, Any]
    words: Words
    fonts: Path

    @property
    def advice(self) -> Mapping[str, Any]:
        return dict(self.manifest["settings"]["advice"])

    def reference_point(self, name: str) -> float:
        return float(self.tables["reference_points"].filter(name=name)["value"].item())

    def svg(self, draw: Callable[..., Figure], *arguments: Any) -> str:
        _register_fonts(self.fonts)
        with mpl.rc_context(_STYLE):
            figure = _with_room_for_ticks(draw(self, *arguments))
            return light_svg(figure).replace("</svg>", f"<desc>{escape(description(figure))}</desc></svg>")

    def png(self, draw: Callable[..., Figure], *arguments: Any) -> bytes:
        _register_fonts(self.fonts)
        content = io.BytesIO()
        with mpl.rc_context(_STYLE):
            figure = _with_room_for_ticks(draw(self, *arguments))
            figure.savefig(content, format="png", dpi=_PNG_DPI, metadata={"Software": None})
        return content.getvalue()


@cache
def _register_fonts(folder: Path) -> None:
    for font in sorted(folder.glob("*.ttf")):
        fontManager.addfont(font)


class _SpanishTicks(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        """All with the fewest decimals that show each one exactly."""
        noise = 1e-9 * max(map(abs, values), default=0)
        exact = (digits for digits in range(20) if all(abs(round(one, digits) - one) <= noise for one in values))
        decimals = next(exact, 2)
        return [fixed(value, decimals) for value in values]


def _with_room_for_ticks(figure: Figure) -> Figure:
    """The margins suit thousands of tonnes. Longer numbers take their room from the plot, or come fewer."""
    for axis in figure.axes:
        box = axis.get_position()
        needed = _tick_inches(axis.yaxis) + _TICK_MARK + 0.2 * bool(axis.get_ylabel())
        beside = [other.get_position() for other in figure.axes if other is not axis]
        edge = max((one.x1 for one in beside if one.x1 <= box.x0 and one.y0 < box.y1 and box.y0 < one.y1), default=0)
        start = edge + needed / PAGE_WIDTH_INCHES
        if isinstance(axis.yaxis.get_major_formatter(), _SpanishTicks) and box.x0 < start < box.x1:
            axis.set_position((start, box.y0, box.x1 - start, box.height))
        if isinstance(axis.xaxis.get_major_formatter(), _SpanishTicks):
            most = int(axis.get_position().width * PAGE_WIDTH_INCHES / (_tick_inches(axis.xaxis) + _TICK_MARK))
            if isinstance(locator := axis.xaxis.get_major_locator(), MaxNLocator) and most < len(locator()) - 2:
                locator.set_params(nbins=max(most, 1))
    return figure


def _tick_inches(scale: Axis) -> float:
    low, high = sorted(scale.get_view_interval())
    labels = _SpanishTicks().format_ticks([tick for tick in scale.get_major_locator()() if low <= tick <= high])
    return max((sum(_POINT if one in ".," else _DIGIT for one in label) for label in labels), default=0)


def panels(
    count: int, columns: int, height: float, below: float = 0.0, left: float = 0.55, right: float = 0.15
) -> tuple[Figure, list[Axes]]:
    """Axes with whole numbers along the bottom and Spanish ones up the side.

    Sizes are inches: the `height` of each, and the room `below` the last row's ticks for a label or a legend.
    The margins are fixed because matplotlib's layout engines double the time that a figure takes.
    """
    columns = min(columns, count)
    rows = -(-count // columns)
    total = rows * (height + 2 * _TEXT_LINE) + below
    width = (PAGE_WIDTH_INCHES - right) / columns - left
    figure = Figure(figsize=(PAGE_WIDTH_INCHES, total))
    axes = []
    for row, column in (divmod(position, columns) for position in range(count)):
        x, y = left + column * (width + left), total - (row + 1) * (height + 2 * _TEXT_LINE) + _TEXT_LINE
        axes.append(figure.add_axes((x / PAGE_WIDTH_INCHES, y / total, width / PAGE_WIDTH_INCHES, height / total)))
    for axis in axes:
        axis.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
        axis.xaxis.set_major_formatter("{x:.0f}")
        axis.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axis.yaxis.set_major_formatter(_SpanishTicks())
    return figure, axes


def spanish_x_ticks(axis: Axes, most: int = 7) -> None:
    axis.xaxis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    axis.xaxis.set_major_formatter(_SpanishTicks())


def literal(text: str) -> str:
    """Text from a stock's files, which matplotlib must not read as mathematics."""
    return "".join(one for one in text if one >= " " or one == "\n").replace("$", r"\$")


def band(axis: Axes, rows: pl.DataFrame, column: str, label: str | None = None) -> None:
    """A yearly estimate, with its interval where it has one."""
    if f"{column}_lower" in rows.columns and rows[f"{column}_lower"].count():
        axis.fill_between(rows["year"], rows[f"{column}_lower"], rows[f"{column}_upper"], color=PALE_BLUE, lw=0)
    axis.plot(rows["year"], rows[column], color=BLUE, label=label)


def level(axis: Axes, height: float, label: str, colour: str = GREEN, style: str = "--") -> None:
    axis.axhline(height, color=colour, ls=style, lw=1, label=label)


def legend_below(figure: Figure, *axes: Axes) -> None:
    entries = {label: handle for axis in axes for handle, label in zip(*axis.get_legend_handles_labels(), strict=True)}
    figure.legend(
        list(entries.values()), list(entries), loc="lower center", ncols=3 if sum(map(len, entries)) > 80 else 6
    )
