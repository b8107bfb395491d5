"""An institute's title, notice and outline, on published estimates and on the production model."""

import re
from dataclasses import replace

import polars as pl
import pytest
from helpers import CABALLA, NORTH, squeeze, words_of
from lxml import html

from assess.reporting.analyst.outline import Outline
from assess.reporting.page.draft import draft
from assess.reporting.page.dropped_references import forget_references
from assess.reporting.page.numbering import number, reference
from assess.workflow.runs.documents import report_of

OWN = "stocks/langostino_uan"
OUTLINE = """[report]
title = "Estatus de F~RMS~ <b>, {{ year }}"
notice = "none"
[report.outline]
sections = ["contents", "methods", "cba", "zones", "taller", "status", "discussion", "references", "glossary"]
annexes = ["anexo_revision", "summary"]
drop = ["figure-trajectories", "dynamics"]
titles.methods = "Metodología"
"""


@pytest.fixture(autouse=True)
def blank_figures(monkeypatch):
    monkeypatch.setattr("assess.reporting.figures.style.Canvas.svg", lambda *arguments: "<svg id='a'></svg>")


def headings(page):
    return [squeeze(one.text_content()) for one in page.xpath("//h1[@id]")]


def assert_references_are_right(page):
    for kind, path in (("Figura", "//figcaption/b[1]"), ("Tabla", "//caption/b[1]")):
        labels = [one.text for one in page.xpath(path)]
        assert labels == [f"{kind} {number}." for number in range(1, len(labels) + 1)]
    for link in page.xpath("//a[@class='ref'][not(contains(., '«'))]"):
        target = page.get_element_by_id(link.get("href")[1:]).xpath("string(.//caption|figcaption|self::h1|self::h2)")
        assert link.text.split()[1] in [word.rstrip(".") for word in target.split()[:2]]
    assert [squeeze(one.text_content()) for one in page.xpath("//nav//p[@class!='level-2']")] == headings(page)
    assert not re.search(r"\(\s*\)| [Ll]a [.,]|[\ue000\ue001]", words_of(page))


def test_an_outline_adds_drops_and_orders_and_the_run_stays(folder):
    folder.write_up(*NORTH)
    run_id, usual = folder.manifest(NORTH)["run_id"], folder.text(NORTH)
    folder.write(f"{OWN}/stock.toml", OUTLINE)
    folder.write(
        f"{OWN}/sections/taller.md", "# El taller\n\nVer la {{ section-anexo_revision }}.\n\n## Acuerdos\n\nUno."
    )
    folder.write(f"{OWN}/sections/anexo_revision.md", "# Revisión por pares\n\nVer la {{ section-cba }}.")
    folder.write(f"{OWN}/sections/cba.before.md", "Antes.")
    folder.write(f"{OWN}/sections/status.after.md", "Después.")
    said = folder.call("report", *NORTH, "--format", "html").stderr
    page, text = folder.page(NORTH), folder.text(NORTH)
    assert headings(page) == [
        *("1 Metodología", "2 Captura biológicamente aceptable", "3 Estatus", "4 El taller", "5 Estado del stock"),
        *("6 Discusión", "7 Referencias", "8 Definiciones y glosario", "Anexo A Revisión por pares"),
        *("Anexo B Resumen ejecutivo", "Anexo C Procedencia de los resultados"),
    ]
    assert_references_are_right(page)
    assert "4 El taller Ver el Anexo A. 4.1 Acuerdos Uno." in text
    first_sentence = re.findall(r"Captura biológicamente aceptable (.{40})", usual)[-1]
    assert f"aceptable Antes. {first_sentence}" in text
    assert "Después. 6 Discusión" in text
    assert ("Maunder" in usual, "Maunder" in text) == (True, False)  # only the dropped subsection cites it
    assert "does not list objectives, background" in said
    assert re.search("Omitido por el analista objectives, background.*figure-trajectories, dynamics", text)

    cover = squeeze(page.find_class("cover")[0].text_content())
    assert page.findtext("head/title") == "Estatus de FRMS <b>, 2018"
    assert all(kept in cover for kept in ("Estatus de FRMS <b>, 2018", "Estimaciones publicadas", run_id))
    assert ("No es un documento oficial" in usual, "documento oficial" in text) == (True, False)
    assert folder.manifest(NORTH)["run_id"] == run_id


def test_two_stocks_in_one_document_each_have_their_outline(folder):
    shared = "[report]\ntitle = 'Ambas'\nnotice = 'Documento técnico'\noutline.drop = ['summary', 'references']"
    folder.write("stocks/_langostino_amarillo/stock.toml", shared)
    folder.write(f"{OWN}/stock.toml", "report.outline.drop = ['summary', 'status']")
    folder.write(f"{OWN}/sections/anexo_1.md", "# Del norte\n\nTexto.[^1]\n\n[^1]: Nota.")
    folder.write_up("--stock", "langostino_uas", *NORTH)
    page = folder.page(("", "langostino_uas+langostino_uan", "", 2018))
    titles = " ".join(headings(page))
    assert [titles.count(one) for one in ("Resumen", "Estado del stock", "Referencias", "Del norte")] == [0, 1, 1, 1]
    assert_references_are_right(page)
    assert re.match("Ambas .* Documento técnico. Identificadores", words_of(page).strip())


