"""The survey's limits, the sea that each station stands for, and the spawning area. Lengths are kilometres."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree, QhullError, Voronoi

from assess.assessment.arrays import Array
from assess.errors import Refusal

KM_A_DEGREE = 111.195
# A gap wider than this many usual ones was not surveyed.
_WIDEST_GAP = 2.5
_CORNERS = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]])


@dataclass(frozen=True)
class Survey:
    """On a sinusoidal projection, which keeps areas."""

    latitude: Array
    longitude: Array

    @cached_property
    def places(self) -> Array:
        east = (self.longitude - self.longitude.mean()) * np.cos(np.radians(self.latitude))
        return KM_A_DEGREE * np.column_stack([east, self.latitude])

    def in_degrees(self, places: Array) -> dict[str, Array]:
        latitude = places[:, 1] / KM_A_DEGREE
        east = places[:, 0] / KM_A_DEGREE / np.cos(np.radians(latitude))
        return {"latitude": latitude, "longitude": self.longitude.mean() + east}

    @cached_property
    def sites(self) -> tuple[Array, NDArray[np.int64]]:
        """The distinct places, and which each station is at."""
        distinct, site = np.unique(self.places.round(3), axis=0, return_inverse=True)
        return distinct, site.ravel()

    @cached_property
    def _triangles(self) -> tuple[Array, float]:
        """Those that join neighbours, and the usual length of their longest side."""
        sites = self.sites[0]
        try:
            corners = sites[Delaunay(sites).simplices] if len(sites) >= 9 else None
        except QhullError:
            corners = None
        if corners is None or np.linalg.svd(sites - sites.mean(axis=0), compute_uv=False)[1] < 0.3 * len(sites) ** 0.5:
            raise Refusal("An area needs nine stations or more at different places, and not all on one line.")
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        usual = float(np.median(longest))
        return corners[longest <= _WIDEST_GAP * usual], usual

    @cached_property
    def _unclipped_cells(self) -> Any:
        """By SciPy, as shapely's own are not valid on a regular grid. Four far points close the outer ones."""
        sites = self.sites[0]
        diagram = Voronoi(np.vstack([sites, sites.mean(axis=0) + 10 * np.ptp(sites, axis=0).max() * _CORNERS]))
        regions = (diagram.vertices[diagram.regions[region]] for region in diagram.point_region[: len(sites)])
        return shapely.convex_hull([shapely.multipoints(corners) for corners in regions])

    @cached_property
    def limits(self) -> Any:
        """The stations' outline, moved out by half of the usual spacing, east-west and north-south."""
        cells, sites = self._unclipped_cells, self.sites[0]
        inner = shapely.union_all(shapely.polygons(self._triangles[0]))
        bounds = shapely.bounds(cells[whole] if (whole := shapely.contains(inner, cells)).any() else cells)
        half = np.fmin(np.median(bounds[:, 2:] - bounds[:, :2], axis=0), self._triangles[1]) / 2
        box = half * _CORNERS
        swept = shapely.convex_hull(shapely.multipoints((self._triangles[0][:, :, None] + box).reshape(-1, 12, 2)))
        return shapely.union_all([*swept, *shapely.polygons(sites[:, None] + box)])

    @property
    def outline(self) -> dict[str, Array]:
        rings = shapely.get_rings(shapely.get_parts(shapely.simplify(self.limits, 0.2)))
        places, ring = shapely.get_coordinates(rings, return_index=True)
        return {"ring": ring, **self.in_degrees(places)}

    @cached_property
    def areas(self) -> Array:
        """Stations at one place share its cell."""
        site = self.sites[1]
        return np.asarray(
            (shapely.area(shapely.intersection(self._unclipped_cells, self.limits)) / np.bincount(site))[site]
        )

    def spawning(self, has_eggs: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The stations with eggs, and the empty ones that they enclose."""
        site, reach = self.sites[1], self._triangles[1]
        cells = shapely.intersection(self._unclipped_cells[np.unique(site[has_eggs])], self.limits)
        closed = shapely.union_all(cells).buffer(reach).buffer(-reach)
        return np.asarray(has_eggs | shapely.contains_xy(closed, *self.sites[0][site].T))

    def grid(self, count: int) -> tuple[Array, float]:
        """About that many points within the limits, and their spacing."""
        west, south, east, north = self.limits.bounds
        step = float(np.sqrt(self.limits.area / count))
        across, up = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
        inside = shapely.contains_xy(self.limits, across, up)
        return np.column_stack([across[inside], up[inside]]), step

    def filled(self, values: Array) -> Array:
        """A missing value is that of the nearest station that has one."""
        known = np.isfinite(values)
        return np.where(known, values, values[known][KDTree(self.places[known]).query(self.places)[1]])
