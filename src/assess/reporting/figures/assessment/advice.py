"""The CBA's risk, and projections."""

from itertools import cycle

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.assessment.status import biomass_levels
from assess.reporting.figures.style import INK, LINES, Canvas, legend_below, literal, panels, spanish_x_ticks
from assess.reporting.language.spanish import listing, tonnes
from assess.reporting.language.words import RECRUITMENT

_HISTORY_YEARS = 10


def cba_risk(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.2, below=0.2, right=0.9)
    strategies = canvas.tables["strategies"]
    for curve, (colour, style) in zip(canvas.tables["cba_risk_curve"].partition_by("strategy"), cycle(LINES)):
        axis.plot(curve["cba_t"], 100 * curve["risk"], color=colour, ls=style, label=literal(curve["strategy"][0]))
    advised = canvas.tables["cba"].filter(
        pl.col("risk").is_in(canvas.advice["advised_risks"]), strategy=canvas.manifest["msy_strategy"], scenario="base"
    )
    axis.plot(advised["cba_t"], 100 * advised["risk"], "o", color=INK, ms=4)
    spanish_x_ticks(axis)
    axis.set(title="Riesgo (%)", xlabel="Captura (t)", ylim=(0, 100))
    figure.legend(loc="center right")
    medians = listing(f"{tonnes(row['cba_mean_t'])} con {row['strategy']}" for row in strategies.to_dicts())
    figure.set_label(f"Curvas en S: el riesgo crece con la captura, y llega a la mitad en {medians}.")
    return figure


def by_strategy(canvas: Canvas) -> Figure:
    paths = canvas.tables["projections"].filter(recruitment="mean")
    return _projections(
        canvas, {name: paths.filter(strategy=name) for name in paths["strategy"].unique(maintain_order=True)}
    )


def by_recruitment(canvas: Canvas) -> Figure:
    paths = canvas.tables["projections"].filter(strategy=canvas.manifest["msy_strategy"])
    return _projections(
        canvas,
        {f"Reclutamiento {word}": paths.filter(recruitment=level) for level, word in RECRUITMENT.items()},
    )


def _projections(canvas: Canvas, paths: dict[str, pl.DataFrame]) -> Figure:
    figure, (catch, spawning) = panels(2, 2, 1.6, below=0.5, left=0.65)
    for (label, path), (colour, style) in zip(paths.items(), cycle(LINES)):
        catch.plot(path["year"], path["catch_t"], color=colour, ls=style, label=literal(label))
        spawning.plot(path["year"], path["spawning_biomass_t"], color=colour, ls=style)
    past = canvas.tables["trajectory"].tail(_HISTORY_YEARS)
    spawning.plot(past["year"], past["spawning_biomass_t"], color=INK, lw=1)
    if "series_fits" in canvas.tables:
        landed = canvas.tables["series_fits"].filter(series="landings").tail(_HISTORY_YEARS)
        catch.plot(landed["year"], landed["predicted"].fill_null(landed["observed"]), color=INK, lw=1)
    biomass_levels(canvas, spawning)
    catch.set(title="Captura (t)", ylim=(0, None))
    spawning.set(title=canvas.words.axis("spawning_biomass_t"), ylim=(0, None))
    legend_below(figure, catch, spawning)
    return figure
