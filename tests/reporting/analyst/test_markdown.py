"""Markdown, overrides and the PMCCAC, on the north's published estimates. Expected figures are IFOP's (2017)."""

import pytest
from helpers import NORTH
from PIL import Image

from assess.reporting.analyst.checklist import Checklist, recommendation_history, standing

pytestmark = pytest.mark.usefixtures("no_figures")
OWN = "stocks/langostino_uan"


def written(folder, name, text):
    folder.write(f"{OWN}/{name}", text)
    folder.write_up(*NORTH)
    return folder.text(NORTH)


def picture(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new("RGB", (40, 20), "navy").save(path)


def test_names_take_the_runs_values(folder):
    names = (
        "stock year spawning_biomass_t spawning_biomass_t.1985 depletion fishing_ratio status cba cba_net cba.F40.10"
    )
    text = written(
        folder, "discussion.md", "|".join("{{ " + name + " }}" for name in names.split()) + "|`{{ cba }}`|\\{{ a }}"
    )
    assert (
        "Langostino amarillo|2018|1.455 t|747 t|41 %|1,90|en plena explotación, con sobrepesca|613 a 675 t|610 a 672 t|"
        "730 t|{{ cba }}|{{ a }}"
    ) in text


def test_references_have_their_targets_number(folder):
    picture(folder.path / OWN / "mapa.png")
    table = "Tabla: Vedas de {{ year }}.\n\n| Mes | Causa |\n|---|---|\n| Enero | Muda |"
    mentions = "Ver {{ figure-mapa }}, {{ table-background-1 }}, {{ section-objectives }}."
    markdown = f"## Zona\n\n{mentions}\n\n![El *área*.](mapa.png)"
    text = written(folder, "background.md", f"{markdown}\n\n{table}")
    assert "2.1 Zona Ver Figura 2, Tabla 3, sección 1. Figura 2. El área. Tabla 3. Vedas de 2018. Mes Causa" in text


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("{{ spawning_biomas_t }}", "Did you mean spawning_biomass_t?"),
        ("{{ spawning_biomass_t.1900 }}", "nothing named 'spawning_biomass_t.1900'"),
        ("{{ figure-fase }}", "Did you mean figure-phase?"),
        ("{{ figure-selectivity }}", "nothing named"),  # only a fit has it
        ("{{ 7 * 7 }}", "nothing named '7 * 7'"),
        ("{{ cba", "must close"),
    ],
)
def test_an_unknown_name_is_refused_with_its_line(folder, text, remedy):
    folder.write(f"{OWN}/editions/2018/discussion.md", f"Primera línea.\n\nLa CBA es {text}.")
    said = folder.refusal("report", *NORTH, "--format", "html")
    assert "langostino_uan/editions/2018/discussion.md, line 3" in said
    assert remedy in said


def test_an_editions_text_overrides_the_stocks(folder):
    folder.write(f"{OWN}/discussion.md", "De todos los años.")
    folder.write(f"{OWN}/editions/2017/discussion.md", "Del año pasado.")
    text = written(folder, "editions/2018/discussion.md", "De este año.")
    assert [words in text for words in ("De este año", "De todos", "Del año pasado")] == [True, False, False]


def test_an_override_replaces_the_text_and_keeps_the_tables(folder):
    folder.write(f"{OWN}/sections/cba.md", "Proponemos {{ cba }}.")
    folder.write(f"{OWN}/sections/summary.md", "En breve.")
    text = written(folder, "sections/methods.md", "Como el año pasado.")
    assert "Resumen ejecutivo En breve. Tabla 1." in text
    assert "Captura biológicamente aceptable Proponemos 613 a 675 t. Tabla" in text
    assert "Métodos Como el año pasado." in text
    assert not [
        gone for gone in ("da la captura antes de descuentos", "Baranov", "Observaciones y estimación") if gone in text
    ]
    assert all(
        kept in text for kept in ("Marco de referencia", "Para tener en cuenta", "analista cba, methods, summary")
    )


