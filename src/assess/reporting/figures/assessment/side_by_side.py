"""Several runs, overlaid. Each keeps one colour and one line through all the figures."""

from collections.abc import Iterator
from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from assess.reporting.figures.assessment.status import zone_bands
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    F_MSY,
    GREY,
    INK,
    LINES,
    Canvas,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import number
from assess.reporting.language.words import MILESTONES

_STYLES = [(INK, "-"), *LINES[1:4], (BLUE, "--"), *LINES[4:], (GREY, "-.")]
_MARKERS = "osD^vPX<"
_LONGEST_NAME, _LEGEND_COLUMNS, _LEGEND_LINE = 30, 3, 0.18
_NO_INDICES = ("landings", "female_share")


def _runs(canvas: Canvas, table: str) -> Iterator[tuple[pl.DataFrame, dict[str, Any]]]:
    """Each run's rows, and how its line is drawn."""
    for run, (colour, style) in zip(canvas.tables["comparison"].to_dicts(), _STYLES, strict=False):
        name = run["trial"] or f"{run['year']} {MILESTONES[run['milestone']]}"
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        line = {
            "color": colour,
            "ls": style,
            "lw": 1.8 if colour == INK else 1.2,
            "label": literal(f"{run['run']}: {name}"),
        }
        yield canvas.tables[table].filter(run=run["run"]), line


def _panels(canvas: Canvas, count: int, height: float) -> tuple[Figure, list[Axes]]:
    lines = [Line2D([], [], **line) for _, line in _runs(canvas, "comparison")]
    rows = -(-len(lines) // _LEGEND_COLUMNS)
    figure, axes = panels(count, 2, height, below=0.1 + _LEGEND_LINE * rows, left=0.65)
    figure.legend(handles=lines, loc="lower center", ncols=-(-len(lines) // rows), borderaxespad=0)
    return figure, axes


def _overlaid(canvas: Canvas, titles: dict[str, str]) -> tuple[Figure, list[Axes]]:
    figure, axes = _panels(canvas, len(titles), 1.4)
    for axis, (column, title) in zip(axes, titles.items(), strict=True):
        for place, (rows, line) in enumerate(_runs(canvas, "comparison_trajectories")):
            if not place and f"{column}_lower" in rows.columns and rows[f"{column}_lower"].count():
                limits = rows[f"{column}_lower"], rows[f"{column}_upper"]
                axis.fill_between(rows["year"], *limits, color=GREY, alpha=0.18, lw=0)
            axis.plot(rows["year"], rows[column], **line)
        axis.set(title=title, ylim=(0, None))
    return figure, axes


def trajectories(canvas: Canvas) -> Figure:
    columns = ["spawning_biomass_t", "total_biomass_t", "recruits_millions", "fishing_mortality"]
    return _overlaid(canvas, {column: canvas.words.axis(column) for column in columns})[0]


def ratios(canvas: Canvas) -> Figure:
    figure, axes = _overlaid(canvas, {"biomass_ratio": f"BD/{BD_MSY}", "fishing_ratio": f"F/{F_MSY}"})
    for axis in axes:
        axis.axhline(1, color=GREY, lw=0.7, zorder=0)
    return figure


def phase(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 2.0, below=0.2, right=2.3)
    spanish_x_ticks(axis)
    zones = canvas.manifest["runs"][0]["settings"].get("advice", {}).get("zones")
    points, told = [], []
    for (rows, line), marker in zip(_runs(canvas, "comparison_trajectories"), _MARKERS, strict=False):
        last = rows.row(-1, named=True)
        if None in (at := (last["biomass_ratio"], last["fishing_ratio"])):
            continue
        if last["biomass_ratio_sd"]:
            axis.hlines(at[1], last["biomass_ratio_lower"], last["biomass_ratio_upper"], line["color"], lw=0.7)
        if last["fishing_ratio_sd"]:
            axis.vlines(at[0], last["fishing_ratio_lower"], last["fishing_ratio_upper"], line["color"], lw=0.7)
        points += axis.plot(*at, marker, color=line["color"], mec="white", ms=8, zorder=3, label=line["label"])
        told.append(f"{last['run']}, con {number(at[0], 2)} y {number(at[1], 2)}")
    right = max(axis.get_xlim()[1], 1.2 * (zones["underexploited_above"] if zones else 1))
    axis.set(xlim=(0, right), ylim=(0, max(axis.get_ylim()[1], 1.5)), xlabel=f"BD/{BD_MSY}", ylabel=f"F/{F_MSY}")
    bands = zone_bands(axis, zones) if zones else []
    for band in axis.patches:
        band.set_zorder(0)
    limit = axis.axhline(zones["overfishing_above"] if zones else 1, color=INK, ls="--", lw=0.9)
    limit.set_label("Límite de sobrepesca" if zones else F_MSY)
    axis.legend(
        handles=[*points, *bands, limit], loc="center left", bbox_to_anchor=(1.025, 0.5), fontsize=7.5, labelspacing=0.3
    )
    figure.set_label(f"Biomasa y F del último año, como múltiplos de sus objetivos: {'; '.join(told)}.")
    return figure


def index_fits(canvas: Canvas) -> Figure:
    fits = canvas.tables["comparison_fits"]
    names = [name for name in fits["series"].unique(maintain_order=True) if name not in _NO_INDICES]
    figure, axes = _panels(canvas, len(names), 1.4)
    for axis, name in zip(axes, names, strict=True):
        shown: set[tuple[int, float]] = set()
        for rows, line in _runs(canvas, "comparison_fits"):
            own = rows.filter(series=name)
            seen = own.drop_nulls("observed")
            if seen.is_empty():
                continue
            fitted = own.filter(pl.col("year").is_between(seen["year"][0], seen["year"][-1]))
            axis.plot(fitted["year"], fitted["predicted"].cast(pl.Float64), **line)
            # A value is drawn once, in the colour of the first run that has it.
            if new := sorted(set(seen.select("year", "observed").rows()) - shown):
                years, values = zip(*new, strict=True)
                axis.scatter(years, values, s=12, fc="white", ec=line["color"], lw=0.9, zorder=3)
                shown.update(new)
        axis.set(title=literal(canvas.words.axis(name)), ylim=(0, None))
    return figure
