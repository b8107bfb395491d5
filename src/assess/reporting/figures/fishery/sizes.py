"""The lengths of the catch by month, and a survey's by zone."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.fishery.layout import by_month, largest_shares, wide_over
from assess.reporting.figures.style import BLUE, VERMILION, Canvas, panels, spanish_x_ticks

_YEARS_SHOWN = 6
_NO_SAMPLE = "#E6E6E6"


def monthly(canvas: Canvas) -> Figure:
    rows = canvas.tables["fishery_lengths"].filter(pl.col("year") > pl.max("year") - _YEARS_SHOWN)
    shares = canvas.tables.get("fishery_immature")
    figure, top, axes = wide_over(0 if shares is None else 2, 0.9)
    _heat_map(top, rows)
    top.set_title(f"{canvas.words.length_axis} en cada mes")
    label = f"La distribución de tallas de cada mes, de {rows['year'][0]} a {rows['year'][-1]}."
    if shares is not None:
        top.axhline(shares["maturity_mm"][0], color=VERMILION, ls="--", lw=1)
        for axis, by, other, name in zip(axes, ("year", "month"), ("month", "year"), ("año", "mes"), strict=True):
            means = shares.filter(pl.col(other).is_null())
            axis.bar(means[by], 100 * means["share"], color=BLUE)
            axis.set(title=f"Bajo la talla de madurez (%), por {name}", ylim=(0, 100))
        axes[0].set_xlim(min(shares["year"].drop_nulls()) - 1, rows["year"][-1] + 1)
        by_month(axes[1])
        label += " Debajo, barras con el porcentaje bajo la talla de madurez, por año y por mes."
    figure.set_label(label)
    return figure


def _heat_map(axis: Axes, rows: pl.DataFrame) -> None:
    first, last = rows["year"][0], rows["year"][-1]
    rows = rows.filter(pl.col("proportion") > 0)
    least, step = min(rows["length_mm"]), _class_width(rows)
    classes = np.rint((rows["length_mm"].to_numpy() - least) / step).astype(int)
    months = ((rows["year"] - first) * 12 + rows["month"] - 1).to_numpy()
    grid = np.zeros((classes.max() + 1, 12 * (last - first + 1)))
    np.add.at(grid, (classes, months), rows["proportion"].to_numpy())
    peaks = grid.max(axis=0)
    extent = first, last + 1, least - step / 2, least + (len(grid) - 0.5) * step
    axis.set_facecolor(_NO_SAMPLE)
    scaled = grid / np.where(peaks > 0, peaks, np.nan)
    axis.imshow(scaled, "Blues", aspect="auto", interpolation="nearest", origin="lower", extent=extent, vmin=0, vmax=1)
    axis.set_xticks(range(first, last + 1), [f"ene. {year}" for year in range(first, last + 1)])


def _class_width(rows: pl.DataFrame) -> float:
    """The usual step, since a class with no animals may be absent."""
    steps = np.sort(np.diff(np.unique(rows["length_mm"])))
    return float(steps[(len(steps) - 1) // 2]) if len(steps) else 1.0


def survey(canvas: Canvas) -> Figure:
    rows = canvas.tables["fishery_survey"]
    zones, lengths = rows.filter(by="zone"), rows.filter(by="length")
    figure, (left, right) = panels(2, 2, 0.9, left=0.65)
    left.bar(lengths["length_mm"], 100 * lengths["share"], 0.85 * _class_width(lengths), color=BLUE)
    for limit in rows.filter(by="immature")["length_mm"]:
        left.axvline(limit, color=VERMILION, ls="--", lw=1)
    left.set_title(f"Porcentaje según {canvas.words.length_axis[:1].lower()}{canvas.words.length_axis[1:]}")
    spanish_x_ticks(left)
    largest_shares(right, zones["zone"], zones["share"])
    right.set_title("Principales zonas")
    figure.set_label(f"Barras con la parte de cada talla y de cada zona en el total de {rows['year'][0]}.")
    return figure
