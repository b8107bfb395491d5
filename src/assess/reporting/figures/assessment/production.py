"""The production model's history, its stock-recruit curve, and what its assumptions do."""

from itertools import cycle

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.assessment.phase_path import path
from assess.reporting.figures.assessment.status import ZONE_COLOURS
from assess.reporting.figures.style import (
    BLUE,
    F_MSY,
    GREY,
    INK,
    LINES,
    VERMILION,
    Canvas,
    band,
    legend_below,
    level,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import percent, plain, significant, tonnes
from assess.reporting.language.words import PARAMETERS

_SPAWNERS = "Biomasa de reproductores (t)"


def biomasses(canvas: Canvas) -> Figure:
    figure, (total, spawning) = panels(2, 2, 1.4, below=0.25, left=0.7)
    limit = canvas.manifest["settings"]["risk"]["main_limit"]
    band(total, canvas.tables["trajectory"], "total_biomass_t")
    band(spawning, canvas.tables["trajectory"], "spawning_biomass_t")
    level(total, canvas.reference_point("virgin_biomass_t"), "Sin pesca", GREY, ":")
    level(spawning, canvas.reference_point("b0_t"), "Sin pesca", GREY, ":")
    level(spawning, limit * canvas.reference_point("b0_t"), f"Límite: {percent(limit, None)} de BRV", VERMILION)
    total.set(title="Biomasa total al 1 de enero (t)", ylim=(0, None))
    spawning.set(title=_SPAWNERS, ylim=(0, None))
    legend_below(figure, spawning)
    return figure


def phase(canvas: Canvas, height: float) -> Figure:
    years, depletion = (canvas.tables["status"][column].to_list() for column in ("year", "depletion"))
    fishing = canvas.tables["trajectory"]["fishing_mortality"].to_list()
    limit, f_msy = (
        canvas.manifest["settings"]["risk"]["main_limit"],
        canvas.tables["reference_points"].filter(name="f_msy")["value"].item(),
    )
    figure, (axis,) = panels(1, 1, height, below=0.2, left=0.65, right=1.75)
    spanish_x_ticks(axis)
    top = 1.15 * max(*fishing, f_msy or 0) or 1
    axis.set(xlim=(0, 1.1 * max(1, *depletion)), ylim=(0, top), xlabel="BR/BRV", ylabel="F (1/año)")
    axis.axvspan(0, limit, color=ZONE_COLOURS[0], lw=0, label=f"Bajo el límite de {percent(limit, None)}")
    if f_msy:
        level(axis, f_msy, F_MSY, INK)
    path(axis, years, depletion, fishing, marked=1)
    axis.plot(depletion[-1], fishing[-1], "o", mfc=VERMILION, mec="white", ms=8)
    figure.legend(loc="center right")
    figure.set_label(
        f"Recorrido anual del efectivo. La biomasa de reproductores pasa del {percent(depletion[0])} de la virgen en "
        f"{years[0]} al {percent(depletion[-1])} en {years[-1]}, cuando la F es de {significant(fishing[-1], 2)}."
    )
    return figure


def yearly(canvas: Canvas, table: str, column: str, title: str) -> Figure:
    figure, (axis,) = panels(1, 1, 1.15, left=0.7)
    band(axis, canvas.tables[table], column)
    axis.set(title=title, ylim=(0, None))
    return figure


def stock_recruit(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.3, below=0.2, left=0.7, right=1.3)
    spawners, recruits = (canvas.tables["trajectory"][name] for name in ("spawning_biomass_t", "recruits_millions"))
    curve = canvas.tables["stock_recruit_curve"]
    axis.plot(curve["spawning_biomass_t"], curve["recruits_millions"], color=BLUE, label="Esperado")
    axis.plot(spawners[:-1], recruits[1:], "o", color=INK, ms=2.5, label="Cada año")
    spanish_x_ticks(axis)
    axis.set(title="Reclutas del año siguiente (millones)", xlabel=_SPAWNERS, xlim=(0, None), ylim=(0, None))
    figure.legend(loc="center right")
    figure.set_label(
        f"Los reclutas de cada año frente a los reproductores del anterior, y la curva esperada. Con "
        f"{tonnes(curve['spawning_biomass_t'][-1])} de reproductores se esperan "
        f"{significant(curve['recruits_millions'][-1])} millones de reclutas."
    )
    return figure


def assumptions(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.4, below=0.2, left=0.7, right=1.8)
    tried = canvas.tables["assumptions"]
    across = "virgin_biomass_t" if tried["virgin_biomass_t"].count() else "steepness"
    lines = tried.with_columns(line=pl.col("steepness") if across != "steepness" else None).partition_by("line")
    for rows, (colour, style) in zip(lines, cycle(LINES)):
        label = f"h = {plain(rows['line'][0])}" if rows["line"].count() else None
        axis.plot(rows[across], rows["cba_t"], color=colour, ls=style, marker="o", ms=2.5, label=label)
    base = tried.filter("is_base")
    axis.plot(base[across], base["cba_t"], "o", color=INK, mfc="none", ms=8, label="Este informe")
    if decision := canvas.manifest["settings"].get("decision"):
        label = "Captura declarada" if canvas.manifest.get("trial") else "Captura recomendada"
        level(axis, decision["catch_t"], label, GREY, ":")
    spanish_x_ticks(axis)
    axis.set(title=f"CBA {canvas.manifest['year']} (t)", xlabel=PARAMETERS[across], ylim=(0, None))
    figure.legend(loc="center right")
    return figure
