"""The stock's way through a phase diagram, and the labels of its years."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from assess.reporting.figures.style import BLUE, INK

_RECENT = 5
_NAVY = "#0B3C5D"
_FADES = (0.25, 0.4, 0.6)  # of the earlier years, from the oldest
_DIRECTIONS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(12) * np.pi / 6])
_REACHES = (0, 7, 15, 25)  # points further than beside its dot


def path(axis: Axes, years: list[int], across: list[float], up: list[float], marked: int) -> None:
    """In a diagram whose limits are set. The last `marked` years have a large dot, which the caller draws."""
    recent = max(len(years) - _RECENT, 0)
    ends = np.linspace(0, recent, len(_FADES) + 1).round().astype(int)
    for start, end, alpha in zip(ends, ends[1:] + 1, _FADES, strict=False):
        axis.plot(across[start:end], up[start:end], color=BLUE, alpha=alpha, lw=0.7, marker="o", ms=2.2, mew=0)
    axis.plot(across[0], up[0], "s", color=BLUE, alpha=0.7, ms=4.5, mew=0)
    axis.plot(across[recent:], up[recent:], color=_NAVY, lw=1.4, marker="o", ms=3.2)
    _label_years(axis, years, np.column_stack([across, up]), marked)


def _label_years(axis: Axes, years: list[int], places: np.ndarray, marked: int) -> None:
    """The last five and the first, where they cover least. Then every fifth that has room beside its dot."""
    to_points, count = 72 / axis.figure.dpi, len(years)
    frame = Bbox(axis.bbox.get_points() * to_points)
    points = axis.transData.transform(places) * to_points
    recent = range(count - 1, max(count - _RECENT, 0) - 1, -1)
    way, recent_way = (np.linspace(part[:-1], part[1:], 25).reshape(-1, 2) for part in (points, points[-_RECENT:]))
    # The intervals of the marked years, and the limits that cross the diagram.
    rules = [axis.transData.transform(line.vertices) for one in axis.collections for line in one.get_paths()]
    rules += [one.get_transform().transform(one.get_xydata()) for one in axis.lines if one.get_linestyle() == "--"]
    strong = np.vstack([recent_way, *(np.linspace(rule[0], rule[-1], 60) * to_points for rule in rules)])
    placed: list[Bbox] = []
    for index in [*recent, *(one for one in range(recent[-1]) if one == 0 or years[one] % 5 == 0)]:
        is_marked, is_needed = index >= count - marked, index in recent or index == 0
        size = 8.5 if is_marked else 7 if index in recent else 6
        half, gap = np.array([1.2, 0.5]) * size, 6 if is_marked else 3
        options: list[tuple[float, Bbox, np.ndarray, int]] = []
        for reach in _REACHES if is_needed else _REACHES[:1]:
            if any(option[0] <= 0.05 * reach for option in options):
                break
            for direction in _DIRECTIONS:
                tip = points[index] + direction * (gap + reach)
                centre = tip + half * np.clip(2 * direction, -1, 1)
                box = Bbox([centre - half, centre + half])
                leader = np.linspace(points[index], tip, 8)
                # With no line to its dot, a label must be nearer to it than to any other recent one.
                is_ambiguous = not reach and box.padded(gap + 2).count_contains(np.delete(points, index, 0)[-_RECENT:])
                cost = (
                    0.05 * (box.count_contains(way) + reach)
                    + 0.5 * box.padded(1).count_contains(points)
                    + 1.5 * (box.padded(1).count_contains(strong) + bool(is_ambiguous))
                    + 20 * box.padded(5).count_contains(points[-marked:])
                    + 5 * sum(other.count_contains(leader) for other in placed)
                    + 100 * (box.padded(1).count_overlaps(placed) + 4 - frame.count_contains(box.corners()))
                )
                options.append((cost, box, leader, reach))
        cost, box, leader, reach = min(options, key=lambda option: option[0])
        if not is_needed and cost:
            continue
        placed.append(box)
        back = axis.transData.inverted()
        if reach:
            axis.plot(*back.transform(leader[[0, -1]] / to_points).T, color=INK, lw=0.35)
            strong = np.vstack([strong, leader])
        x, y = back.transform(box.get_points().mean(axis=0) / to_points)
        colour = INK if index in recent else "#555555"
        axis.text(
            x,
            y,
            str(years[index]),
            ha="center",
            va="center_baseline",
            size=size,
            c=colour,
            weight=400 + 200 * is_marked,
        )
