"""Yield and risk, as functions of F."""

from itertools import cycle

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.style import GREY, INK, LINES, Canvas, legend_below, level, panels, spanish_x_ticks
from assess.reporting.language.spanish import percent
from assess.reporting.language.words import HYPOTHESES, YIELD_METHODS

_F = "fishing_mortality"
_POINTS = {"actual": "Captura media", "F0.1": r"F$_\mathrm{0,1}$", "F0.2": r"F$_\mathrm{0,2}$", "msy": "Máximo"}
_TITLES = {"yield_t": "Rendimiento de equilibrio (t)", "yield_per_recruit_g": "Rendimiento por recluta (g)"}


def _over_f(title: str, below: float, right: float = 0.15) -> tuple[Figure, Axes]:
    figure, (axis,) = panels(1, 1, 1.4, below=below, left=0.7, right=right)
    spanish_x_ticks(axis)
    axis.set(title=title, xlabel="Mortalidad por pesca F (1/año)")
    return figure, axis


def curves(canvas: Canvas, column: str, *methods: str) -> Figure:
    figure, axis = _over_f(_TITLES[column], 0.2 + 0.25 * (len(methods) > 1))
    for method, (colour, style) in zip(methods, LINES, strict=False):
        curve = canvas.tables["yield_curves"].filter(method=method)
        axis.plot(curve[_F], curve[column], color=colour, ls=style, label=YIELD_METHODS[method])
        points = canvas.tables["yield_points"].filter(method=method)
        axis.plot(points[_F], points[column], "o", color=INK, ms=3.5)
        for name, *place in points.select("point", _F, column).rows():
            axis.annotate(
                _POINTS[name],
                (place[0], place[1]),
                (-22, 5) if name == "actual" else (3, -10),
                textcoords="offset points",
            )
    # A curve that only flattens would crowd its points against the axis.
    marked = canvas.tables["yield_points"].filter(pl.col("method").is_in(methods))[_F].to_list()
    axis.set(xlim=(0, min(axis.get_xlim()[1], 3 * max(marked, default=0)) or None), ylim=(0, None))
    if len(methods) > 1:
        legend_below(figure, axis)
    return figure


def long_term_catches(canvas: Canvas) -> Figure:
    figure, axis = _over_f("Captura a largo plazo (t)", 0.2, right=2.7)
    projected = canvas.tables["risk_curves"].filter(limit=pl.first("limit"))
    for (name, label), (colour, style) in zip(HYPOTHESES.items(), LINES, strict=False):
        rows = projected.filter(recruitment=name)
        axis.plot(rows[_F], rows["final_catch_t"], color=colour, ls=style, label=label)
    constant = canvas.tables["yield_curves"].filter(pl.col(_F) <= projected[_F][-1], method="thompson_bell")
    axis.plot(constant[_F], constant["yield_t"], color=INK, ls=":", label="Constante (Thompson y Bell)")
    axis.set(xlim=(0, None), ylim=(0, None))
    figure.legend(loc="center right", title="Reclutamiento", alignment="left")
    return figure


def risk(canvas: Canvas, unfished: str) -> Figure:
    figure, axis = _over_f("Riesgo de terminar bajo el límite (%)", 0.2, right=1.8)
    base = canvas.tables["risk_curves"].filter(recruitment=next(iter(HYPOTHESES)))
    for rows, (colour, style) in zip(base.partition_by("limit"), cycle(LINES)):
        label = f"{percent(rows['limit'][0], None)} de {unfished}"
        axis.plot(rows[_F], 100 * rows["risk"], color=colour, ls=style, label=label)
    level(axis, 100 * canvas.manifest["settings"]["risk"]["level"], "Riesgo aceptado", GREY, ":")
    axis.set(xlim=(0, None), ylim=(0, 103))
    figure.legend(loc="center right")
    return figure
