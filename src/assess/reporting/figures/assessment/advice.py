"""The CBA's risk, and projections."""

from itertools import cycle, pairwise

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.assessment.status import ZONE_COLOURS
from assess.reporting.figures.style import (
    BD_MSY,
    BLUE,
    GREY,
    INK,
    LINES,
    Canvas,
    legend_below,
    literal,
    panels,
    spanish_x_ticks,
)
from assess.reporting.language.spanish import listing, percent, tonnes
from assess.reporting.language.words import RECRUITMENT

_HISTORY_YEARS = 10
_OTHER_F = {"no_fishing": "Sin pesca", "current_f": "F del último año"}
_OTHERS = [(colour, "--" if style == "-" else style) for colour, style in [*LINES[1:], (GREY, ":"), (INK, "-.")]]
_HIGHEST_RISK = 0.6


def cba_risk(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.2, below=0.2, right=0.9)
    strategies, adopted = canvas.tables["strategies"], canvas.manifest["msy_strategy"]
    top = max(_HIGHEST_RISK, *canvas.advice["risks"])
    curves, others = canvas.tables["cba_risk_curve"].filter(pl.col("risk") <= top + 0.05), cycle(_OTHERS)
    for curve in curves.partition_by("strategy"):
        name = curve["strategy"][0]
        colour, style = (BLUE, "-") if name == adopted else next(others)
        axis.plot(curve["cba_t"], 100 * curve["risk"], color=colour, ls=style, label=literal(name))
    advised = canvas.tables["cba"].filter(
        pl.col("risk").is_in(canvas.advice["advised_risks"]), strategy=adopted, scenario="base"
    )
    axis.plot(advised["cba_t"], 100 * advised["risk"], "o", color=INK, ms=4)
    spanish_x_ticks(axis)
    if len(risks := canvas.advice["risks"]) <= 8:
        axis.set_yticks([100 * risk for risk in risks], [percent(risk, None) for risk in risks])
    axis.grid(axis="y", color="#DDDDDD", lw=0.5)
    axis.set(title="Riesgo", xlabel="Captura (t)", ylim=(0, 100 * top))
    figure.legend(loc="center right")
    medians = listing(f"{tonnes(row['cba_mean_t'])} con {row['strategy']}" for row in strategies.to_dicts())
    figure.set_label(f"El riesgo crece con la captura, y llega a la mitad en {medians}.")
    return figure


def by_strategy(canvas: Canvas) -> Figure:
    paths, adopted = canvas.tables["projections"].filter(recruitment="mean"), canvas.manifest["msy_strategy"]
    names = dict.fromkeys([adopted, *paths["strategy"]])
    return _projections(canvas, {_OTHER_F.get(name, name): paths.filter(strategy=name) for name in names})


def by_recruitment(canvas: Canvas) -> Figure:
    paths = canvas.tables["projections"].filter(strategy=canvas.manifest["msy_strategy"])
    levels = {"mean": "", **RECRUITMENT, "recent": "reciente"}
    if "base_recruitment" in canvas.advice and "recruitment_levels" in canvas.tables:
        first, last = canvas.tables["recruitment_levels"].filter(recruitment="mean")["first_year", "last_year"].row(0)
        levels["mean"] += f" de {first}" + f"–{last}" * (last != first)
    found = {f"Reclutamiento {word}": paths.filter(recruitment=level) for level, word in levels.items()}
    return _projections(canvas, {label: path for label, path in found.items() if path.height})


def _projections(canvas: Canvas, paths: dict[str, pl.DataFrame]) -> Figure:
    """The first path is the adopted one. The stock is drawn against its target, which may move."""
    figure, (catch, stock) = panels(2, 2, 1.5, below=0.4, left=0.65)
    for place, (label, path) in enumerate(paths.items()):
        colour, style = _OTHERS[(place - 1) % len(_OTHERS)] if place else (BLUE, "-")
        for axis, column in ((catch, "catch_t"), (stock, "biomass_ratio")):
            axis.plot(path["year"], path[column], color=colour, ls=style, lw=1 if place else 1.8, label=literal(label))
            if not place and path[f"{column}_lower"].count():
                axis.fill_between(
                    path["year"], path[f"{column}_lower"], path[f"{column}_upper"], color=BLUE, alpha=0.2, lw=0
                )
    past = canvas.tables["status"].tail(_HISTORY_YEARS)
    stock.plot(past["year"], past["biomass_ratio"], color=INK, lw=1)
    if "series_fits" in canvas.tables:
        landed = canvas.tables["series_fits"].filter(series="landings").tail(_HISTORY_YEARS)
        catch.plot(landed["year"], landed["predicted"].fill_null(landed["observed"]), color=INK, lw=1)
    zones = canvas.advice["zones"]
    top = max(stock.get_ylim()[1], 1.1 * zones["underexploited_above"])
    limits = [0, zones["depleted_below"], zones["overexploited_below"], zones["underexploited_above"], top]
    for (start, end), colour in zip(pairwise(limits), ZONE_COLOURS, strict=True):
        stock.axhspan(start, end, color=colour, lw=0, alpha=0.6, zorder=0)
    stock.axhline(1, color=GREY, lw=0.7)
    catch.set(title="Captura (t)", ylim=(0, None))
    stock.set(title=f"BD/{BD_MSY}", ylim=(0, top))
    legend_below(figure, catch)
    return figure
