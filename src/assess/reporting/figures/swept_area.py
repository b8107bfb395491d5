"""A trawl survey's index."""

from matplotlib.figure import Figure

from assess.reporting.figures.style import BLUE, Canvas, panels


def index(canvas: Canvas) -> Figure:
    figure, (axis,) = panels(1, 1, 1.7, left=0.8)
    # Years without a survey break the line.
    rows = canvas.tables["survey_index"].upsample("year", every="1i")
    axis.vlines(rows["year"], rows["lower"], rows["upper"], color=BLUE, lw=0.7)
    axis.plot(rows["year"], rows["index"], color=BLUE, marker="o", ms=3)
    title = "Biomasa (t)" if rows["biomass_t"].count() else "Densidad media (t/km²)"
    axis.set(title=title, xlim=(rows["year"][0] - 1, rows["year"][-1] + 1), ylim=(0, None))
    return figure
