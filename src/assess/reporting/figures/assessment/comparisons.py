"""One thing beside another: quotas and landings, this assessment and earlier ones, rival optima."""

from itertools import cycle

import polars as pl
from matplotlib.figure import Figure

from assess.reporting.figures.style import BLUE, INK, LINES, PALE_BLUE, SKY, VERMILION, Canvas, legend_below, panels
from assess.reporting.language.spanish import number, tonnes
from assess.reporting.language.words import ESTIMATES, MILESTONES


def quotas(canvas: Canvas) -> Figure:
    rows = canvas.tables["quota_uptake"]
    figure, (axis,) = panels(1, 1, 1.4, below=0.25, left=0.65)
    landed = rows.drop_nulls("landed_t")
    axis.bar(landed["year"], landed["landed_t"], color=PALE_BLUE, ec=BLUE, lw=0.5, label="Desembarque")
    axis.plot(rows["year"], rows["quota_t"], "_", color=VERMILION, ms=22, mew=2, label="Cuota")
    axis.set(title="Toneladas", ylim=(0, None))
    legend_below(figure, axis)
    figure.set_label(
        f"Una barra con el desembarque de cada año, de {rows['year'][0]} a {rows['year'][-1]}, y un trazo "
        f"con su cuota. La última cuota es de {tonnes(rows['quota_t'][-1])}."
    )
    return figure


def earlier_assessments(canvas: Canvas) -> Figure:
    editions = canvas.tables["earlier_assessments"].group_by("edition", "milestone", "estimates", maintain_order=True)
    others = {f"{year} {MILESTONES[milestone]} ({ESTIMATES[kind]})": rows for (year, milestone, kind), rows in editions}
    return _overlaid(canvas, "Esta evaluación", others)


def bridge(canvas: Canvas) -> Figure:
    steps, paths = canvas.tables["bridge"].drop_nulls("cba_t"), canvas.tables["bridge_trajectories"]
    figure, (catch, biomass) = panels(2, 2, 1.6, below=0.5, left=0.65)
    first, last, moves = steps.row(0, named=True), steps.row(-1, named=True), steps.slice(1)
    catch.bar([first["step"], last["step"] + 1], [first["cba_t"], last["cba_t"]], color=PALE_BLUE, ec=BLUE, lw=0.5)
    for label, rises, colour in (("Sube", True, BLUE), ("Baja", False, VERMILION)):
        if (rows := moves.filter((pl.col("cba_change_t") >= 0) == rises)).height:
            below = rows["cba_t"] - rows["cba_change_t"]
            catch.bar(rows["step"], rows["cba_change_t"], bottom=below, color=colour, ec=colour, lw=0.6, label=label)
    shown = [*range(0, last["step"] + 1, 1 + last["step"] // 12)]
    catch.set_xticks([*shown, last["step"] + 1], [*map(str, shown), "="])
    catch.set(title="CBA (t)", xlabel="Paso", ylim=(0, 1.08 * max(steps["cba_t"]) or 1))
    own = "Este ensayo" if canvas.manifest.get("trial") else "Esta asesoría"
    ends = {first["step"]: ("Asesoría anterior", VERMILION, "--", 3), last["step"]: (own, INK, "-", 2)}
    for (step,), rows in paths.group_by("step", maintain_order=True):
        label, colour, style, layer = ends.get(step, ("Pasos intermedios", SKY, "-", 1))
        biomass.plot(rows["year"], rows["spawning_biomass_t"], color=colour, ls=style, lw=1, label=label, zorder=layer)
    biomass.set(title=canvas.words.axis("spawning_biomass_t"), ylim=(0, None))
    legend_below(figure, catch, biomass)
    figure.set_label(
        f"Cascada de barras que lleva la CBA de {tonnes(first['cba_t'])} a {tonnes(last['cba_t'])}, con una barra por "
        "paso, y la historia de la biomasa desovante en cada paso."
    )
    return figure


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
