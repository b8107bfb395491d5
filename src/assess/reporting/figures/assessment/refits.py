"""What refitting shows: peels, hindcasts, the profile, jitter, variants of the edition, and the posterior."""

from itertools import cycle
from textwrap import shorten

import numpy as np
import polars as pl
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from assess.reporting.figures.assessment.status import zone_bands
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    GREY,
    INK,
    LINES,
    PAGE_WIDTH_INCHES,
    PALE_BLUE,
    VERMILION,
    Canvas,
    band,
    legend_below,
    level,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import number, tonnes

_LONGEST_NAME = 58  # characters: its table has the whole of it
_RETROSPECTIVE_YEARS = 15
_SIGNIFICANT_RISE = 1.92
_TRACE_POINTS = 150


def retrospective(canvas: Canvas) -> Figure:
    columns = ["spawning_biomass_t", "recruits_millions", "fishing_mortality"]
    figure, axes = panels(3, 3, 1.3, below=0.25, left=0.55, right=0.05)
    base = canvas.tables["trajectory"].tail(_RETROSPECTIVE_YEARS)
    peels = canvas.tables["retrospective"].filter(pl.col("year") >= base["year"][0]).partition_by("peel")
    for axis, column in zip(axes, columns, strict=True):
        band(axis, base, column, "Completo")
        for rows, (colour, style) in zip(peels, cycle(LINES[1:])):
            last = rows["year"][-1]
            axis.plot(
                rows["year"],
                rows[column],
                style,
                color=colour,
                lw=1,
                marker="o",
                ms=3,
                markevery=[-1],
                label=str(last),
            )
        axis.set_title(canvas.words.axis(column), size=7.5)
        axis.set_ylim(bottom=0)
        axis.locator_params("x", nbins=3)
    legend_below(figure, axes[0])
    return figure


def hindcast(canvas: Canvas) -> Figure:
    made = canvas.tables["hindcast"].sort("series", "year").partition_by("series", maintain_order=True)
    figure, axes = panels(len(made), 2, 1.15, below=0.25, left=0.65)
    for axis, rows in zip(axes, made, strict=True):
        seen = canvas.tables["series_fits"].filter(series=rows["series"][0]).drop_nulls("observed").tail(10)
        axis.plot(seen["year"], seen["observed"], "o-", color=INK, lw=0.6, ms=2.5, label="Observado")
        axis.plot(
            rows["year"], rows["predicted"], "D", color=VERMILION, ms=3.5, label="Predicho con los años anteriores"
        )
        axis.set(title=literal(canvas.words.axis(rows["series"][0])), ylim=(0, None))
    legend_below(figure, axes[0])
    return figure


def profile(canvas: Canvas, size: str) -> Figure:
    figure, (axis,) = panels(1, 1, 1.6, below=0.2, right=2)
    styles = [(INK, "-"), *LINES, (GREY, "--"), (GREY, "-.")]
    for rows, (colour, style) in zip(
        canvas.tables["profile"].partition_by("source", maintain_order=True), cycle(styles)
    ):
        label = literal(canvas.words.objective_term(rows["source"][0]))
        axis.plot(rows["size"], rows["rise"], color=colour, ls=style, label=label)
    level(axis, _SIGNIFICANT_RISE, "Diferencia significativa", GREY, ":")
    spanish_x_ticks(axis)
    axis.set(title="Aumento de la función objetivo", xlabel=size, ylim=(0, None))
    figure.legend(loc="center right")
    return figure


def jitter(canvas: Canvas) -> Figure:
    starts = canvas.tables["jitter"]
    figure, (objective, biomass) = panels(2, 2, 0.9, below=0.2, left=0.65)
    objective.plot(
        starts["start"],
        (starts["objective"] - canvas.manifest["objective"]).round(3),
        "o",
        color=BLUE,
        ms=3,
        clip_on=False,
    )
    biomass.plot(starts["start"], starts["spawning_biomass_t"], "o", color=BLUE, ms=3)
    level(biomass, canvas.tables["trajectory"]["spawning_biomass_t"][-1], "Informada", GREY)
    objective.set(title="Función objetivo, menos la informada", xlabel="Punto de partida")
    biomass.set(title="Biomasa desovante final (t)", xlabel="Punto de partida", ylim=(0, 1.3 * biomass.get_ylim()[1]))
    figure.set_label(
        f"Un punto por cada una de {starts.height} partidas al azar, con su función objetivo y su biomasa final."
    )
    return figure


