"""The prose follows the run. Figures are left out here, for speed; the PDF tests draw them."""

import html
import re
from dataclasses import replace

import polars as pl
import pytest
from helpers import squeeze
from simulation import ADVICE

from assess.assessment.advice.status import classify
from assess.reporting.analyst.narrative import Checklist, Recommendation
from assess.reporting.render import render_html
from assess.workflow.runs.documents import report_of

pytestmark = pytest.mark.usefixtures("no_figures")

# As a run of the first releases has it, whose cautions all follow from its other tables.
UNRANKED = pl.DataFrame()


def prose(run, narrative, **tables):
    page = render_html(report_of(replace(run, tables=run.tables | tables), narrative))
    return squeeze(html.unescape(re.sub(r"<[^>]+>", "", page)))


@pytest.mark.parametrize(
    ("biomass", "fishing", "zone", "verdict"),
    [
        (0.3, 2.0, "Agotamiento", "agotado, con sobrepesca"),
        (0.7, 0.9, "Sobreexplotación", "sobreexplotado, sin sobrepesca"),
        (1.0, 1.1, "Plena explotación", "en plena explotación, con sobrepesca"),
        (2.0, 0.2, "Subexplotación", "subexplotado, sin sobrepesca"),
    ],
)
def test_each_zone_has_its_verdict(simulated, biomass, fishing, zone, verdict):
    ratios = simulated[0].tables["status"].with_columns(biomass_ratio=biomass, fishing_ratio=fishing)
    text = prose(*simulated, status=classify(ratios, ADVICE.zones))
    assert set(re.findall(r"En 2030 el stock está ([^.]+)\.", text)) == {verdict}
    assert ("no hay sobrepesca" in text) == (fishing < 1)
    assert f"Estatus en 2030{zone}BD/BDRMS = {biomass:.2f}".replace(".", ",") in text
    assert f"El estatus de 2030 ({verdict}) descansa" in text


@pytest.mark.parametrize(
    ("facts", "wording"),
    [
        ({"change": 0.5, "last_over_mean": 1.4}, "subió 50 % respecto de 2029 y quedó sobre su promedio"),
        ({"change": -0.3, "last_over_mean": 0.6}, "bajó 30 % respecto de 2029 y quedó bajo su promedio"),
        ({"change": 0.01, "last_over_mean": 1.0}, "casi no cambió respecto de 2029 y quedó cerca de su promedio"),
        ({"change": 0.5, "highest_year": 2030}, "alcanzó el máximo de su serie"),
        ({"change": -0.5, "lowest_year": 2030}, "llegó al mínimo de su serie"),
        ({"change": 0.1, "same_direction_since": 2020}, "crece sin interrupción desde 2020"),
    ],
)
def test_trends_have_their_words(simulated, facts, wording):
    trends = simulated[0].tables["trends"].with_columns(**{"highest_year": 2017, "lowest_year": 2018} | facts)
    assert wording in prose(*simulated, trends=trends)


def test_bounds_and_rival_optima_reach_the_summary(simulated):
    run, narrative = simulated
    assert "Para tener en cuenta" not in prose(run, narrative)
    parameters = run.tables["parameters"].with_columns(
        at_bound=pl.when(parameter="age_50", series="fleet", sex="male").then(pl.lit("lower"))
    )
    optima = pl.DataFrame({"objective": [1, 2], "spawning_biomass_t": 1, "depletion": 1, "cba_mean_t": [900, 1200]})
    summary, _, body = prose(run, narrative, parameters=parameters, optima=optima, cautions=UNRANKED).partition(
        "Índice"
    )
    assert "«Edad al 50 % de selectividad: Flota, machos» está en un límite" in summary
    assert "una CBA media de 900 t; el otro da 1.200 t, un 33,3 % más" in summary
    assert (
        "Edad al 50 % de selectividad: Flota, machos" in body.partition("Parámetros que quedaron en un límite")[2][:99]
    )


