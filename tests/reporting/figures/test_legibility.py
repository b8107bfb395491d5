"""Figures from made-up tables: what they show, and that nothing in them is cut off or covered."""

from itertools import combinations

import numpy as np
import polars as pl
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

from assess.reporting.analyst.narrative import ReportSettings
from assess.reporting.figures.assessment import fits, lengths, refits, residuals, status
from assess.reporting.figures.style import Canvas, panels, spanish_x_ticks
from assess.reporting.language.words import Words
from assess.reporting.page.draft import TEMPLATES

ZONES = {"depleted_below": 0.5, "overexploited_below": 0.8, "underexploited_above": 1.5, "overfishing_above": 1}
MANIFEST = {"settings": {"advice": {"zones": ZONES, "last_year_is_preliminary": False}}}


def drawn(draw, *arguments, settings=None, **tables):
    """The figure, and its SVG."""
    figures = []

    def kept(*given):
        figures.append(draw(*given))
        return figures[0]

    tables = {name: pl.DataFrame(rows) for name, rows in tables.items()}
    svg = Canvas(tables, MANIFEST, Words(ReportSettings(**settings or {})), TEMPLATES / "fonts").svg(kept, *arguments)
    figures[0].set_dpi(200)
    FigureCanvasAgg(figures[0]).draw()
    return figures[0], svg


def colour_at(axis, x, y):
    pixels, (across, up) = np.asarray(axis.figure.canvas.buffer_rgba()), axis.transData.transform((x, y))
    return to_hex(pixels[len(pixels) - 1 - int(up), int(across), :3] / 255).upper()


def apart(texts):
    return not any(one.get_window_extent().overlaps(other.get_window_extent()) for one, other in combinations(texts, 2))


def shown(scale):
    low, high = sorted(scale.get_view_interval())
    return [
        label for tick, label in zip(scale.get_ticklocs(), scale.get_ticklabels(), strict=True) if low <= tick <= high
    ]


@pytest.mark.parametrize(("top", "last"), [(4e-10, "0,0000000004"), (0.004, "0,004"), (4, "4"), (4e7, "40.000.000")])
def test_ticks_keep_their_digits_and_stay_on_the_page(top, last):
    def draw(_):
        figure, axes = panels(2, 2, 1.5)
        for axis in axes:
            spanish_x_ticks(axis)
            axis.set(xlim=(0, top), ylim=(0, top))
        return figure

    left, right = drawn(draw)[0].axes
    assert shown(left.yaxis)[-1].get_text() == last
    assert shown(left.yaxis)[-1].get_window_extent().x0 >= 0
    assert shown(right.yaxis)[-1].get_window_extent().x0 >= left.bbox.x1 - 2
    assert apart(shown(left.xaxis))


@pytest.mark.parametrize("height", [1.4, 3.6])
@pytest.mark.parametrize("count", [2, 30])
def test_the_phase_diagram_shades_overfishing_and_names_the_last_years(height, count):
    # It ends almost still, where labels would fall on each other.
    ratios = {"biomass_ratio": 1 + 1 / np.arange(1, count + 1), "fishing_ratio": 0.6 - 0.3 / np.arange(1, count + 1)}
    errors = {f"{name}_{part}": [None] * count for name in ratios for part in ("sd", "lower", "upper")}
    years = range(2024 - count, 2024)
    figure, _ = drawn(status.phase, height, status={"year": years, "zone": "fully_exploited", **ratios, **errors})
    (axis,) = figure.axes
    assert {str(year) for year in years[-5:]} <= {text.get_text() for text in axis.texts}
    assert apart(axis.texts)
    assert colour_at(axis, 1.4, 0.1) == status.ZONE_COLOURS[2] != colour_at(axis, 1.4, 1.5)
    legend = axis.get_legend().get_window_extent()
    assert axis.bbox.x1 < legend.x0
    assert figure.bbox.count_contains(legend.corners()) == 4


