"""A management strategy evaluation: its rules, trade-offs, phase diagrams and trajectories."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.descriptions import titles
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    F_MSY,
    GREEN,
    GREY,
    INK,
    LINES,
    ORANGE,
    PALE_BLUE,
    PURPLE,
    SKY,
    VERMILION,
    Canvas,
    legend_below,
    literal,
    panels,
    spanish_x_ticks,
)

_MARKERS = list(zip("os^vD<PX*", [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY, INK], strict=True))
# From dark to light, so that they also differ in grey.
_SHARES = {
    "depleted": ("Agotamiento", "#8C2D04"),
    "overexploited": ("Sobreexplotación", ORANGE),
    "overfishing": ("Solo sobrepesca", "#FBF3C0"),
    "green": ("Zona verde", "#7CC9B0"),
}


def _design(canvas: Canvas) -> dict[str, Any]:
    return dict(canvas.manifest["simulation"]["settings"]["mse"])


def _zones(canvas: Canvas) -> dict[str, float]:
    return dict(canvas.manifest["simulation"]["settings"]["assessment"]["advice"]["zones"])


def _title(name: str, entry: dict[str, Any]) -> str:
    title = f"{name.upper()}: {entry['label']}"
    return literal(title if len(title) <= 36 else title[:35] + "…")


def rules(canvas: Canvas) -> Figure:
    every = _design(canvas)["rules"]
    ramps = [rule for rule in every.values() if rule["kind"] == "ramp"]
    lines = {name: rule for name, rule in every.items() if rule["kind"] != "ramp"}
    figure, axes = panels(bool(ramps) + len(lines), 3, 1.4, below=0.5)
    for rule, (colour, style) in zip(ramps, cycle(LINES)):
        biomass, fishing = (
            [rule["assumed"].get(one, one) for one in side] for side in zip(*rule["points"], strict=True)
        )
        ends = [0, *biomass, max(1.5, 1.2 * biomass[-1])], [fishing[0], *fishing, fishing[-1]]
        axes[0].plot(*ends, color=colour, ls=style, label=literal(rule["label"]))
        axes[0].set(title=f"F/{F_MSY}", xlabel=f"BD/{BD_MSY}")
    for axis, (name, rule) in zip(axes[bool(ramps) :], lines.items(), strict=True):
        _line_rule(canvas, axis, name, rule)
    for axis in axes:
        spanish_x_ticks(axis, 4)
        axis.set(xlim=(0, None), ylim=(0, None))
    legend_below(figure, *axes)
    return figure


def _line_rule(canvas: Canvas, axis: Axes, name: str, rule: dict[str, Any]) -> None:
    points = canvas.tables.get("mse_rule_points", pl.DataFrame(schema={"rule": str, "x": float, "y": float}))
    points, is_rise = points.filter(rule=name), rule["kind"] == "survey_rise"
    start, unit = (1, 1) if is_rise else (rule["ramp_below"], 1000)
    end = max([*points["x"], 4 * start or 1e5])
    along = [start + (end - start) * step / 50 for step in range(51)]
    heights = [max(rule["intercept"] + rule["slope"] * x, is_rise) for x in along]
    before = [1, 1] if is_rise else [0, heights[0]]
    axis.plot([x / unit for x in (0, start, *along)], [y / unit for y in (*before, *heights)], color=INK)
    axis.plot(
        points["x"] / unit, points["y"] / unit, "o", ms=3, color=GREY, label="Años pasados" if points.height else None
    )
    axis.set_title(literal(rule["label"]) + (": CBA final/inicial" if is_rise else ": CBA (miles de t)"))
    axis.set_xlabel("Índice sobre el del año anterior" if is_rise else "Índice del año anterior (miles)")


def trade_offs(canvas: Canvas, across: str, up: str) -> Figure:
    design = _design(canvas)
    models, metrics = design["operating_models"], design["metrics"]
    figure, axes = panels(len(models), 3, 1.25 if len(models) > 3 else 1.7, below=0.65, left=0.62)
    shown = [
        canvas.tables["mse_performance"].filter(metric=one, period=metrics[one]["periods"][-1]) for one in (across, up)
    ]
    for axis, (name, model) in zip(axes, models.items(), strict=True):
        for procedure, (marker, colour) in zip(design["procedures"], cycle(_MARKERS)):
            x, y = (rows.filter(operating_model=name, procedure=procedure)["value"] for rows in shown)
            axis.plot(x, y, marker, mfc="none", mec=colour, ms=6, label=procedure.upper(), clip_on=False)
        right, top = (1.05 * max(rows["value"]) or 1 for rows in shown)
        axis.set(title=_title(name, model), xlim=(0, right), ylim=(0, top))
        spanish_x_ticks(axis, 6)
    for axis in axes[-3:]:
        axis.set_xlabel(_metric_title(metrics[across]))
    for axis in axes[::3]:
        axis.set_ylabel(_metric_title(metrics[up]), labelpad=1)
    legend_below(figure, axes[0])
    figure.set_label(
        f"Un símbolo por procedimiento, situado según las dos métricas, en un panel por modelo: {titles(figure)}."
    )
    return figure


def _metric_title(metric: dict[str, Any]) -> str:
    return literal(metric["label"]) + " (t)" * bool(metric["kind"] == "mean" and metric["of"].endswith("_t"))


def _by_procedure(canvas: Canvas, model: str, below: float) -> tuple[Figure, Iterator[tuple[Axes, pl.DataFrame]]]:
    procedures = _design(canvas)["procedures"]
    figure, axes = panels(len(procedures), 3, 0.85, below=below, left=0.5)
    for axis, (name, procedure) in zip(axes, procedures.items(), strict=True):
        axis.set_title(_title(name, procedure), size=7.5)
        axis.locator_params(nbins=4)
    rows = canvas.tables["mse_trajectories"].filter(operating_model=model)
    return figure, zip(axes, (rows.filter(procedure=name) for name in procedures), strict=True)


def zone_shares(canvas: Canvas, model: str) -> Figure:
    figure, cases = _by_procedure(canvas, model, 0.25)
    labels, colours = zip(*_SHARES.values(), strict=True)
    for axis, rows in cases:
        axis.stackplot(rows["year"], *(rows[f"{name}_share"] for name in _SHARES), labels=labels, colors=colours, lw=0)
        axis.set(xlim=(rows["year"][0], rows["year"][-1]), ylim=(0, 1))
    legend_below(figure, axis)
    figure.set_label(f"Áreas apiladas con la proporción de simulaciones en cada zona y año, para: {titles(figure)}.")
    return figure


def phases(canvas: Canvas, model: str) -> Figure:
    figure, cases = _by_procedure(canvas, model, 0.45)
    every, zones = canvas.tables["mse_trajectories"].filter(operating_model=model), _zones(canvas)
    ends = every.filter(pl.col("year") == pl.max("year"))
    right, top = (
        1.05 * max(*ends[f"{one}_p95"], *every[f"{one}_median"], 1.5) for one in ("biomass_ratio", "fishing_ratio")
    )
    for axis, rows in cases:
        x, y, last = rows["biomass_ratio_median"], rows["fishing_ratio_median"], rows.row(-1, named=True)
        axis.axvspan(0, zones["depleted_below"], color="#EBB08A", lw=0)
        axis.axvspan(zones["depleted_below"], zones["overexploited_below"], color="#FBE7BC", lw=0)
        axis.axhline(zones["overfishing_above"], color=INK, ls="--", lw=0.7, label="Límite de sobrepesca")
        axis.plot(x, y, color=BLUE, lw=0.8)
        axis.plot(x[0], y[0], "s", color=BLUE, ms=4, label=str(rows["year"][0]))
        axis.plot([last["biomass_ratio_p05"], last["biomass_ratio_p95"]], [y[-1]] * 2, color=VERMILION, lw=0.8)
        axis.plot([x[-1]] * 2, [last["fishing_ratio_p05"], last["fishing_ratio_p95"]], color=VERMILION, lw=0.8)
        axis.plot(x[-1], y[-1], "o", color=VERMILION, ms=4, label=str(last["year"]), clip_on=False)
        spanish_x_ticks(axis, 5)
        axis.set(xlim=(0, right), ylim=(0, top))
    for axis in figure.axes[-3:]:
        axis.set_xlabel(f"BD/{BD_MSY}")
    for axis in figure.axes[::3]:
        axis.set_ylabel(f"F/{F_MSY}")
    legend_below(figure, axis)
    figure.set_label(f"El recorrido de las medianas de biomasa y de mortalidad por pesca, para: {titles(figure)}.")
    return figure


def paths(canvas: Canvas, model: str, column: str) -> Figure:
    figure, cases = _by_procedure(canvas, model, 0.25)
    top = max(canvas.tables["mse_trajectories"].filter(operating_model=model)[f"{column}_p95"].drop_nulls())
    for axis, rows in cases:
        axis.fill_between(
            rows["year"], rows[f"{column}_p05"], rows[f"{column}_p95"], color=PALE_BLUE, lw=0, label="90 % central"
        )
        axis.plot(rows["year"], rows[f"{column}_median"], color=BLUE, label="Mediana", clip_on=False, zorder=3)
        if column == "biomass_ratio":
            axis.axhline(1, color=INK, ls="--", lw=0.7, label="Objetivo")
            axis.axhline(
                _zones(canvas)["depleted_below"], color=VERMILION, ls=":", lw=0.9, label="Límite de agotamiento"
            )
        axis.set_ylim(0, 1.05 * top or 1)
    legend_below(figure, axis)
    return figure
