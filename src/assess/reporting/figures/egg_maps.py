"""One egg survey in space."""

from functools import partial

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from assess.reporting.figures.eggs import of_survey
from assess.reporting.figures.style import BLUE, GREY, INK, Canvas, panels, spanish_x_ticks
from assess.reporting.language.spanish import listing, plain
from assess.reporting.language.words import CPUE_COLUMNS

_COVARIATES = {"temperature_c": "Temperatura (°C)", "depth_m": CPUE_COLUMNS["depth_m"]}
_DOT_AREA = 45


def maps(canvas: Canvas, year: int, survey: str | None) -> Figure:
    stations, limits = (of_survey(canvas, name, year, survey) for name in ("egg_stations", "egg_limits"))
    grid = of_survey(canvas, "egg_maps", year, survey) if "egg_maps" in canvas.tables else pl.DataFrame()
    is_aged = "egg_gam" in canvas.tables and of_survey(canvas, "egg_gam", year, survey)["z"].count() > 0
    titles = {"kriged_density": "Kriging: huevos/m²", "gam_density": f"GAM: huevos/m²{'/día' * is_aged}"}
    layers = {name: title for name, title in titles.items() if name in grid.columns and grid[name].count()}
    latitude, longitude = limits["latitude"].to_numpy(), limits["longitude"].to_numpy()
    stretch = 1 / np.cos(np.radians(latitude.mean()))
    width = 6.4 / (1 + len(layers)) - 0.5
    figure, axes = panels(
        1 + len(layers), 3, min(4.6, width * stretch * np.ptp(latitude) / np.ptp(longitude)), 0.5, 0.5
    )
    _stations(axes[0], stations)
    for axis, (name, title) in zip(axes[1:], layers.items(), strict=True):
        _layer(figure, axis, grid, name)
        axis.set_title(title)
    for axis in axes:
        for ring in limits.partition_by("ring"):
            axis.plot(ring["longitude"], ring["latitude"], color=GREY, lw=0.5)
        axis.set_aspect(stretch, adjustable="datalim")
        for along, ends, most in ((axis.xaxis, "OE", 3), (axis.yaxis, "SN", 6)):
            along.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
            along.set_major_formatter(FuncFormatter(partial(_degrees, ends)))
    figure.set_label(
        f"Mapas del área del crucero de {year}, por latitud y longitud: {listing(['estaciones', *layers.values()])}."
    )
    return figure


def _degrees(ends: str, value: float, _: int) -> str:
    return f"{plain(abs(round(value, 3)))}°{ends[int(value > 0)]}"


def _stations(axis: Axes, stations: pl.DataFrame) -> None:
    empty, positive = stations.filter(density=0), stations.filter(pl.col("density") > 0)
    for rows, colour, size in (
        (empty.filter(~pl.col("is_spawning_area")), GREY, 0.8),
        (empty.filter("is_spawning_area"), INK, 1.8),
    ):
        axis.plot(rows["longitude"], rows["latitude"], "o", color=colour, ms=size, mew=0)
    sizes = 1.5 + _DOT_AREA * positive["density"] / max(positive["density"], default=1)
    axis.scatter(positive["longitude"], positive["latitude"], sizes, BLUE, alpha=0.7, lw=0, rasterized=True)
    axis.set_title("Estaciones")


def _layer(figure: Figure, axis: Axes, grid: pl.DataFrame, column: str) -> None:
    """The grid is regular in kilometres, so each row of cells has its own width in degrees."""
    centres, height = grid.select("longitude", "latitude").to_numpy(), grid["step_km"][0] / 111.195
    halves = 0.54 * height * np.column_stack([1 / np.cos(np.radians(centres[:, 1])), np.ones(len(centres))])
    corners = centres[:, None] + halves[:, None] * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]])
    cells = PolyCollection(
        list(corners), array=grid[column].to_numpy(), cmap="viridis_r", lw=0, rasterized=True, antialiased=False
    )
    cells.set_norm(PowerNorm(0.5, 0, max(grid[column])))
    axis.add_collection(cells)
    box = axis.get_position()
    inches = 1 / figure.get_figheight()
    scale = figure.add_axes((box.x0, box.y0 - 0.42 * inches, box.width, 0.08 * inches))
    figure.colorbar(cells, cax=scale, orientation="horizontal")
    spanish_x_ticks(scale, 3)


def structure(canvas: Canvas, year: int, survey: str | None) -> Figure:
    """The chosen variogram, and the GAM's other smooths."""
    tables = {
        name: of_survey(canvas, name, year, survey)
        for name in ("egg_kriging", "egg_gam_effects")
        if name in canvas.tables
    }
    best = tables.get("egg_kriging", pl.DataFrame()).head(1).to_dicts()
    effects = tables["egg_gam_effects"].partition_by("covariate") if "egg_gam_effects" in tables else []
    figure, axes = panels(len(best) + len(effects), 3, 1.25, below=0.2, left=0.65)
    for axis, fit in zip(axes, best, strict=False):
        rows = of_survey(canvas, "egg_variogram", year, survey).filter(estimator=fit["estimator"], form=fit["form"])
        axis.plot(rows["lag_km"], rows["semivariance"], "o", color=INK, ms=2.5)
        axis.plot(rows["lag_km"], rows["model"], color=BLUE)
        axis.set(title="Semivarianza", xlabel="Distancia (km)", xlim=(0, None))
    for axis, rows in zip(axes[len(best) :], effects, strict=True):
        axis.plot(rows["value"], rows["effect"], color=BLUE)
        axis.axhline(1, color=GREY, ls=":", lw=1)
        axis.set(title="Efecto en el GAM", xlabel=_COVARIATES[rows["covariate"][0]])
    for axis in axes:
        spanish_x_ticks(axis, 4)
        axis.set_ylim(bottom=0)
    return figure
