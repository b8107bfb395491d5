"""The first page's figure, and the rule that turns a stock into a CBA."""

from itertools import pairwise

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.assessment.fits import catch_bars
from assess.reporting.figures.assessment.status import ZONE_COLOURS, biomass_levels, fishing_level
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    F_MSY,
    GREY,
    INK,
    VERMILION,
    Canvas,
    band,
    legend_below,
    level,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import number, percent


def four_panels(canvas: Canvas, height: float) -> Figure:
    figure, axes = panels(4, 2, height, below=0.22, left=0.65)
    tables, trajectory, status = canvas.tables, canvas.tables["trajectory"], canvas.tables["status"]
    columns = ["total_biomass_t", "recruits_millions", "fishing_mortality", "spawning_biomass_t"]
    has_catches = "series_fits" in tables
    for axis, column in list(zip(axes, columns, strict=True))[has_catches:]:
        band(axis, trajectory, column)
        axis.set_title(canvas.words.axis(column))
    if has_catches:
        landed = tables["series_fits"].filter(series="landings").drop_nulls("observed")
        catch_bars(canvas, axes[0], landed)
        year, advised = canvas.manifest["year"], tables.get("decided", tables["headline"])["high_t"][0]
        decided = "Declarada" if canvas.manifest.get("trial") else "Recomendada"
        label = f"{decided} para {year}" if "decision" in canvas.manifest["settings"] else f"CBA {year}"
        if year > landed["year"][-1]:
            axes[0].bar(year, advised, 0.8, color=VERMILION, label=label)
        else:  # over the catch assumed for that year
            axes[0].plot(year, advised, "D", color=VERMILION, ms=4, label=label)
        axes[0].set_title("Captura (t)")
    fishing_level(canvas, axes[2])
    if "advice" not in canvas.manifest["settings"]:
        limit = canvas.manifest["settings"]["risk"]["main_limit"]
        level(axes[3], limit * canvas.reference_point("b0_t"), f"Límite: {percent(limit, None)} de BRV", INK)
        axes[3].set_title("Biomasa de reproductores (t)")
    elif canvas.advice["unfished_biomass"] == "dynamic":
        target = trajectory["spawning_biomass_t"] / status["biomass_ratio"]
        axes[3].plot(status["year"], target, color=INK, ls="--", lw=1, label=BD_MSY)
    else:
        biomass_levels(canvas, axes[3])
    for axis in axes:
        axis.set_ylim(bottom=0)
        axis.locator_params("y", nbins=3 if height < 1.1 else 4)
    # In one row, and so without the plain bars, which their title names.
    plain = literal(canvas.words.series("landings").label)
    entries = [one for axis in axes for one in zip(*axis.get_legend_handles_labels(), strict=True) if one[1] != plain]
    figure.legend(
        *zip(*entries, strict=True), loc="lower center", ncols=len(entries), columnspacing=1.2, borderaxespad=0
    )
    return figure


def control_rule(canvas: Canvas) -> Figure:
    figure, (curve, rule) = panels(2, 2, 1.35, below=0.5)
    tables, zones = canvas.tables, canvas.advice["zones"]
    strategies = tables["strategies"]
    shown = tables["spawning_per_recruit"].filter(
        pl.col("fishing_mortality") <= 3 * max(strategies["fishing_mortality"])
    )
    curve.plot(shown["fishing_mortality"], 100 * shown["spr"], color=BLUE)
    f_msy, spr = (
        strategies.filter(strategy=canvas.manifest["msy_strategy"]).select("spr_fishing_mortality", "spr").row(0)
    )
    curve.plot([0, f_msy, f_msy], [100 * spr, 100 * spr, 0], color=GREY, lw=0.8, ls=":")
    curve.annotate(literal(canvas.manifest["msy_strategy"]), (f_msy, 100 * spr), (4, 3), textcoords="offset points")
    curve.set(title="BD por recluta (% de la virginal)", xlabel="F (1/año)", xlim=(0, None), ylim=(0, 100))

    now = tables["status"].row(-1, named=True)
    is_advised = pl.col("level").is_in(canvas.advice["advised_risks"])
    advised = tables["catch_options"].filter(is_advised, kind="risk").drop_nulls("fishing_ratio")
    right = 1.15 * max(zones["underexploited_above"], now["biomass_ratio"], *advised["biomass_ratio"])
    limits = [0, zones["depleted_below"], zones["overexploited_below"], zones["underexploited_above"], right]
    for (start, end), colour in zip(pairwise(limits), ZONE_COLOURS, strict=True):
        rule.axvspan(start, end, color=colour, lw=0)
    level(rule, 1, f"Regla: F constante, igual a {F_MSY}", INK, "-")
    rule.plot(now["biomass_ratio"], now["fishing_ratio"], "s", color=BLUE, ms=5, label=str(now["year"]))
    rule.plot(advised["biomass_ratio"], advised["fishing_ratio"], "o", color=VERMILION, ms=5, label="Con la CBA")
    top = 1.2 * max(1.2, now["fishing_ratio"])
    rule.set(title=f"F/{F_MSY}", xlabel=f"BD/{BD_MSY}", xlim=(0, right), ylim=(0, top))
    for axis in (curve, rule):
        spanish_x_ticks(axis, 5)
    legend_below(figure, rule)
    figure.set_label(
        f"La biomasa desovante por recluta baja al crecer la F, y llega al {percent(spr, None)} con una F de "
        f"{number(f_msy, 2)}. Al lado, la regla de F constante sobre las zonas de estatus, con el último año y la CBA."
    )
    return figure
