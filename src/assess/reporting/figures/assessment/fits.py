"""The data, and how the model fits them."""

from itertools import cycle
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.style import BLUE, GREY, INK, LINES, Canvas, legend_below, literal, panels
from assess.reporting.language.spanish import plain, sentence_case, year_list
from assess.reporting.language.words import SEXES

_CATCH = "#B9C2C9"
_NARROW_TITLE = 30  # characters over a third of the page


def coverage(canvas: Canvas) -> Figure:
    """Which years each source covers."""
    observed = canvas.tables["series_fits"].drop_nulls("observed")
    years = {
        canvas.words.series(name).label: rows["year"]
        for (name,), rows in observed.group_by("series", maintain_order=True)
    }
    if "mean_lengths" in canvas.tables:
        samples = canvas.tables["mean_lengths"].group_by("source", "sex", maintain_order=True)
        years |= {f"Tallas: {canvas.words.sample(*sample)}": rows["year"] for sample, rows in samples}
    figure, (axis,) = panels(1, 1, 0.18 * len(years), left=0.2 + 0.065 * min(45, max(map(len, years))))
    for position, covered in enumerate(years.values()):
        axis.plot(covered, [position] * len(covered), "s", color=BLUE, ms=4)
    axis.set_yticks(range(len(years)), [literal(label) for label in years])
    axis.set_ylim(len(years) - 0.4, -0.6)
    figure.set_label(
        "Un cuadro por año con datos. "
        + " ".join(f"{label}: {year_list(covered)}." for label, covered in years.items())
    )
    return figure


def biology(canvas: Canvas) -> Figure:
    length, sexes = literal(canvas.words.length_axis), canvas.tables["biology"].partition_by("sex", maintain_order=True)
    figure, (growth, weight, maturity) = panels(3, 3, 1.25, below=0.2 + 0.25 * (len(sexes) > 1), left=0.45)
    for rows, (colour, style) in zip(sexes, cycle(LINES)):
        sex = rows["sex"][0]
        weight.plot(rows["length_mm"], rows["weight_g"], color=colour, ls=style, label=sentence_case(SEXES[sex]))
        maturity.plot(rows["length_mm"], rows["maturity"], color=colour, ls=style)
        if "growth" in canvas.tables:
            at_age = canvas.tables["growth"].filter(sex=sex)
            growth.plot(at_age["age"], at_age["mean_length_mm"], color=colour, ls=style)
            growth.set(title=canvas.words.with_unit("Talla media (mm)"), xlabel="Edad")
    if "transition" in canvas.tables:
        moves = canvas.tables["transition"].group_by("from_length_mm", maintain_order=True)
        grown = moves.agg(gain=pl.col("share").dot(pl.col("to_length_mm") - pl.col("from_length_mm")))
        growth.plot(grown["from_length_mm"], grown["gain"], color=BLUE)
        growth.set(title=canvas.words.with_unit("Crecimiento anual (mm)"), xlabel=length)
    growth.set_ylim(bottom=0)
    weight.set(title="Peso (g)", xlabel=length, ylim=(0, None))
    maturity.set(title="Proporción madura", xlabel=length, ylim=(0, 1.03))
    if len(sexes) > 1:
        legend_below(figure, weight)
    return figure


