"""A report in each format: its drafts, with their figures drawn, joined and numbered."""

import hashlib
import html as entities
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from assess.reporting.figures.drawing import draw, draw_as
from assess.reporting.figures.files import Figure, Figures, figure_names, svg_file
from assess.reporting.formats.pages import pdf, printable, web_page
from assess.reporting.formats.table_fitting import with_fitted_tables
from assess.reporting.page.draft import CONTROL_CHARACTERS, TEMPLATES, Draft, Report, draft, shown_run
from assess.reporting.page.joining import join
from assess.reporting.page.numbering import Element, number
from assess.run import Run

__all__ = ["TEMPLATES", "Rendered", "render", "render_html", "undrawn_figures"]

Drawer = Callable[[Sequence[Callable[[], Any]]], Iterable[Any]]


@dataclass(frozen=True)
class Rendered:
    run: Run  # with every table that the documents rest on
    documents: dict[str, bytes]  # by format
    notes: list[str]
    figures: dict[str, bytes] = field(default_factory=dict)  # by their path in the run's folder


def _one_by_one(tasks: Sequence[Callable[[], Any]]) -> Iterable[Any]:
    return (task() for task in tasks)


def render(reports: Sequence[Report], formats: Sequence[str], draw_all: Drawer = _one_by_one) -> Rendered:
    drafts = _drafts(reports)
    page, drawings, rasters, files = _assembled(drafts, draw_all, "docx" in formats or "png" in formats)
    figures = {name: content for name, content in files.items() if name.endswith(".svg") or "png" in formats}
    run = Run.joined([shown_run(report.run, report.narrative) for report in reports])
    documents, fitted = {}, with_fitted_tables(page)
    for name in formats:
        if name == "docx":
            from assess.reporting.formats.word import word_document

            documents[name] = word_document(fitted, rasters, reports[0].narrative.word_template)
        elif name == "xlsx":
            from assess.reporting.formats.workbook import workbook

            documents[name] = workbook(page, run.tables)
        elif name != "png":
            documents[name] = {"pdf": pdf, "html": web_page}[name](fitted, drawings)
    return Rendered(run, documents, [note for one in drafts for note in one.notes], figures)


def render_html(report: Report, draw_all: Drawer = _one_by_one) -> str:
    """The page that the PDF is made from."""
    page, drawings, *_ = _assembled(_drafts([report]), draw_all, with_rasters=False)
    return printable(with_fitted_tables(page), drawings)


def undrawn_figures(report: Report) -> Figures:
    one = draft(report, [])

    def drawn(request: tuple[Any, ...], kind: str) -> bytes:
        found = draw_as(kind, one.tables, one.manifest, one.vocabulary, TEMPLATES / "fonts", *request)
        return svg_file(CONTROL_CHARACTERS.sub("", found)) if isinstance(found, str) else found

    named = zip(figure_names(one.drawings), one.drawings, strict=True)
    return Figures([Figure(name, partial(drawn, request)) for name, request in named])


def _drafts(reports: Sequence[Report]) -> list[Draft]:
    return [draft(report, [other for other in reports if other is not report]) for report in reports]


def _assembled(
    drafts: list[Draft], draw_all: Drawer, with_rasters: bool
) -> tuple[Element, dict[str, str], dict[str, bytes], dict[str, bytes]]:
    """The page; its figures as SVG and as PNG, by the data-drawing of their img; and the same as files."""
    tasks = [
        partial(draw, one.tables, one.manifest, one.vocabulary, TEMPLATES / "fonts", with_rasters, *request)
        for one in drafts
        for request in one.drawings
    ]
    drawn = iter([(CONTROL_CHARACTERS.sub("", svg), png) for svg, png in draw_all(tasks)])
    drawings, rasters, files = {}, {}, dict[str, bytes]()
    for one in drafts:
        own = [next(drawn) for _ in one.drawings]
        names = figure_names(one.drawings, one.manifest["stock"] if len(drafts) > 1 else "")
        for name, (svg, png) in zip(names, own, strict=True):
            files |= {f"figures/{name}.svg": svg_file(svg), f"figures/{name}.png": png}
        for image in (
            image for page in (one.page, one.brief) if page is not None for image in page.xpath("//img[@data-drawing]")
        ):
            svg, png = own[int(image.get("data-drawing"))]
            # By content, so that two stocks' sections are the same only if their figures are.
            key = hashlib.sha256(svg.encode()).hexdigest()[:16]
            drawings[key], rasters[key] = svg, png
            image.set("data-drawing", key)
            image.set("alt", entities.unescape("".join(re.findall(r"<desc>(.*?)</desc>", svg))))
    pages = [one.page for one in drafts]
    page = join(pages, [one.brief for one in drafts]) if len(pages) > 1 else pages[0]
    number(page)
    return page, drawings, rasters, files
