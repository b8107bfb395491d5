"""All that an analyst changes in a status report once its templates are rendered: the texts, and the outline."""

from lxml import html
from lxml.html import builder

from assess.errors import Refusal
from assess.reporting.analyst.markdown import Prose, split_title
from assess.reporting.analyst.narrative import Narrative
from assess.reporting.analyst.outline import section_of
from assess.reporting.page.arrangement import arrange, drop_parts, key_of, own_sections, retitle
from assess.reporting.page.dropped_references import forget_citations, forget_references
from assess.reporting.page.elements import CONTROL_CHARACTERS, Element
from assess.reporting.page.numbering import check_references
from assess.reporting.page.overrides import add_to_sections, override_sections, prose


def apply_texts(page: Element, narrative: Narrative, writer: Prose) -> list[str]:
    """Returns notes for the terminal."""
    outline, own = narrative.settings.outline, own_sections(narrative)

    def file_of(key: str) -> str:
        return narrative.file_names.get(f"sections/{key}", key)

    def text_of(key: str, level: int, markdown: str | None = None) -> str:
        markup = writer.html(narrative.sections[key] if markdown is None else markdown, file_of(key), level)
        return CONTROL_CHARACTERS.sub("", markup)

    def title_of(markdown: str, place: str) -> str:
        return CONTROL_CHARACTERS.sub("", writer.line(markdown, place))

    def new_section(key: str) -> list[Element]:
        title, text = split_title(narrative.sections[key])
        if not (title or key in outline.titles):
            raise Refusal(f"{file_of(key)}, line 1: a new section needs a title. Begin the file with: # Its title")
        heading = html.fragment_fromstring(f"<h1>{title_of(title or '', file_of(key))}</h1>")
        heading.attrib.update({"id": key, "class": "numbered"})
        return [heading, prose(text_of(key, 2, text))]

    additions = [key for key in narrative.sections if section_of(key)[1]]
    unused = override_sections(page, [key for key in narrative.sections if key not in (*own, *additions)], text_of)
    left_out = arrange(page, outline, {key: new_section(key) for key in own if key not in outline.drop})
    # A subsection's additions go with it, and a section's stay when its last subsection goes.
    of_parts = [key for key in additions if not page.xpath("//h1[@id=$key]", key=section_of(key)[0])]
    unused += add_to_sections(page, of_parts, text_of)
    sections = list(filter(None, map(key_of, left_out)))
    parts, absent = drop_parts(page, narrative, {*_names(left_out), *sections, *own})
    unused += add_to_sections(page, [key for key in additions if key not in of_parts], text_of)
    retitle(page, narrative, title_of)

    gone = {*_names([*left_out, *parts]), *(key for key in own if key in outline.drop)}
    _unblame_bundled(page, narrative, gone)
    check_references(page, gone)
    forget_references(page, gone)
    forget_citations(page, [*left_out, *parts])
    if omitted := [*sections, *(one.get("id") for one in parts if one.get("id") in outline.drop)]:
        row = builder.TR(builder.TD("Omitido por el analista"), builder.TD(", ".join(omitted)))
        page.xpath("//div[@id='table-run']//tr")[-1].addprevious(row)
    notes = [f"{file_of(key)} is not used: this report has no such section." for key in unused]
    notes += [f"report.outline.drop has '{name}', which this report lacks anyway." for name in absent]
    if unlisted := [key for key in sections if key not in outline.drop]:
        notes.append(
            f"report.outline does not list {', '.join(unlisted)}, so the report lacks them. To keep them, list them "
            'or add "...". To end this note, name them in its drop.'
        )
    return notes


def _names(blocks: list[Element]) -> list[str]:
    return [name for block in blocks for name in block.xpath("descendant-or-self::*/@id")]


def _unblame_bundled(page: Element, narrative: Narrative, gone: set[str]) -> None:
    """A bundled text is not the analyst's to correct, so it is mended as the templates' words are."""
    files = tuple(f"{narrative.file_names[key]}," for key in narrative.bundled_texts)
    for link in page.xpath("//a[@data-place]"):
        if link.get("href")[1:] in gone and link.get("data-place").startswith(files):
            del link.attrib["data-place"]
