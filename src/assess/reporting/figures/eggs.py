"""Egg development, mortality, fecundity and biomass."""

from itertools import cycle

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.style import (
    BLUE,
    GREY,
    INK,
    LINES,
    VERMILION,
    Canvas,
    legend_below,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import plain, sentence_case
from assess.reporting.language.words import STRATA


def of_survey(canvas: Canvas, table: str, year: int, survey: str | None) -> pl.DataFrame:
    return canvas.tables[table].filter(pl.col("survey").eq_missing(survey), year=year)


def development(canvas: Canvas) -> Figure:
    figure, (ages, chances) = panels(2, 2, 1.7, below=0.2)
    by_temperature = canvas.tables["egg_development"].partition_by("temperature_c")
    for rows, (colour, style) in zip(by_temperature, cycle(LINES)):
        ages.plot(
            rows["stage"], rows["lo_h"], color=colour, ls=style, lw=1, label=f"{plain(rows['temperature_c'][0])} °C"
        )
        ages.plot(rows["stage"], rows["age_h"], "o", color=colour, ms=2.5)
    ages.set(title="Edad media (h)", xlabel="Estadio", ylim=(0, None))
    ages.legend(loc="upper left", title="Temperatura", fontsize=7, title_fontsize=7, labelspacing=0.25)
    stages = canvas.tables["egg_stage_chances"].partition_by("stage")
    # In greys, each named at its peak: the colours are the temperatures'.
    for rows, colour in zip(stages, cycle((INK, "#999999"))):
        chances.plot(rows["age_h"], rows["chance"], color=colour, lw=0.9)
        top = rows.sort("chance").row(-1, named=True)
        name = "Larva" if rows is stages[-1] else str(top["stage"])
        chances.annotate(
            name, (top["age_h"], top["chance"] + 0.02), ha="right" if name == "Larva" else "center", size=7
        )
    chances.set(
        title=f"Probabilidad de cada estadio a {plain(stages[0]['temperature_c'][0])} °C",
        xlabel="Edad (h)",
        ylim=(0, 1.12),
    )
    figure.set_label(
        "La edad media de cada estadio, con una curva por temperatura, y la probabilidad de que un huevo esté en cada "
        f"uno de los {len(stages) - 1} estadios, o sea ya larva, según su edad."
    )
    return figure


def mortality(canvas: Canvas, year: int, survey: str | None) -> Figure:
    strata = of_survey(canvas, "egg_ages", year, survey).partition_by("stratum")
    figure, axes = panels(len(strata), 2, 1.3, below=0.45)
    for axis, rows in zip(axes, strata, strict=True):
        name = rows["stratum"][0]
        axis.errorbar(rows["age_d"], rows["density"], rows["density_sd"], fmt="o", color=INK, ms=2.5, lw=0.6)
        ageing = of_survey(canvas, "egg_production", year, survey).filter(stratum=name)["ageing"].item()
        curves = of_survey(canvas, "egg_mortality_curves", year, survey).filter(stratum=name, ageing=ageing)
        for curve, (colour, style) in zip(curves.partition_by("fit"), LINES, strict=False):
            label = "Binomial negativa" if curve["fit"][0] == "glm" else "Mínimos cuadrados"
            axis.plot(curve["age_d"], curve["density"], color=colour, ls=style, label=label)
        spanish_x_ticks(axis)
        title = f"{literal(sentence_case(STRATA.get(name, name)))}: huevos por m² y día"
        axis.set(title=title, xlabel="Edad (días)", xlim=(0, None), ylim=(0, None))
    legend_below(figure, *axes)
    return figure


def fecundity(canvas: Canvas, year: int, survey: str | None) -> Figure:
    figure, (axis,) = panels(1, 1, 1.3, below=0.2, left=0.7)
    rows = of_survey(canvas, "egg_fecundity", year, survey)
    axis.plot(rows["ovary_free_weight_g"], rows["batch_fecundity"], "o", color=GREY, ms=1.8, mew=0)
    axis.plot(rows["ovary_free_weight_g"], rows["predicted"], color=BLUE)
    spanish_x_ticks(axis)
    axis.set(title="Fecundidad parcial (huevos)", xlabel="Peso sin ovario (g)", ylim=(0, None))
    return figure


def biomass(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.5, below=0.25, left=0.8)
    totals = canvas.tables["egg_biomass"].filter(stratum="total").drop_nulls("spawning_biomass_t")
    axis.vlines(totals["year"], totals["lower_t"], totals["upper_t"], color=BLUE, lw=1)
    axis.plot(totals["year"], totals["spawning_biomass_t"], "o", color=BLUE, ms=4, label="Este informe")
    if (printed := totals.filter(origin="derived")).height:
        axis.plot(printed["year"] + 0.08, printed["printed_biomass_t"], "s", color=VERMILION, ms=3, label="Publicada")
        legend_below(figure, axis)
    axis.set(title="Biomasa desovante (t)", xlim=(min(totals["year"]) - 1, max(totals["year"]) + 1), ylim=(0, None))
    return figure
