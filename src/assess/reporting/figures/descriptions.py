"""A figure in words, for readers who cannot see it."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from assess.reporting.language.spanish import listing, plain, significant

_MOST_LINES = 3
_NEGLIGIBLE = 1e-5
_YEARS = (1800, 2300)


def description(figure: Figure) -> str:
    """Its label, if it has one. Otherwise, where each panel's lines begin, peak and end."""
    text = figure.get_label() or " ".join(filter(None, map(_panel, figure.axes)))
    text = re.sub(r"\$_\\mathrm\{(\w+)\}\$", r"\1", str(text)).replace(r"\$", "$")
    return " ".join(text.split())


def titles(figure: Figure) -> str:
    return listing(title for axis in figure.axes if (title := axis.get_title("left")))


def _panel(axis: Axes) -> str:
    title = axis.get_title("left") or axis.get_ylabel()
    across = f", según {label}" if (label := axis.get_xlabel()) else ""
    quantity = f"«{label}»" if label else "el eje horizontal"
    courses = [course for line in axis.get_lines() if (course := _course(line, quantity))]
    rest = f"; hay {len(courses)} líneas en total" * (len(courses) > _MOST_LINES)
    return f"{title}{across}: {'; '.join(courses[:_MOST_LINES])}{rest}." if courses else f"{title}{across}."


def _course(line: Line2D, across: str) -> str | None:
    points = np.array(line.get_xydata(), float)
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 3 or not (np.diff(points[:, 0]) > 0).all():
        return None

    # What is nothing beside the rest of its axis is zero.
    points[np.abs(points) < _NEGLIGIBLE * np.abs(points).max(axis=0)] = 0

    def at(place: int) -> str:
        x, y = points[place]
        is_year = _YEARS[0] < points[0, 0] < _YEARS[1] and x.is_integer()
        return f"{significant(y)} en {int(x)}" if is_year else f"{significant(y)} (cuando {across} es {plain(x)})"

    peak, label = int(points[:, 1].argmax()), str(line.get_label())
    name = "" if label.startswith("_") else f"«{label}» "
    return f"{name}va de {at(0)} a {at(-1)}" + f", con un máximo de {at(peak)}" * (0 < peak < len(points) - 1)
