"""The coast of Chile and Argentina, as a map's background."""

import json
from functools import cache, partial
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from assess.reporting.figures.style import GREY, INK
from assess.reporting.language.spanish import plain

Bounds = tuple[float, float, float, float]  # west, south, east, north
SOUTHERN_CONE: Bounds = -80, -57, -52, -17
_LAND = "#ECE8DF"
_DETAIL = 500  # the steps across a map that a page can show
# For the reader's bearings. Where two would overlap, the first is named.
_PORTS = {
    "Arica": (-70.32, -18.48),
    "Iquique": (-70.15, -20.21),
    "Antofagasta": (-70.40, -23.65),
    "Caldera": (-70.82, -27.07),
    "Coquimbo": (-71.34, -29.95),
    "Valparaíso": (-71.62, -33.04),
    "Constitución": (-72.41, -35.33),
    "Talcahuano": (-73.12, -36.72),
    "Corral": (-73.43, -39.89),
    "Puerto Montt": (-72.94, -41.47),
    "Quellón": (-73.62, -43.12),
    "Puerto Chacabuco": (-72.82, -45.46),
    "Punta Arenas": (-70.91, -53.16),
    "Mar del Plata": (-57.54, -38.04),
    "Puerto Madryn": (-65.04, -42.77),
    "Comodoro Rivadavia": (-67.48, -45.86),
    "Puerto Deseado": (-65.90, -47.75),
    "Ushuaia": (-68.30, -54.81),
}


@cache
def _land() -> list[shapely.Polygon]:
    coast = json.loads(Path(__file__).with_name("coastline.json").read_text(encoding="utf-8"))
    rings = (np.reshape(ring, (-1, 2)).cumsum(axis=0) / coast["steps_per_degree"] for ring in coast["rings"])
    return [shapely.Polygon(ring).buffer(0) for ring in rings]


def shore(south: float, north: float, faces_west: bool) -> tuple[float, float]:
    """The longitudes between which the continent's coast runs."""
    continent = max(_land(), key=lambda one: one.area)
    edges = [
        crossed.bounds[0 if faces_west else 2]
        for latitude in np.linspace(south, north, 12).clip(continent.bounds[1] + 0.1)
        if not (crossed := continent & shapely.LineString([(-90, latitude), (-40, latitude)])).is_empty
    ]
    return min(edges), max(edges)


def draw_land(axis: Axes, bounds: Bounds) -> None:
    west, south, east, north = bounds
    step = max(east - west, north - south) / _DETAIL
    clipped = shapely.clip_by_rect(_land(), west - 1, south - 1, east + 1, north + 1)
    parts = (part.simplify(step) for part in shapely.get_parts(clipped) if part.area > (2 * step) ** 2)
    if outlines := [Outline(np.array(part.exterior.coords), closed=True) for part in parts]:
        axis.add_artist(PathPatch(Outline.make_compound_path(*outlines), fc=_LAND, ec=GREY, lw=0.3, zorder=2))
    axis.set(xlim=(west, east), ylim=(south, north), aspect=1 / np.cos(np.radians((south + north) / 2)))
    axis.spines[:].set_visible(True)
    for one, most, sides in ((axis.xaxis, 3, "OE"), (axis.yaxis, 5, "SN")):
        one.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
        one.set_major_formatter(partial(_degrees, sides))


def _degrees(sides: str, value: float, _: int) -> str:
    return f"{plain(abs(value))}° {sides[int(value > 0)]}"


def name_ports(axis: Axes, bounds: Bounds) -> None:
    west, south, east, north = bounds
    margin, named = (north - south) / 25, list[float]()
    for name, (longitude, latitude) in _PORTS.items():
        is_inside = west < longitude < east and south + margin < latitude < north - margin
        if is_inside and all(abs(latitude - other) > 2 * margin for other in named):
            named.append(latitude)
            side = 1 if longitude < west + 0.62 * (east - west) else -1
            axis.plot(longitude, latitude, "s", ms=2.5, color=INK, zorder=5)
            place = {"ha": "left" if side > 0 else "right", "va": "bottom", "textcoords": "offset points"}
            axis.annotate(name, (longitude, latitude), (3 * side, 1), size=7, zorder=5, **place)  # type: ignore[arg-type]
