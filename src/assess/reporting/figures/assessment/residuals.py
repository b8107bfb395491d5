"""Residuals: by year, against normal quantiles, and by year and length."""

import numpy as np
from matplotlib.figure import Figure

from assess.reporting.figures.descriptions import titles
from assess.reporting.figures.style import BLUE, GREY, INK, VERMILION, Canvas, literal, panels

_PASSED, _FAILED, _UNJUDGED = "#D5EEE4", "#F8DCC8", "#E8E8E8"
_MOST_QUANTILES = 60
_BUBBLE_LIMIT = 4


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


def bubbles(canvas: Canvas) -> Figure:
    samples = canvas.tables["length_residuals"].partition_by("source", "sex", maintain_order=True)
    figure, axes = panels(2 * len(samples), 2, 1.0, left=0.4)
    pairs = [(rows, kind) for rows in samples for kind in (("pearson", "Pearson"), ("one_step", "un paso adelante"))]
    for axis, (sample, (column, name)) in zip(axes, pairs, strict=True):
        rows = sample.drop_nulls(column)
        values = rows[column].to_numpy()
        largest = 0.8 * (72 / rows["length_mm"].n_unique()) * (190 / max(rows["year"].n_unique(), 20))
        axis.scatter(
            rows["year"],
            rows["length_mm"],
            s=largest * np.fmin(np.abs(values), _BUBBLE_LIMIT) / 2,
            c=np.where(values > 0, BLUE, VERMILION),
            linewidths=0,
            rasterized=True,  # thousands of circles would take WeasyPrint seconds
        )
        axis.set_title(literal(f"{canvas.words.sample(rows['source'][0], rows['sex'][0])}: {name}"))
    figure.set_label(
        f"Un círculo por año y talla, mayor cuanto mayor es el residuo, en estos paneles: {titles(figure)}."
    )
    return figure