def test_the_production_form_keeps_its_cautions_without_its_conclusions(folder):
    folder.write("stocks/caballa_sur/stock.toml", "report.outline.drop = ['yields', 'conclusions', 'history']")
    folder.write_up(*CABALLA, "--no-diagnostics")
    page = folder.page(CABALLA)
    assert_references_are_right(page)
    assert not page.xpath("//*[@id='yields' or @id='table-yields' or @id='conclusions']")
    serious = folder.table(CABALLA, "cautions").filter(severity="serious").height
    assert len(page.xpath("//section[@class='cover']//li[b]")) >= serious > 0


def test_cautions_do_not_wait_for_conclusions_that_are_dropped(simulated):
    run, narrative = simulated
    doubt = report_of(run, narrative).run.tables["cautions"].clear(9)
    doubts = doubt.with_columns(
        caution=pl.lit("unused_setting"), subject=pl.lit("a.b"), severity=pl.lit("serious"), stage=pl.lit("fit")
    )
    run = run.with_supplement({"cautions": doubts})
    counts = []
    for outline in (Outline(), Outline(drop=["conclusions"]), Outline(sections=["status"]), Outline(drop=["cautions"])):
        own = replace(narrative, settings=narrative.settings.model_copy(update={"outline": outline}))
        counts.append(len(draft(report_of(run, own), []).page.xpath("//section[@class='cover']//li[b]")))
    assert counts == [7, 9, 9, 9]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Sube <b>1.455 t</b> (G). Baja.", "Sube 1.455 t. Baja."),
        ("Sube (G y K), y baja (K y G).", "Sube (K), y baja (K)."),
        ("Sube. La G da la F<sub>RMS</sub> de 1.455 t. Baja (K).", "Sube. Baja (K)."),
        ("La G y la K muestran eso. La K y la G dan esto.", "La K muestra eso. La K da esto."),
        ("La K resume las series, y la G las detalla. Fin.", "La K resume las series. Fin."),
        ("La G da todo.", ""),
    ],
)
def test_a_sentence_stays_whole_without_its_reference(before, after):
    links = re.sub(r"\b([GK])\b", r'<a class="ref" href="#\1"></a>', before)
    page = html.document_fromstring(f"<body><p>{links}</p></body>")
    forget_references(page, {"G"})
    for link in page.find_class("ref"):
        link.text = link.get("href")[1:]
    assert page.text_content() == after


@pytest.mark.parametrize(
    ("settings", "file", "text", "said"),
    [
        ("sections = ['metods']", "", "", r"uan/stock.toml, line 2: report.outline.sections: .*Did you mean methods\?"),
        ("drop = ['figure-fase']", "", "", r"uan/stock.toml, line 2: report.outline.drop: .*Did you mean figure-phase"),
        ("titles.cbba = 'A'", "", "", r"stock.toml, line 2: .*Did you mean cba\?"),
        ("drop = ['provenance']", "", "", "says where the results came from"),
        ("sections = ['cba']\nannexes = ['cba']", "", "", "'cba' is listed twice"),
        ("", "sections/taller.md", "# Taller", "sections/taller.md: .* list it in report.outline.sections"),
        ("", "sections/cba.afer.md", "Texto", r"Did you mean cba.after\?"),
        ("", "sections/anexo.md", "Texto", "anexo.md, line 1: a new section needs a title"),
        ("", "sections/anexo.md", "# A\n\n{{ cbb }}", "anexo.md, line 3: "),
        ("drop = ['cba']", "discussion.md", "\n{{ table-cba }}", "line 2: report.outline leaves out table-cba"),
    ],
)
def test_a_slip_in_an_outline_is_refused(folder, settings, file, text, said):
    folder.write(f"{OWN}/stock.toml", f"[report.outline]\n{settings}")
    if file:
        folder.write(f"{OWN}/{file}", text)
    assert re.search(said, folder.refusal("report", *NORTH, "--format", "html"))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("La {a} y el {a} ({a}).", "El Anexo A y el Anexo A (Anexo A)."),
        ("Lo de\nla {a} va a la {a}, y a la {s}.", "Lo del Anexo A va al Anexo A, y a la sección 1."),
        ("Del {s} se pasa al {b}.", "De la sección 1 se pasa a la sección A.1."),
        ("Lo señala {a}, para la {a}.", "Lo señala Anexo A, para el Anexo A."),
    ],
)
def test_an_annex_is_called_as_its_heading_is_and_the_article_agrees(typed, printed):
    text = typed.format(**{key: reference(key) for key in "sab"})
    page = html.document_fromstring(
        f'<h1 id="s" class="numbered">S</h1><p>{text}</p>'
        '<h1 id="a" class="numbered annex">A</h1><h2 id="b" class="numbered">B</h2>'
    )
    number(page)
    assert squeeze(page.findtext(".//h1[@id='a']")) == "Anexo A A"
    assert squeeze(page.find(".//p").text_content()) == printed