def transition(canvas: Canvas) -> Figure:
    figure, (recruits, grown) = panels(2, 2, 1.4, below=0.45)
    entering, moves = canvas.tables["recruit_lengths"], canvas.tables["transition"]
    recruits.plot(entering["length_mm"], entering["share"], color=BLUE)
    bins = entering["length_mm"]
    for start, (colour, style) in zip(bins.gather_every(max(1, len(bins) // 5)).head(4), LINES, strict=False):
        reached = moves.filter(from_length_mm=start)
        label = f"Desde {plain(start)} {canvas.words.settings.length_unit}"
        grown.plot(reached["to_length_mm"], reached["share"], color=colour, ls=style, label=label)
    for axis, title in ((recruits, "Proporción de los reclutas"), (grown, "Proporción un año después")):
        axis.set(title=title, xlabel=literal(canvas.words.length_axis), ylim=(0, None))
    legend_below(figure, grown)
    return figure


def series(canvas: Canvas, *left_out: str) -> Figure:
    shown = canvas.tables["series_fits"].filter(~pl.col("series").is_in(left_out))
    fits = shown.partition_by("series", maintain_order=True)
    names = [literal(canvas.words.axis(rows["series"][0])) for rows in fits]
    in_a_row = len(fits) == 3 and max(map(len, names)) <= _NARROW_TITLE
    figure, axes = panels(len(fits), 3 if in_a_row else 2, 1.5, below=0.25, left=0.55 if in_a_row else 0.65)
    for axis, rows, name in zip(axes, fits, names, strict=True):
        seen = rows.drop_nulls("observed")
        if rows["series"][0] == "landings":
            catch_bars(canvas, axis, seen)
        else:
            lower, upper = (seen[f"observed_{end}"].to_numpy() for end in ("lower", "upper"))
            axis.vlines(seen["year"], lower, upper, color=GREY, lw=0.6)
            is_assumed = _is_assumed(canvas, rows["series"][0])
            known, assumed = seen.remove(is_assumed), seen.filter(is_assumed)
            axis.plot(known["year"], known["observed"], "o", color=INK, ms=2.5, label="Observado")
            if assumed.height:
                axis.plot(
                    assumed["year"],
                    assumed["observed"],
                    "o",
                    mfc="white",
                    mec=INK,
                    mew=0.6,
                    ms=3,
                    label="Dato supuesto",
                )
        if rows["predicted"].count():
            axis.plot(rows["year"], rows["predicted"], color=BLUE, label="Modelo")
        axis.set_title(name, size=7.5 if in_a_row else 8.5)
        axis.set_ylim(bottom=0)
        axis.locator_params("x", nbins=4 if in_a_row else 7)
    legend_below(figure, *axes)
    return figure


def _is_assumed(canvas: Canvas, series: str) -> pl.Expr:
    return pl.col("year").is_in(canvas.words.assumed_years(series, canvas.tables["status"]["year"][-1]))


def catch_bars(canvas: Canvas, axis: Axes, rows: pl.DataFrame) -> None:
    is_assumed = _is_assumed(canvas, "landings")
    known, assumed = rows.filter(~is_assumed), rows.filter(is_assumed)
    # One shape for all the bars, which WeasyPrint draws faster.
    sides = np.add.outer(known["year"].to_numpy(), [-0.4, -0.4, 0.4, 0.4]).ravel()
    tops = np.outer(known["observed"], [0, 1, 1, 0]).ravel()
    axis.fill(sides, tops, color=_CATCH, lw=0, label=literal(canvas.words.series("landings").label))
    if assumed.height:
        look: dict[str, Any] = {"fc": "white", "ec": INK, "lw": 0.4, "hatch": "//////", "hatch_linewidth": 0.5}
        axis.bar(assumed["year"], assumed["observed"], label="Valor supuesto", **look)
    axis.plot(rows["year"], rows["observed"], ls="none")  # for the figure's description


def mean_lengths(canvas: Canvas) -> Figure:
    samples = canvas.tables["mean_lengths"].partition_by("source", "sex", maintain_order=True)
    figure, axes = panels(len(samples), 2, 1.25, below=0.25)
    for axis, rows in zip(axes, samples, strict=True):
        # Years without data break the line.
        every_year = rows.upsample("year", every="1i")
        axis.plot(rows["year"], rows["observed_mm"], "o", color=INK, ms=2.5, label="Observado")
        axis.plot(every_year["year"], every_year["predicted_mm"], color=BLUE, marker="_", ms=4, label="Modelo")
        axis.set_title(
            literal(canvas.words.with_unit(f"{canvas.words.sample(rows['source'][0], rows['sex'][0])} (mm)"))
        )
    legend_below(figure, axes[0])
    return figure


def selectivity(canvas: Canvas) -> Figure:
    gears = canvas.tables["selectivity"].sort("sex", maintain_order=True).partition_by("gear", maintain_order=True)
    figure, axes = panels(len(gears), 2, 1.5, below=0.2)
    across = "age" if "age" in gears[0].columns else "length_mm"
    for axis, rows in zip(axes, gears, strict=True):
        has_blocks = rows["first_year"].n_unique() > 1
        for ((sex, year), curve), (colour, style) in zip(
            rows.group_by("sex", "first_year", maintain_order=True), cycle(LINES)
        ):
            label = ", ".join([SEXES[sex]] * (rows["sex"].n_unique() > 1) + [f"desde {year}"] * has_blocks)
            axis.plot(curve[across], curve["selectivity"], color=colour, ls=style, label=sentence_case(label))
        axis.set(title=literal(canvas.words.gear(rows["gear"][0])), ylim=(0, 1.03))
        if len(axis.lines) > 1:
            axis.legend(loc="lower right", fontsize=7)
    for axis in axes[-2:]:
        axis.set_xlabel("Edad" if across == "age" else literal(canvas.words.length_axis))
    return figure
