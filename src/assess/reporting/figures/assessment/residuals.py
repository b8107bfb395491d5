"""Residuals: by year, against normal quantiles, and by year and length."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from assess.reporting.figures.descriptions import titles
from assess.reporting.figures.style import BLUE, GREY, INK, PAGE_WIDTH_INCHES, Canvas, literal, panels

_PASSED, _FAILED, _UNJUDGED = "#D5EEE4", "#F8DCC8", "#E8E8E8"
_MOST_QUANTILES = 60
_HEAT_LIMITS = (-3, -2, -1, 1, 2, 3)
_HEAT = {
    "Bajo −3": "#8F3A00",
    "−3 a −2": "#E07F35",
    "−2 a −1": "#F8D5B8",
    "−1 a 1": "white",
    "1 a 2": "#C2DEF0",
    "2 a 3": "#4D9CCB",
    "Sobre 3": "#00456E",
}
_NO_SAMPLE = "#E4E4E4"


def by_year(canvas: Canvas) -> Figure:
    tests = canvas.tables["runs_tests"].to_dicts()
    verdicts = dict(canvas.tables["diagnostics"].filter(test="runs").select("subject", "passed").rows())
    figure, axes = panels(len(tests), 3, 0.8, left=0.5, right=0.05)
    for axis, test in zip(axes, tests, strict=True):
        rows = canvas.tables["residuals"].filter(series=test["series"])
        if limit := test["three_sigma"]:
            axis.axhspan(
                -limit, limit, color={True: _PASSED, False: _FAILED, None: _UNJUDGED}[verdicts[test["series"]]], lw=0
            )
        stems = np.column_stack([np.zeros(rows.height), rows["residual"], np.full(rows.height, np.nan)]).ravel()
        axis.plot(np.repeat(rows["year"], 3), stems, color=GREY, lw=0.6)
        axis.plot(rows["year"], rows["residual"], "o", color=INK, ms=2)
        axis.set_title(literal(canvas.words.residual(test["series"])), size=7.5)
        axis.locator_params(nbins=3)
    figure.set_label(
        f"El residuo de cada año, como un tallo sobre o bajo cero, en un panel por serie: {titles(figure)}."
    )
    return figure


def quantiles(canvas: Canvas) -> Figure:
    standardised = canvas.tables["residuals"].drop_nulls("cv")
    samples = {
        canvas.words.series(name).label: rows.select("normal_quantile", "standardised")
        for (name,), rows in standardised.group_by("series", maintain_order=True)
    }
    if "length_residuals" in canvas.tables:
        by_sample = canvas.tables["length_residuals"].group_by("source", "sex", maintain_order=True)
        samples |= {
            f"Tallas: {canvas.words.sample(*key)}": rows.select("normal_quantile", "one_step")
            for key, rows in by_sample
        }
    figure, axes = panels(len(samples), 4, 0.85, left=0.35, right=0.1)
    for axis, (title, pairs) in zip(axes, samples.items(), strict=True):
        normal, values = pairs.drop_nulls().sort("normal_quantile").to_numpy().T
        # Evenly along the axis, so that the tails keep their points.
        shown = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], _MOST_QUANTILES)))
        shown = shown if len(values) > _MOST_QUANTILES else np.arange(len(values))
        axis.axline((0, 0), slope=1, color=GREY, lw=0.6)
        axis.plot(normal[shown], values[shown], "o", color=BLUE, ms=1.8)
        axis.set_title(literal(title), size=7)
        axis.locator_params(nbins=3)
    figure.set_label(
        f"Residuos ordenados frente a los cuantiles normales, con la diagonal que deberían seguir: {titles(figure)}."
    )
    return figure


def heat_map(canvas: Canvas) -> Figure:
    samples = canvas.tables["length_residuals"].partition_by("source", "sex", maintain_order=True)
    figure, axes = panels(2 * len(samples), 2, 0.9, below=0.25, left=0.4)
    pairs = [(rows, kind) for rows in samples for kind in (("pearson", "Pearson"), ("one_step", "un paso adelante"))]
    for axis, (sample, (column, name)) in zip(axes, pairs, strict=True):
        _cells(axis, sample, column)
        axis.set_title(literal(f"{canvas.words.sample(sample['source'][0], sample['sex'][0])}: {name}"))
    handles = [Patch(fc=colour, ec=GREY, lw=0.3, label=label) for label, colour in _HEAT.items()]
    handles.append(Patch(fc=_NO_SAMPLE, ec=GREY, lw=0.3, label="Sin muestra"))
    figure.legend(handles=handles, loc="lower center", ncols=8, fontsize=7, columnspacing=1, handlelength=1.2)
    figure.set_label(
        f"Una celda por año y talla, más oscura cuanto mayor es el residuo, en estos paneles: {titles(figure)}."
    )
    return figure


def _cells(axis: Axes, sample: pl.DataFrame, column: str) -> None:
    """A run of cells of one colour is a stroke a year wide: as rectangles, they would take WeasyPrint seconds."""
    years, lengths = (sample[name].unique().sort().to_numpy() for name in ("year", "length_mm"))
    step = np.diff(lengths).min() if len(lengths) > 1 else 1
    edges = np.r_[lengths[0] - step / 2, (lengths[1:] + lengths[:-1]) / 2, lengths[-1] + step / 2]
    axis.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(edges[0], edges[-1]))
    every_year = np.arange(years[0], years[-1] + 1)
    rows, colours = sample.drop_nulls(column).drop_nans(column), [*_HEAT.values(), _NO_SAMPLE]
    blank = colours.index("white")
    grid = np.where(np.isin(every_year, years), blank, len(_HEAT))[:, None].repeat(len(lengths), axis=1)
    places = np.searchsorted(every_year, rows["year"]), np.searchsorted(lengths, rows["length_mm"])
    grid[places] = np.digitize(rows[column], _HEAT_LIMITS)
    width = 72 * axis.get_position().width * PAGE_WIDTH_INCHES / len(every_year)
    for shade in sorted(set(grid.flat) - {blank}):
        year, edge = np.diff(np.pad(grid == shade, ((0, 0), (1, 1)))).nonzero()
        ends = np.column_stack([every_year[year], edges[edge]]).reshape(-1, 2, 2)
        strokes = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
        axis.plot(*strokes.T, color=colours[shade], lw=width, solid_capstyle="butt", snap=False)
