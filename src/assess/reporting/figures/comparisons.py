"""One thing beside another: quotas and landings, this assessment and earlier ones, rival optima."""

from itertools import cycle

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.style import BLUE, INK, LINES, PALE_BLUE, VERMILION, Canvas, legend_below, panels
from assess.reporting.spanish import number
from assess.reporting.words import ESTIMATES, MILESTONES


def quotas(canvas: Canvas) -> Figure:
    rows = canvas.tables["quota_uptake"]
    figure, (axis,) = panels(1, 1, 1.4, below=0.25, left=0.65)
    landed = rows.drop_nulls("landed_t")
    axis.bar(landed["year"], landed["landed_t"], color=PALE_BLUE, ec=BLUE, lw=0.5, label="Desembarque")
    axis.plot(rows["year"], rows["quota_t"], "_", color=VERMILION, ms=22, mew=2, label="Cuota")
    axis.set(title="Toneladas", ylim=(0, None))
    legend_below(figure, axis)
    return figure


def earlier_assessments(canvas: Canvas) -> Figure:
    editions = canvas.tables["earlier_assessments"].group_by("edition", "milestone", "estimates", maintain_order=True)
    others = {f"{year} {MILESTONES[milestone]} ({ESTIMATES[kind]})": rows for (year, milestone, kind), rows in editions}
    return _overlaid(canvas, "Esta evaluación", others)


def optima(canvas: Canvas) -> Figure:
    best, *rivals = (f"Óptimo de {number(objective, 3)}" for objective in canvas.tables["optima"]["objective"])
    paths = canvas.tables["optima_trajectories"].partition_by("optimum", maintain_order=True)
    return _overlaid(canvas, best, dict(zip(rivals, paths[1:], strict=True)))


def _overlaid(canvas: Canvas, label: str, others: dict[str, pl.DataFrame]) -> Figure:
    columns = ["total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality"]
    figure, axes = panels(4, 2, 1.15, below=0.4, left=0.65)
    ours = canvas.tables["trajectory"]
    for axis, column in zip(axes, columns, strict=True):
        axis.plot(ours["year"], ours[column], color=INK, label=label)
        for (name, rows), (colour, style) in zip(others.items(), cycle(LINES[1:])):
            axis.plot(rows["year"], rows[column], color=colour, ls=style, lw=1.1, label=name)
        axis.set(title=canvas.words.axis(column), ylim=(0, None))
    legend_below(figure, axes[0])
    return figure
