"""A standardised index, its factors and its residuals."""

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.descriptions import titles
from assess.reporting.figures.style import (
    BLUE,
    GREY,
    INK,
    PALE_BLUE,
    VERMILION,
    Canvas,
    legend_below,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.words import CPUE_COLUMNS

_MOST_LABELS = 12


def index(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.6, below=0.25)
    # Years without data break the lines.
    years = canvas.tables["cpue_index"].upsample("year", every="1i")
    rows = years.select("year", **{name: f"relative_{name}" for name in ("index", "lower", "upper", "nominal")})
    axis.fill_between(rows["year"], rows["lower"], rows["upper"], color=PALE_BLUE, lw=0)
    axis.vlines(rows["year"], rows["lower"], rows["upper"], color=PALE_BLUE)
    axis.plot(rows["year"], rows["index"], color=BLUE, marker="o", ms=2.5, label="Estandarizada")
    axis.plot(rows["year"], rows["nominal"], color=VERMILION, ls="--", marker="s", ms=2, label="Nominal")
    axis.set(title="CPUE, relativa a su promedio", ylim=(0, None))
    legend_below(figure, axis)
    return figure


def effects(canvas: Canvas) -> Figure:
    factors = (
        canvas.tables["cpue_effects"].filter(pl.col("factor") != "year").partition_by("factor", maintain_order=True)
    )
    labels = dict(canvas.tables["cpue_factors"].select("factor", "label").rows())
    figure, axes = panels(len(factors), 2, 1.05)
    for axis, rows in zip(axes, factors, strict=True):
        name, places = rows["factor"][0], np.arange(1, rows.height + 1)
        axis.axhline(1, color=GREY, ls=":", lw=1)
        if rows["lower"].count():
            axis.vlines(places, rows["lower"], rows["upper"], color=GREY, lw=0.7)
        axis.plot(places, rows["effect"], "o", color=BLUE, ms=3 if rows.height <= _MOST_LABELS else 1.8)
        if name != "vessel":
            step = -(-rows.height // _MOST_LABELS)
            axis.set_xticks(places[::step], [literal(level.replace(".", ",")) for level in rows["level"][::step]])
        title = literal(labels[name] or CPUE_COLUMNS[name]) + ", de menor a mayor efecto" * (name == "vessel")
        axis.set(title=title, xlim=(0.4, rows.height + 0.6), ylim=(0, None))
    figure.set_label(f"El efecto de cada nivel sobre la tasa de captura, en un panel por factor: {titles(figure)}.")
    return figure


def residuals(canvas: Canvas) -> Figure:
    figure, (spread, quantiles, variance) = panels(3, 3, 1.4, below=0.2, left=0.55)
    sample, groups = canvas.tables["cpue_residuals"], canvas.tables["cpue_mean_variance"]
    spread.plot(sample["expected"], sample["residual"], ".", color=BLUE, ms=1.5, alpha=0.5, mew=0, rasterized=True)
    spread.axhline(0, color=INK, lw=0.7)
    spread.set(title="Residuos", xlabel="CPUE esperada")
    quantiles.plot(sample["quantile"], sample["residual"], color=BLUE)
    quantiles.axline((0, 0), slope=1, color=INK, lw=0.7)
    quantiles.set(title="Cuantiles de los residuos", xlabel="Cuantil normal")
    variance.plot(groups["mean"], groups["variance"], "o", color=BLUE, ms=2.5)
    variance.plot(groups["mean"], groups["model_variance"], color=INK, lw=0.7)
    variance.set(title="Varianza", xlabel="CPUE esperada", ylim=(0, None))
    for axis in (spread, quantiles, variance):
        spanish_x_ticks(axis, 4)
    figure.set_label(f"Tres gráficos de los residuos de la regresión: {titles(figure)}.")
    return figure