@pytest.mark.parametrize(
    ("gap", "spanish", "english"),
    [
        (0.8, "otro óptimo de ajuste parecido", "hardly choose"),
        (7.65, "que ajusta peor: su función objetivo es 7,65 unidades mayor", "favour the one used"),
    ],
)
def test_a_rival_optimum_is_worded_by_its_gap(simulated, gap, spanish, english):
    run, narrative = simulated
    optima = pl.DataFrame({"objective": [0.0, gap], "spawning_biomass_t": 1, "depletion": 1, "cba_mean_t": [900, 1200]})
    text = prose(run, narrative, optima=optima, cautions=UNRANKED)
    assert spanish in text and ("ajuste parecido" in text) == (gap < 1.92)
    cautions = report_of(replace(run, tables=run.tables | {"optima": optima}), narrative).run.tables["cautions"]
    assert english in cautions.filter(caution="rival_optimum")["message"].item()


@pytest.mark.parametrize(
    ("last", "sd", "wording"),
    [
        # The mean is 100 in each.
        (
            [260, 90, 80, 90, 80],
            5,
            "fue débil, con el 80 % de la media; el de 2026 a 2030 promedió el 120 %, "
            "pero con el 260 % en 2026 y el 85 % en el resto",
        ),
        (
            [260, 90, 80, 90, 80],
            30,
            "es incierto: se estima en el 80 % de la media, pero su intervalo la incluye. El de 2026",
        ),
        (
            [130, 120, 110, 120, 120],
            5,
            "fue fuerte, con el 120 % de la media; el de 2026 a 2030 también lo fue, con el 120 %.",
        ),
        (
            [5, 95, 100, 100, 100],
            5,
            "fue normal, con el 100 % de la media; el de 2026 a 2030 promedió el 80 %, pero con el 5 % en 2026",
        ),
    ],
)
def test_recruitment_is_not_named_after_one_year_or_within_its_error(simulated, last, sd, wording):
    run, narrative = simulated
    count = run.tables["trajectory"].height - len(last)
    earlier = [100 + (500 - sum(last)) / count] * count
    earlier[:2] = earlier[0] - 50, earlier[1] + 50
    trajectory = run.tables["trajectory"].with_columns(
        recruits_millions=pl.Series(earlier + last, dtype=pl.Float64, strict=False), recruits_millions_sd=float(sd)
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assess.assessment.summaries.advice.recent_years", lambda mortality: 5)
        text = prose(run, narrative, trajectory=trajectory)
    assert f"El reclutamiento de 2030 {wording}" in text and "reciente es débil" not in text


def test_the_cap_in_the_last_year_has_its_own_warning(simulated):
    capped = pl.when(parameter="fishing_mortality", position=2030).then(pl.lit("upper"))
    parameters = simulated[0].tables["parameters"].with_columns(at_bound=capped)
    assert "El tope de F se alcanza en el último año, 2030" in prose(
        *simulated, parameters=parameters, cautions=UNRANKED
    )


def test_sections_without_results_are_left_out(simulated):
    text = prose(*simulated)
    assert "Escenarios de sensibilidad" not in text
    assert "No se le aplica descuento por descarte" in text


def test_every_link_has_its_target_and_every_figure_a_mention(simulated):
    page = render_html(report_of(*simulated))
    links, targets = set(re.findall(r'href="#([^"]+)"', page)), re.findall(r' id="([^"]+)"', page)
    assert len(targets) == len(set(targets))
    assert links <= set(targets)
    assert {"figure-phase", "figure-trajectories", "table-cba"} <= links


def test_an_analysts_text_stays_text(simulated):
    run, narrative = simulated
    checklist = Checklist(source="<b>x</b>", recommendations=[Recommendation(text="{{ 7 * 7 }}", done=True)])
    written = replace(narrative, background_markdown="<img src='a.png'> ![b](b.png) *sí*", checklist=checklist)
    page = render_html(report_of(run, written))
    assert all(source.startswith("data:") for source in re.findall(r"<img src=.([^ ]*)", page))
    assert all(kept in page for kept in ("<em>sí</em>", "{{ 7 * 7 }}", "&lt;b&gt;x"))