def variants(canvas: Canvas, kind: str, *labels: str) -> Figure:
    """A row for the base, and one for each variant of the kind, which `labels` name."""
    results = canvas.tables["variants"].filter(pl.col("kind").is_in(["base", kind])).with_row_index("place")
    fitted, zones = results.filter(pl.col("failure").fill_null("") == ""), canvas.advice["zones"]
    names = ["Base", *(shorten(label, _LONGEST_NAME, placeholder="…") for label in labels)]
    figure, (status, catch) = panels(2, 2, 0.16 * len(names) + 0.05, below=0.25)
    start = (0.2 + 0.052 * max(map(len, names))) / PAGE_WIDTH_INCHES
    width = (0.93 - start) / 2
    for axis, left in ((status, start), (catch, start + width + 0.035)):
        axis.set_position((left, axis.get_position().y0, width, axis.get_position().height))
        spanish_x_ticks(axis, 4)
        axis.set(ylim=(len(names) - 0.4, -0.6), yticks=[])
        axis.hlines(range(len(names)), 0, 1, GREY, lw=0.2, transform=axis.get_yaxis_transform(), zorder=1.5)
    status.set_yticks(range(len(names)), [literal(name) for name in names], size=7)
    right = 1.12 * max(*fitted["biomass_ratio"], zones["underexploited_above"])
    status.set(title=f"BD/{BD_MSY} final", xlim=(0, right))
    handles: list[Artist] = [*zone_bands(status, zones)]
    for overfishing, marker in ((False, "o"), (True, "^")):
        if (rows := fitted.filter(overfishing=overfishing)).height:
            label = f"{'Con' if overfishing else 'Sin'} sobrepesca"
            handles += status.plot(rows["biomass_ratio"], rows["place"], marker, color=INK, ms=4, label=label)
    catch.axvline(results["cba_mean_t"][0], color=GREY, lw=0.6)
    catch.hlines(fitted["place"], fitted["cba_t"], fitted["cba_mean_t"], BLUE, lw=1.4)
    catch.plot(fitted["cba_mean_t"], fitted["place"], "o", color=BLUE, ms=4)
    catch.set(title="CBA (t)", xlim=(0, 1.1 * max(*fitted["cba_mean_t"], *fitted["cba_t"]) or 1))
    for place in sorted(set(results["place"]) - set(fitted["place"])):
        catch.text(0, place, " El ajuste falló", va="center", size=7)
    figure.legend(handles=handles, loc="lower center", ncols=6, fontsize=7, columnspacing=1.2, handlelength=1.4)
    figure.set_label(
        "La biomasa final, en veces la objetivo, y la CBA media de cada caso. "
        + " ".join(
            f"{names[place]}: {number(ratio, 2)} y {tonnes(cba)}."
            for place, ratio, cba in fitted.select("place", "biomass_ratio", "cba_mean_t").rows()
        )
    )
    return figure


def posterior(canvas: Canvas) -> Figure:
    strategy, draws = canvas.manifest["msy_strategy"], canvas.tables["posterior_draws"]
    figure, (density, trace) = panels(2, 2, 1.4, below=0.45, left=0.6)
    counts, edges = np.histogram(draws[f"cba_t_{strategy}"], 30)
    density.stairs(counts, edges, fill=True, color=PALE_BLUE, label="Posterior")
    if (normal := canvas.tables["cba_density"]).height:
        expected = draws.height * (edges[1] - edges[0]) * normal["density"]
        density.plot(normal["cba_t"], expected, color=VERMILION, label="Aproximación normal")
    spanish_x_ticks(density)
    density.locator_params("x", nbins=4)
    density.set(title="Muestras", xlabel="CBA (t)")
    for chain, (colour, _) in zip(draws.partition_by("chain", maintain_order=True), cycle(LINES)):
        thinned = chain.with_row_index().gather_every(max(1, chain.height // _TRACE_POINTS))
        trace.plot(thinned["index"], thinned[f"cba_t_{strategy}"], color=colour, lw=0.4)
    trace.set(title="CBA en cada cadena (t)", xlabel="Muestra")
    legend_below(figure, density)
    figure.set_label(
        f"Histograma de {draws.height} muestras de la CBA, con su aproximación normal, y la traza de cada cadena."
    )
    return figure
