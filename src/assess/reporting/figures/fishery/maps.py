"""Where the unit is, where its fleet fishes, and how much."""

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from assess.reporting.figures.fishery.coast import SOUTHERN_CONE, Bounds, draw_land, name_ports, shore
from assess.reporting.figures.style import BLUE, PAGE_WIDTH_INCHES, PALE_BLUE, VERMILION, Canvas, panels
from assess.reporting.language.spanish import number, year_list

_HEIGHT, _WIDTH, _BELOW = 1.8, 1.65, 0.25  # inches


def grounds_and_effort(canvas: Canvas) -> Figure:
    cells, effort = canvas.tables.get("fishery_grounds"), canvas.tables.get("fishery_effort")
    limits = sorted(canvas.words.settings.latitudes or ())
    has_map, said = cells is not None or bool(limits), []
    figure, axes = panels(2, 2, _HEIGHT if has_map else 0.9, left=0.65)

    def placed(left: float, bottom: float, width: float, height: float) -> tuple[float, float, float, float]:
        total = figure.get_figheight()
        return left / PAGE_WIDTH_INCHES, bottom / total, width / PAGE_WIDTH_INCHES, height / total

    if effort is None:
        for axis in axes:
            axis.remove()
    else:
        for row, (axis, column, title) in enumerate(zip(axes, ("vessels", "trips"), ("Naves", "Viajes"), strict=True)):
            axis.bar(effort["year"], effort[column], color=BLUE)
            axis.set(title=f"{title} con bitácora", xlim=(effort["year"][0] - 1, effort["year"][-1] + 1))
            axis.locator_params(nbins=4, integer=True)
            if has_map:
                axis.set_position(placed(4.75, _BELOW + (1 - row) * 1.15, 1.7, 0.65))
        said.append(f"Barras con las naves y los viajes de {year_list(effort['year'])}.")
    if has_map:
        left = 1.5 if effort is None else 0.02
        locator = figure.add_axes(placed(left, _BELOW, 1.05, _HEIGHT))
        detail = figure.add_axes(placed(left + 1.6, _BELOW, _WIDTH, _HEIGHT))
        _map(locator, detail, cells, limits, canvas.manifest["identity"].get("country") != "AR")
        if cells is not None:
            _grounds(detail, figure.add_axes(placed(left + 1.68 + _WIDTH, _BELOW + 0.3, 0.08, _HEIGHT - 0.6)), cells)
        south, north = detail.get_ylim()
        said.insert(0, f"{detail.get_title('left')}: mapa entre {number(-north)}° y {number(-south)}° de latitud sur.")
    figure.set_label(" ".join(said))
    return figure


def _map(locator: Axes, detail: Axes, cells: pl.DataFrame | None, limits: list[float], faces_west: bool) -> None:
    longitudes, latitudes = ([], []) if cells is None else (list(cells["longitude"]), list(cells["latitude"]))
    coast = list(shore(limits[0], limits[1], faces_west)) if limits else []
    west, south, east, north = bounds = _framed([*longitudes, *coast], [*latitudes, *limits])
    if limits:
        sea = (west, coast[1]) if faces_west else (coast[0], east)
        detail.fill_between(sea, limits[0], limits[1], color=PALE_BLUE, lw=0)
        detail.hlines(limits, *sea, color=BLUE, lw=0.8, ls="--", zorder=1)
    draw_land(detail, bounds)
    name_ports(detail, bounds)
    detail.set_title("Unidad" if cells is None else "Viajes por celda")
    draw_land(locator, SOUTHERN_CONE)
    locator.add_artist(Rectangle((west, south), east - west, north - south, fill=False, ec=VERMILION, zorder=3))
    locator.set(title="Ubicación", xticks=[], yticks=[])


def _framed(longitudes: list[float], latitudes: list[float]) -> Bounds:
    """Around the points, with a margin, in the panel's shape."""
    x, y = ((min(one) + max(one)) / 2 for one in (longitudes, latitudes))
    shape = _WIDTH / _HEIGHT / float(np.cos(np.radians(y)))
    half = 0.58 * max(max(latitudes) - min(latitudes), (max(longitudes) - min(longitudes)) / shape) + 0.15
    return x - half * shape, y - half, x + half * shape, y + half


def _grounds(axis: Axes, key: Axes, cells: pl.DataFrame) -> None:
    size = cells["cell_degrees"][0]
    columns, rows = (
        np.rint((cells[name] - min(cells[name])).to_numpy() / size).astype(int) for name in ("longitude", "latitude")
    )
    grid = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    grid[rows, columns] = cells["trips"]
    steps = [lead * 10**power for power in range(8) for lead in (1, 3)][1:]
    steps = steps[: 1 + max(2, sum(step <= max(cells["trips"]) for step in steps))]
    colours = ListedColormap(colormaps["YlOrRd"](np.linspace(0.2, 1, len(steps) - 1)))
    x = min(cells["longitude"]) + size * (np.arange(grid.shape[1] + 1) - 0.5)
    y = min(cells["latitude"]) + size * (np.arange(grid.shape[0] + 1) - 0.5)
    # Under the land, which trims the cells that a coast crosses.
    mesh = axis.pcolormesh(x, y, grid, cmap=colours, norm=BoundaryNorm(steps, colours.N), zorder=1.5, rasterized=True)
    key.figure.colorbar(mesh, cax=key).set_ticks(steps, labels=[number(step) for step in steps])