def test_each_residual_colours_its_own_year_and_length():
    cells = {(2000, 100): 3.5, (2000, 110): 0.2, (2000, 120): -1.5, (2002, 100): 2.5, (2002, 110): 2.1, (2002, 120): -4}
    rows = [
        {"source": "fleet", "sex": "combined", "year": year, "length_mm": length, "pearson": value, "one_step": 0.0}
        for (year, length), value in cells.items()
    ]
    figure, svg = drawn(residuals.heat_map, length_residuals=rows)
    legend = figure.legends[0]
    key = {to_hex(one.get_fc()).upper(): one.get_label() for one in legend.legend_handles}
    assert [key[colour_at(figure.axes[0], *place)] for place in [*cells, (2001, 110)]] == [
        *("Sobre 3", "−1 a 1", "−2 a −1", "2 a 3", "2 a 3", "Bajo −3", "Sin muestra")
    ]
    assert "<image" not in svg


@pytest.mark.parametrize("is_assumed", [False, True])
def test_only_an_assumed_catch_is_hatched(is_assumed):
    catches = {"series": "landings", "year": [2021, 2022, 2023], "observed": [5.0, 7.0, 9.0], "predicted": None}
    settings = {"last_landings_assumed": is_assumed}
    figure, _ = drawn(fits.series, settings=settings, series_fits=catches, status={"year": [2023]})
    hatched = [(one.get_center()[0], one.get_height()) for one in figure.axes[0].patches if one.get_hatch()]
    assert hatched == [(pytest.approx(2023), 9)] * is_assumed


def test_each_variant_has_its_row_even_after_one_that_failed():
    rows = {
        "kind": ["base", "scenario", "scenario"],
        "failure": [None, "It did not converge", None],
        "biomass_ratio": [1.0, None, 0.4],
        "overfishing": [False, None, True],
        "cba_mean_t": [100.0, None, 30.0],
        "cba_t": [80.0, None, 20.0],
    }
    figure, svg = drawn(refits.variants, "scenario", "M alta", "M baja", variants=rows)
    ratios, catches = figure.axes
    assert [one.get_text() for one in ratios.get_yticklabels()] == ["Base", "M alta", "M baja"]
    assert [one.get_xydata().tolist() for one in ratios.lines if one.get_label() == "Con sobrepesca"] == [[[0.4, 2]]]
    assert [(one.get_text().strip(), one.get_position()[1]) for one in catches.texts] == [("El ajuste falló", 1)]
    assert "Base: 1,00 y 100 t. M baja: 0,40 y 30 t." in svg


@pytest.mark.parametrize("count", [1, 11, 33])
def test_length_panels_are_tall_and_only_those_with_data_have_ticks(count):
    shares = {100.0: 0.1, 110.0: 0.2, 120.0: 0.4, 130.0: 0.2, 140.0: 0.1}
    rows = [
        {"source": "fleet", "sex": "combined", "year": year, "length_mm": length, "observed": share, "predicted": share}
        for year in range(1990, 1990 + count)
        for length, share in shares.items()
    ]
    biology = {"sex": "combined", "length_mm": list(shares), "maturity": [0.0, 0.2, 0.6, 0.9, 1.0]}
    (axis,) = drawn(lengths.compositions, "fleet", "combined", length_fits=rows, biology=biology)[0].axes
    assert 2.54 * axis.bbox.height / 200 / axis.get_ylim()[1] >= 2.5
    assert apart(axis.texts)
    ticks = [one.get_position()[0] for one in axis.texts if one.get_text() == "120"]
    assert len(ticks) == len({one.get_position()[0] for one in axis.texts if len(one.get_text()) == 4})
    (mature,) = (one.get_xdata() for one in axis.lines if one.get_label() == "Talla de madurez")
    assert set(mature[np.isfinite(mature)]) == set(ticks)


def test_a_curves_description_names_what_it_runs_over():
    def draw(_):
        figure, (axis,) = panels(1, 1, 1)
        axis.plot([1e-9, 500, 1000], [1e-12, 120, 161])
        axis.set(title="Reclutas", xlabel="Biomasa")
        return figure

    assert "va de 0 (cuando «Biomasa» es 0) a 161 (cuando «Biomasa» es 1.000)" in drawn(draw)[1]