@pytest.mark.parametrize("key", ["metodos", "provenance"])
def test_only_a_section_can_be_overridden(folder, key):
    folder.write(f"{OWN}/sections/{key}.md", "Texto.")
    assert f"nothing named '{key}'" in folder.refusal("report", *NORTH, "--format", "html")


def test_nothing_is_read_from_outside_the_stocks_folder(folder):
    picture(outside := folder.path / "secreto.png")
    folder.write(
        f"{OWN}/discussion.md", f"![a](../../secreto.png)\n\n![b]({outside})\n\n![c](enlace.png)\n\n[d](../../x)"
    )
    (folder.path / OWN / "enlace.png").symlink_to(outside)
    result = folder.call("report", *NORTH, "--format", "html")
    assert (result.exit_code, result.stderr.count("is shown as text")) == (0, 3)
    assert not folder.page(NORTH).xpath("//div[@class='prose']//*[@src or @href]")

    folder.write(f"{OWN}/stock.toml", "report.logo = '../../secreto.png'")
    assert "report.logo" in folder.refusal("report", *NORTH)
    (folder.path / OWN / "background.md").symlink_to(folder.write("privado.md", "Privado"))
    assert "links to a file outside" in folder.refusal("report", *NORTH)


def test_an_image_cannot_take_a_figures_name(folder):
    picture(folder.path / OWN / "phase.png")
    folder.write(f"{OWN}/discussion.md", "![Mi mapa](phase.png)\n\n![x](a%00b.png)")
    assert "Two figures are named figure-phase" in folder.refusal("report", *NORTH, "--format", "html")


def test_a_logo_must_be_a_picture(folder):
    folder.write(f"{OWN}/logo.png", "<svg/>")
    folder.write(f"{OWN}/stock.toml", "report.logo = 'logo.png'")
    assert "PNG or JPEG" in folder.refusal("report", *NORTH)


def checklist(*recommendations, **more):
    return Checklist.model_validate({"recommendations": list(recommendations)} | more)


def test_open_recommendations_carry_forward_and_closed_ones_do_not():
    years = {
        2020: checklist(
            {"id": "a", "text": "A", "state": "pending", "priority": 2},
            {"id": "b", "text": "B", "state": "in_progress", "source": "Pares", "evidence": "Borrador"},
            {"text": "C", "done": False},
            {"text": "D", "done": True},
            source="Acta 1",
        ),
        2021: checklist({"id": "a", "state": "in_progress", "evidence": "Taller"}, {"text": "C", "state": "dropped"}),
        2022: checklist({"id": "a", "state": "done"}),
    }
    listed = standing(recommendation_history(years), 2022)
    assert listed.select("text", "source", "priority", "years", "states", "evidence").rows() == [
        ("A", "Acta 1", 2, [2020, 2021, 2022], ["pending", "in_progress", "done"], None),
        ("B", "Pares", None, [2020], ["in_progress"], "Borrador"),
    ]


def test_a_recommendation_can_get_its_id_later():
    years = {2020: checklist({"text": "X", "done": False}), 2021: checklist({"id": "x", "text": "X", "done": True})}
    assert standing(recommendation_history(years), 2021).select("id", "states").rows() == [("x", ["pending", "done"])]


def test_the_report_shows_what_an_earlier_year_left_open(folder):
    old = "source = 'Acta 3'\nrecommendations = [{ text = 'Medir', done = false }, { text = 'Ya', done = true }]"
    text = written(folder, "checklists/2016.toml", old)
    assert "Medir Acta 3 Pendiente (2016)" in text
    assert "se han cumplido 6 de 9. Una sigue abierta desde un informe anterior" in text
    assert folder.table(NORTH, "pmccac").filter(year=2016)["state"].to_list() == ["pending", "done"]


def test_an_unknown_recommendation_is_refused(folder):
    folder.write(f"{OWN}/checklists/2017.toml", "recommendations = [{ id = 'otra', state = 'done' }]")
    assert "no earlier year has the recommendation 'otra'" in folder.refusal("report", *NORTH)
