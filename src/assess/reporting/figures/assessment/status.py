"""The stock's history and its status."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from assess.reporting.figures.assessment.phase_path import path
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    F_MSY,
    GREEN,
    GREY,
    INK,
    PURPLE,
    VERMILION,
    Canvas,
    band,
    legend_below,
    level,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import number, sentence_case
from assess.reporting.language.words import ZONES

ZONE_COLOURS = ["#EBB08A", "#FBE7BC", "#BFE5D8", "#E3F0FA"]
_OVERFISHING, _VEIL = "#F2B8CB", 0.7  # the zones still show through


def trajectories(canvas: Canvas) -> Figure:
    columns = ["total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality"]
    figure, axes = panels(4, 2, 1.2, below=0.25, left=0.65)
    for axis, column in zip(axes, columns, strict=True):
        band(axis, canvas.tables["trajectory"], column)
        axis.set_title(canvas.words.axis(column))
    biomass_levels(canvas, axes[1])
    fishing_level(canvas, axes[3])
    for axis in axes:
        axis.set_ylim(bottom=0)
    legend_below(figure, *axes)
    return figure


def fishing_level(canvas: Canvas, axis: Axes) -> None:
    if "f_msy" in (status := canvas.tables["status"]).columns:  # it changes with the selectivity
        axis.step(status["year"], status["f_msy"], where="mid", color=PURPLE, ls="-.", lw=1, label=F_MSY)
    elif f_msy := canvas.tables["reference_points"].filter(name="f_msy")["value"].item():
        level(axis, f_msy, F_MSY, PURPLE, "-.")


def biomass_levels(canvas: Canvas, axis: Axes) -> None:
    if canvas.advice["unfished_biomass"] == "dynamic":
        return  # they move from year to year
    level(axis, canvas.reference_point("b_msy_t"), BD_MSY, INK, "--")
    level(axis, canvas.reference_point("b_limit_t"), "Límite de agotamiento", GREY, ":")


def dynamic_b0(canvas: Canvas) -> Figure:
    figure, (biomass, ratio) = panels(2, 2, 1.5, below=0.25, left=0.65)
    unfished, fished = canvas.tables["dynamic_b0"], canvas.tables["trajectory"]
    biomass.plot(unfished["year"], unfished["unfished_spawning_biomass_t"], color=GREEN, ls="-.", label="Sin pesca")
    biomass.plot(fished["year"], fished["spawning_biomass_t"], color=BLUE, label="Con pesca")
    biomass.set(title=canvas.words.axis("spawning_biomass_t"), ylim=(0, None))
    band(ratio, unfished, "rpr")
    ratio.set(title="RPR", ylim=(0, 1))
    legend_below(figure, biomass)
    return figure


def ratios(canvas: Canvas) -> Figure:
    figure, (left, right) = panels(2, 2, 1.5, below=0.25)
    band(left, canvas.tables["status"], "depletion")
    level(left, canvas.advice["msy_depletion"], "Objetivo", INK)
    left.set(title="RPR" if canvas.advice["unfished_biomass"] == "dynamic" else r"BD/BD$_\mathrm{0}$", ylim=(0, None))
    band(right, canvas.tables["status"], "fishing_ratio")
    level(right, 1, "Objetivo", INK)
    right.set(title=f"F/{F_MSY}", ylim=(0, None))
    legend_below(figure, left)
    return figure


def phase(canvas: Canvas, height: float) -> Figure:
    status, zones = canvas.tables["status"], canvas.advice["zones"]
    years, biomass, fishing = (status[column].to_list() for column in ("year", "biomass_ratio", "fishing_ratio"))
    marked = status.tail(2 if canvas.advice["last_year_is_preliminary"] else 1).to_dicts()
    right = 1.08 * max(
        *biomass, *(one["biomass_ratio_upper"] or 0 for one in marked), 1.2 * zones["underexploited_above"]
    )
    top = 1.12 * max(*fishing, *(one["fishing_ratio_upper"] or 0 for one in marked), 1.5 * zones["overfishing_above"])
    figure, (axis,) = panels(1, 1, height, below=0.2, right=1.7)
    spanish_x_ticks(axis)
    axis.set(xlim=(0, right), ylim=(0, top), xlabel=f"BD/{BD_MSY}", ylabel=f"F/{F_MSY}")

    handles = zone_bands(axis, zones)
    limit = zones["overfishing_above"]
    axis.axhspan(limit, top, color=_OVERFISHING, alpha=_VEIL, lw=0)
    handles.append(Patch(color=_OVERFISHING, alpha=_VEIL, lw=0, label="Sobrepesca"))
    for name in ("depleted_below", "overexploited_below", "underexploited_above"):
        axis.axvline(zones[name], color="white", lw=0.6)
    overfishing = axis.axhline(limit, color=INK, ls="--", lw=0.9, label="Límite de sobrepesca")
    extras: list[Artist] = []
    if f_band := zones.get("fully_exploited_f_band"):
        start, end = zones["overexploited_below"], zones["underexploited_above"]
        corner, size = (start, f_band[0]), (end - start, f_band[1] - f_band[0])
        extras.append(
            axis.add_patch(
                Rectangle(corner, *size, fill=False, ec=GREY, ls=":", label="Banda de F en plena\nexplotación")
            )
        )

    for point, is_final in zip(marked, (True, False), strict=False):
        x, y = point["biomass_ratio"], point["fishing_ratio"]
        style: Literal["solid", "dashed"] = "solid" if is_final else "dashed"
        if point["biomass_ratio_sd"]:
            axis.hlines(y, point["biomass_ratio_lower"], point["biomass_ratio_upper"], VERMILION, style, lw=1)
        if point["fishing_ratio_sd"]:
            axis.vlines(x, point["fishing_ratio_lower"], point["fishing_ratio_upper"], VERMILION, style, lw=1)
        face, edge = (VERMILION, "white") if is_final else ("white", VERMILION)
        dot = axis.plot(
            x, y, "o", mfc=face, mec=edge, ms=8, zorder=3, label=f"Estatus {'completo' if is_final else 'preliminar'}"
        )
        extras += dot if len(marked) > 1 else []
    path(axis, years, biomass, fishing, len(marked))
    axis.legend(
        handles=[*handles, overfishing, *extras],
        loc="center left",
        bbox_to_anchor=(1.025, 0.5),
        fontsize=7.5,
        labelspacing=0.35,
        handlelength=1.6,
    )
    first, last = (status.row(place, named=True) for place in (0, -1))
    figure.set_label(
        f"Recorrido anual del stock por las zonas de estatus. Parte {_position(first)}, y termina {_position(last)}."
    )
    return figure


def zone_bands(axis: Axes, zones: Mapping[str, Any]) -> list[Patch]:
    """The zones across axes of BD/BD_RMS whose limits are set, and their entries for a legend."""
    inner = (zones[name] for name in ("depleted_below", "overexploited_below", "underexploited_above"))
    handles = []
    limits = pairwise([0, *inner, axis.get_xlim()[1]])
    for (start, end), colour, name in zip(limits, ZONE_COLOURS, ZONES.values(), strict=True):
        axis.axvspan(start, end, color=colour, lw=0)
        handles.append(Patch(color=colour, lw=0, label=sentence_case(name)))
    axis.axvline(1, color=GREY, lw=0.7)
    return handles


def _position(year: dict[str, Any]) -> str:
    return (
        f"en {year['year']} en {ZONES[year['zone']]}, con {number(year['biomass_ratio'], 2)} veces la biomasa objetivo "
        f"y {number(year['fishing_ratio'], 2)} veces la F objetivo"
    )
