"""The report: Jinja sections to HTML, and WeasyPrint to PDF."""

import base64
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import polars as pl
import ziamath
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from assess.reporting import spanish, words
from assess.reporting.intervals import Z, with_intervals
from assess.reporting.narrative import Narrative
from assess.reporting.numbering import Numbering
from assess.reporting.pango import load_weasyprint
from assess.run import Run

TEMPLATES = Path(__file__).parent.parent / "templates"
# Analysts' text stays text: it can bring in neither HTML nor files.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).disable("image")
Drawer = Callable[[Sequence[Callable[[], str]]], Iterable[str]]


def _one_by_one(tasks: Sequence[Callable[[], str]]) -> Iterable[str]:
    return (task() for task in tasks)


def render_pdf(run: Run, narrative: Narrative, draw_all: Drawer = _one_by_one) -> bytes:
    weasyprint = load_weasyprint()
    page = weasyprint.HTML(
        string=render_html(run, narrative, draw_all),
        base_url=TEMPLATES.as_uri() + "/",
        url_fetcher=weasyprint.URLFetcher(allowed_protocols={"data", "file"}, fail_on_errors=True),
    )
    return bytes(page.write_pdf())


def render_html(run: Run, narrative: Narrative, draw_all: Drawer = _one_by_one) -> str:
    vocabulary = words.Words(narrative.settings)
    simulation = run if run.manifest["estimates"] == "simulated" else narrative.simulation
    tables = {
        name: with_intervals(table).with_columns(vocabulary.in_unit("_mm", pl.col("^.*_mm$")))
        for name, table in {**(simulation.tables if simulation else {}), **run.tables}.items()
    }
    manifest = {**run.manifest, "simulation": simulation and simulation.manifest}
    images: dict[tuple[Any, ...], str] = {}

    @cache
    def records(table: str) -> list[dict[str, Any]]:
        return tables[table].to_dicts() if table in tables else []

    def rows(table: str, **matching: Any) -> list[dict[str, Any]]:
        return [row for row in records(table) if matching.items() <= row.items()]

    environment = _environment()
    environment.globals.update(
        manifest=manifest,
        model=run.manifest["settings"].get("model"),
        advice=run.manifest["settings"].get("advice"),
        fitted=run.manifest["estimates"] == "fitted",
        imported=run.manifest["estimates"] == "imported",
        published=run.manifest["estimates"] == "published",
        narrative=narrative,
        words=vocabulary,
        has=lambda table: table in tables,
        rows=rows,
        value=run.value,
        drawing=lambda *request: images.setdefault(request, ""),
    )
    # The first pass only gathers the numbering and the figures that are wanted.
    template = environment.get_template("report.html" if "model" in run.manifest["settings"] else "index.html")
    first = Numbering()
    template.render(numbering=first, ref=first.reference)
    tasks = [partial(_draw, tables, manifest, vocabulary, *request) for request in images]
    images.update(zip(list(images), map(_svg_address, draw_all(tasks)), strict=True))
    final = Numbering(earlier=first)
    return template.render(numbering=final, ref=final.reference)


def _draw(
    tables: dict[str, pl.DataFrame], manifest: Mapping[str, Any], vocabulary: words.Words, name: str, *arguments: Any
) -> str:
    # Imported here, as another process may do the drawing.
    from assess.reporting.figures.catalogue import FIGURES
    from assess.reporting.figures.style import Canvas

    return Canvas(tables, manifest, vocabulary, TEMPLATES / "fonts").svg(FIGURES[name], *arguments)


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters.update(spanish.FILTERS)
    environment.filters["markdown"] = lambda text: Markup(_MARKDOWN.render(text))
    environment.filters["inline_markdown"] = lambda text: Markup(_MARKDOWN.renderInline(text))
    vocabularies = {name: value for name, value in vars(words).items() if name.isupper() and name[0] != "_"}
    environment.globals.update(vocabularies, typeset=_typeset, Z=Z)
    return environment


@cache
def _typeset(latex: str) -> str:
    # Plain paths, which every SVG renderer draws alike.
    ziamath.config.svg2 = False
    return _svg_address(ziamath.Latex(latex, size=14).svg())


def _svg_address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
