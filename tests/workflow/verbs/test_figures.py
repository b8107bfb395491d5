"""A run outside its report: the folder of figures, and its display in a notebook."""

import io
from dataclasses import replace

import pytest
from helpers import EXAMPLE, NORTH, SARDINA_2025, SOUTH, replace_in
from lxml import etree, html
from PIL import Image

from assess import api
from assess.assessment.summaries.advice import advice_summaries
from assess.errors import Refusal
from assess.reporting.figures.files import figure_names
from assess.reporting.figures.style import Canvas
from assess.reporting.run_folder import NOTHING_FROM_OUTSIDE, draft_run_folder
from assess.run import Run
from assess.workflow.verbs.figures import run_figures
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting


def write(path, run_id, figures, documents=("html",)):
    pages = dict.fromkeys(documents, NOTHING_FROM_OUTSIDE.encode())
    files = {f"figures/{name}": content.encode() for name, content in figures.items()}
    with drafting(path) as drafts:
        draft_run_folder(drafts, Run({}, {"run_id": run_id}), pages, figures=files)
    return {one.name: one.read_text() for one in path.glob("figures/*")}


def test_stale_figures_go_and_the_users_stay(tmp_path):
    write(tmp_path, "one", {"a.svg": "a1", "a.png": "a1", "b.svg": "b1", "c.svg": "c1"})
    for name in ("c.svg", "d.svg", "mine.svg"):
        (tmp_path / "figures" / name).write_text("mine")
    assert write(tmp_path, "two", {"a.svg": "a2", "d.svg": "d2"}) == {
        "a.svg": "a2",
        "d.svg": "d2",
        **dict.fromkeys(("c_one.svg", "d_anterior.svg", "mine.svg"), "mine"),
    }
    assert set(write(tmp_path, "three", {}, ())) == {"c_one.svg", "d_anterior.svg", "mine.svg"}


def test_the_same_run_keeps_those_that_still_hold(tmp_path):
    first = write(tmp_path, "one", {"a.svg": "a", "a.png": "a", "b.svg": "b", "b.png": "b", "c.svg": "c"})
    assert write(tmp_path, "one", {}, ()) == first
    assert set(write(tmp_path, "one", {"a.svg": "a", "b.svg": "relabelled"})) == {"a.svg", "a.png", "b.svg"}


def test_names_tell_what_a_figure_is_of():
    requests = [("phase", 2.9), ("compositions", "../Acústica", "male"), ("series",), ("series", "landings")]
    assert figure_names(requests) == ["phase", "compositions_acustica_male", "series", "series_2"]


def test_a_report_writes_each_figure_that_it_draws_once(folder, monkeypatch):
    drawn = []
    monkeypatch.setattr(Canvas, "svg", lambda self, draw, *rest: drawn.append(draw) or f"<svg>{len(drawn)}</svg>")
    monkeypatch.setattr(Canvas, "png", lambda *arguments: b"picture")
    folder.run("report", *NORTH, "--format", "html,png")
    names = {path.name for path in (folder.output(NORTH) / "figures").iterdir()}
    assert {"phase.svg", "phase.png", "trajectories.svg"} <= names
    assert len(names) == 2 * len(drawn)
    folder.run("report", *NORTH, "--stock", SOUTH[1], "--format", "html")
    names = {path.name for path in folder.path.glob("informes/*+*/figures/*")}
    assert {"langostino_uan_phase.svg", "langostino_uas_phase.svg"} <= names


def test_figures_are_shown_and_saved_without_a_report(folder):
    run = api.fit("caballa_sur", 2010, folder=folder.path)
    figures = run_figures(Workspace(folder.path), run)
    drawing = etree.fromstring(figures["biomasses"]._repr_svg_().encode())
    assert "2005" in "".join(drawing.itertext())
    assert "'Open Sans', sans-serif" in figures["biomasses"].svg
    assert Image.open(io.BytesIO(figures["biomasses"].save(folder.path / "b.png").read_bytes())).width == 1320
    with pytest.raises(KeyError, match="Did you mean biomasses"):
        figures["biomass"]
    with pytest.raises(Refusal, match=r"\.svg or \.png"):
        figures["biomasses"].save(folder.path / "b.gif")


def test_a_run_shows_in_a_few_lines_and_its_text_stays_text(example):
    run = api.load_run(example.output(EXAMPLE), folder=example.path)
    assert len(repr(run)) < 400
    assert f"{run.headline.cba_t:,.0f} t" in repr(run)
    named = replace(run, manifest={**run.manifest, "stock": "<script>x</script>\x1b"})
    assert "<script>x</script>" in html.fromstring(named._repr_html_()).text_content()
    assert "\x1b" not in repr(named)
    assert "phase" in run_figures(Workspace(example.path / "empty"), str(example.path / "ok.zip"))
    loaded = api.ingest(example.write("d.csv", "año,toneladas\n2023,900\n"), *EXAMPLE[1::2], folder=example.path)
    assert "d.csv, stored; rows: 1 landings" in repr(loaded)
    assert len(repr(api.new("merluza_ejemplo", 2025, folder=example.path))) < 1000


@pytest.mark.parametrize("edition", [NORTH, SARDINA_2025])
def test_the_headline_is_the_reports(folder, no_figures, edition):
    written = api.report(edition[1], edition[3], formats=["html"], folder=folder.path)
    run, headline = written.run, written.run.headline
    shown = advice_summaries(run.tables, run.manifest)["headline"].row(0, named=True)
    assert (headline.cba_low_t, headline.cba_t) == (shown["low_t"], shown["high_t"])
    assert len(repr(written)) < 700
    if edition is NORTH:  # as IFOP printed them
        assert (headline.last_year, round(headline.depletion, 2), headline.overfishing) == (2017, 0.41, True)


def test_figures_need_neither_the_outline_nor_the_texts(example):
    usual = set(api.figures(example.output(EXAMPLE), folder=example.path))
    own = """[report]
title = "{{ change.cba }}"
outline = { sections = ["valores", "cba"], drop = ["figure-mapa"], titles.valores = "{{ previous.cba }}" }"""
    replace_in(example.path / "stocks/merluza_ejemplo/stock.toml", "[report]", own)
    example.write("stocks/merluza_ejemplo/sections/valores.md", "# Valores")
    run = api.fit("merluza_ejemplo", 2024, changes={"fit.starts": 1}, folder=example.path)
    assert set(api.figures(run, folder=example.path)) == usual


def test_a_trial_says_so_in_its_display_and_its_documents_title(example):
    example.write_up(*EXAMPLE, "--no-diagnostics", "--no-bridge", "--set", "fit.starts=1", "--name", "uno")
    page = html.parse(next(example.path.glob("informes/**/*uno*/informe.html")))
    assert page.findtext("head/title").startswith("Ensayo «uno», no es la asesoría")
    assert "Ensayo" not in example.page(EXAMPLE).findtext("head/title")
    trial, advice = (api.load_run(name, folder=example.path) for name in ("uno", example.output(EXAMPLE)))
    assert "trial uno" in repr(trial).splitlines()[0]
    assert "trial uno" in trial._repr_html_()
    assert "trial" not in repr(advice)
