"""One run's report as a tree of HTML, before its figures are drawn and anything is numbered."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import polars as pl
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from lxml import html
from markupsafe import Markup

from assess.milestone import FIRST, MILESTONES
from assess.reporting.analyst.checklist import recommendation_history, standing
from assess.reporting.analyst.equations import typeset
from assess.reporting.analyst.markdown import Prose, image_address, inline_markdown
from assess.reporting.analyst.narrative import Narrative
from assess.reporting.language import spanish, words
from assess.reporting.language.setting_values import setting_value
from assess.reporting.page.analyst_texts import apply_texts
from assess.reporting.page.arrangement import mark_annexes, section_keys
from assess.reporting.page.elements import CONTROL_CHARACTERS
from assess.reporting.page.names import Names
from assess.reporting.page.numbering import Element, reference
from assess.run import Run, is_changed_by

__all__ = ["CONTROL_CHARACTERS", "TEMPLATES", "Draft", "Report", "brief_cautions", "draft", "shown_run"]

TEMPLATES = Path(__file__).parents[2] / "templates"


@dataclass(frozen=True)
class Report:
    run: Run
    narrative: Narrative
    derived: Mapping[str, pl.DataFrame]  # the run's tables and its simulation's, with their intervals and curves
    earlier: Mapping[str, "Report"] = field(default_factory=dict)  # of the narrative's earlier runs


@dataclass(frozen=True)
class Draft:
    page: Element
    brief: Element | None  # its part of the first page of a report on several stocks
    tables: Mapping[str, pl.DataFrame]
    manifest: Mapping[str, Any]
    vocabulary: words.Words
    drawings: list[tuple[Any, ...]]  # an img's data-drawing is its place here
    notes: list[str]


def shown_run(run: Run, narrative: Narrative) -> Run:
    """With the tables that a report adds, and that are no part of the stored run."""
    current = {run.manifest["year"]: narrative.checklist} if narrative.checklist else {}
    history = recommendation_history({**narrative.earlier_checklists, **current})
    added = {**narrative.bridge, **narrative.fishery, **({"pmccac": history} if history.height else {})}
    return run.with_supplement(added) if added else run


def brief_cautions(report: Report) -> list[str]:
    """The HTML of each that is more than a note, for another document, which lacks what they refer to."""
    items = draft(report, [], "cautions/brief.html").page.iter("li")
    texts = (html.tostring(one, encoding="unicode", with_tail=False)[len("<li>") : -len("</li>")] for one in items)
    return [re.sub(r'\s*\(<a class="ref"[^>]*></a>\)', "", text) for text in texts]


def draft(report: Report, others: list[Report], part: str | None = None) -> Draft:
    """`others` share its document. `part` is a template to render in place of the whole."""
    narrative = report.narrative
    run = shown_run(report.run, narrative)
    vocabulary = words.Words(narrative.settings, "catches" in run.tables, run.manifest.get("counted_indices", ()))
    simulation = run if run.manifest["estimates"] == "simulated" else narrative.simulation
    tables = {
        name: table.with_columns(vocabulary.in_unit("_mm", pl.col("^.*_mm$")))
        for name, table in {**run.tables, **report.derived}.items()
    }
    manifest = {**run.manifest, "simulation": simulation and simulation.manifest}
    is_assessment = run.form in ("status", "production")
    prose = Prose(_names(report, run).written, narrative.images)
    drawings: dict[tuple[Any, ...], int] = {}

    @cache
    def records(table: str) -> list[dict[str, Any]]:
        return tables[table].to_dicts() if table in tables else []

    def rows(table: str, **matching: Any) -> list[dict[str, Any]]:
        return [row for row in records(table) if matching.items() <= row.items()]

    def written(key: str, markdown: str | None, top_heading: int = 2) -> Markup:
        return prose.html(markdown or "", narrative.file_names.get(key, f"{key}.md"), top_heading)

    own_title = narrative.settings.title if is_assessment else None

    environment = _environment()
    logo = narrative.images.get(narrative.settings.logo or "")
    environment.globals.update(
        manifest=manifest,
        form=run.form,
        milestone=MILESTONES.get(manifest.get("milestone", "")),
        model=run.manifest["settings"].get("model"),
        advice=run.manifest["settings"].get("advice"),
        fitted=run.manifest["estimates"] == "fitted",
        imported=run.manifest["estimates"] == "imported",
        published=run.manifest["estimates"] == "published",
        companions=[one.run.manifest for one in others],
        headlines=[row for one in (report, *others) for row in one.derived.get("headline", pl.DataFrame()).to_dicts()],
        narrative=narrative,
        replaced_sections=sorted(set(narrative.sections) & set(section_keys())),
        own_title=own_title and prose.line(own_title, narrative.place_of("report.title")),
        logo=logo and image_address(logo),
        recommendations=standing(tables["pmccac"], manifest["year"]).to_dicts() if "pmccac" in tables else [],
        words=vocabulary,
        is_the_trials=lambda key: is_changed_by(run.trial, key),
        written=written,
        has=lambda table: table in tables,
        rows=rows,
        value=Run(report.derived, manifest).value,
        drawing=lambda *request: drawings.setdefault(request, len(drawings)),
    )

    def parsed(template: str) -> Element:
        return html.document_fromstring(CONTROL_CHARACTERS.sub("", environment.get_template(template).render()))

    if part:
        return Draft(parsed(part), None, tables, manifest, vocabulary, [], [])
    page = parsed("report.html" if is_assessment else "short_report.html")
    brief = parsed("joint.html") if others else None
    mark_annexes(page)
    notes = apply_texts(page, narrative, prose) if is_assessment else []
    return Draft(page, brief, tables, manifest, vocabulary, list(drawings), notes)


def _names(report: Report, run: Run) -> Names:
    return Names(run, report.derived, {key: _names(one, one.run) for key, one in report.earlier.items()})


class _CompiledOnce(Environment):
    """Each draft has its own globals, and so its own environment. They share the compiled templates."""

    _code: ClassVar[dict[tuple[Any, ...], Any]] = {}

    def compile(self, *arguments: Any) -> Any:
        if arguments not in self._code:
            self._code[arguments] = super().compile(*arguments)
        return self._code[arguments]


def _environment() -> Environment:
    environment = _CompiledOnce(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters.update(spanish.FILTERS, inline_markdown=inline_markdown, setting_value=setting_value)
    vocabularies = {name: value for name, value in vars(words).items() if name.isupper() and name[0] != "_"}
    environment.globals.update(vocabularies, FIRST_MILESTONE=FIRST.name, typeset=typeset, ref=reference)
    return environment
