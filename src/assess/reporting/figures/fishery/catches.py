"""What was landed: by year, month and port, and against the quota."""

from itertools import cycle

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assess.reporting.figures.fishery.layout import by_month, largest_shares, wide_over
from assess.reporting.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE_BLUE,
    PURPLE,
    SKY,
    VERMILION,
    Canvas,
    legend_below,
    literal,
    panels,
)
from assess.reporting.language.spanish import year_list

_MOST_FLEETS = 4


def landings(canvas: Canvas) -> Figure:
    shares = canvas.tables.get("fishery_shares")
    parts = {} if shares is None else {by: rows for (by,), rows in shares.group_by("by", maintain_order=True)}
    place = next((by for by in ("port", "region") if by in parts and parts[by].height > 1), None)
    shown = [by for by in ("month", place) if by and by in parts]
    figure, top, axes = wide_over(len(shown), 0.9, below=0.2)
    stated = pl.col("year").is_in(canvas.words.assumed_years("landings", canvas.tables["status"]["year"][-1]))
    catches = canvas.tables["fishery_catches"].with_columns(pl.col("is_assumed") | stated)
    _yearly(top, canvas.tables["fishery_landings"], catches)
    titles = {"month": "Por mes (%)", "port": "Principales puertos", "region": "Principales regiones"}
    for axis, by in zip(axes, shown, strict=True):
        rows = parts[by]
        axis.set_title(f"{titles[by]}, {'–'.join(map(str, sorted({rows['first_year'][0], rows['last_year'][0]})))}")
        if by == "month":
            rows = rows.drop_nulls("name")
            axis.bar(rows["name"].cast(pl.Int32), 100 * rows["share"], color=BLUE)
            by_month(axis)
        else:
            largest_shares(axis, rows["name"], rows["share"])
    legend_below(figure, top)
    details = "".join(f" {titles[by]}: barras con su parte del total." for by in shown)
    figure.set_label(f"Barras con el desembarque de {year_list(canvas.tables['fishery_landings']['year'])}.{details}")
    return figure


def _yearly(axis: Axes, rows: pl.DataFrame, catches: pl.DataFrame) -> None:
    fleets = rows.drop_nulls("fleet").group_by("fleet").agg(pl.sum("tonnes")).sort("tonnes", "fleet", descending=True)
    main = fleets["fleet"].head(_MOST_FLEETS).to_list()
    rest = "Otra flota o sin dato" if main else "Desembarque"
    rows = rows.with_columns(fleet=pl.when(pl.col("fleet").is_in(main)).then("fleet").otherwise(pl.lit(rest)))
    yearly = rows.group_by("fleet", "year").agg(pl.sum("tonnes").round(6)).sort("fleet", "year")
    yearly = yearly.with_columns(base=pl.col("tonnes").cum_sum().over("year") - pl.col("tonnes"))
    for fleet, colour in zip(dict.fromkeys([*main, rest]), cycle((SKY, ORANGE, GREEN, PURPLE, GREY))):
        if (own := yearly.filter(fleet=fleet)).height:
            axis.bar(own["year"], own["tonnes"], bottom=own["base"], color=colour, label=literal(fleet))
    if (partial := catches.filter("is_partial")).height:
        axis.bar(partial["year"], partial["landed_t"], fill=False, hatch="////", ec=INK, lw=0, label="Año incompleto")
    for is_assumed, face, label in ((False, INK, "Captura del modelo"), (True, "white", "Captura supuesta")):
        if (own := catches.drop_nulls("model_catch_t").filter(is_assumed=is_assumed)).height:
            axis.plot(own["year"], own["model_catch_t"], "o", ms=3.2, color=INK, mfc=face, label=label)
    axis.use_sticky_edges = False
    axis.set(title="Desembarque anual (t)", ylim=(0, None), xlim=(catches["year"][0] - 1, catches["year"][-1] + 1))


def quotas(canvas: Canvas) -> Figure:
    rows = canvas.tables["fishery_quotas"].filter(pl.col("quota_t").is_not_null() | pl.col("landed_t").is_not_null())
    figure, (axis,) = panels(1, 1, 1.2, below=0.25, left=0.65)
    landed = rows.drop_nulls("landed_t")
    axis.bar(landed["year"], landed["landed_t"], color=PALE_BLUE, ec=BLUE, lw=0.5, label="Desembarque")
    for own, column, colour, style, label in (
        (rows, "quota_t", VERMILION, "solid", "Cuota"),
        (rows.drop_nulls("carry_over_t"), "allowed_t", INK, "dotted", "Cuota más remanente"),
    ):
        if (own := own.drop_nulls(column)).height:
            axis.hlines(own[column], own["year"] - 0.4, own["year"] + 0.4, colour, style, label=label, lw=1.6)  # type: ignore[arg-type]
    if (advised := rows.drop_nulls("advised_t")).height:
        axis.plot(advised["year"], advised["advised_t"], "D", ms=3.5, color=INK, label="Recomendación")
    axis.margins(y=0.08)
    axis.set(title="Toneladas", ylim=(0, None))
    legend_below(figure, axis)
    figure.set_label(
        f"Una barra con el desembarque de cada año, de {rows['year'][0]} a {rows['year'][-1]}, y un trazo con su cuota."
    )
    return figure
