"""A report's sections as its outline has them: added, dropped, ordered, retitled, and lettered as annexes."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from pathlib import Path

from lxml import html

from assess.errors import Refusal
from assess.reporting.analyst.markdown import unknown_name
from assess.reporting.analyst.narrative import Narrative
from assess.reporting.analyst.outline import THE_REST, Outline, is_named_as_annex, section_of
from assess.reporting.page.elements import HEADINGS, Element, blocks_under, classes

Sections = dict[str, list[Element]]  # by the key of their heading
CONTENTS, _PROVENANCE, _REFERENCES = "contents", "provenance", "references"
_SECTIONS = Path(__file__).parents[2] / "templates/sections"
_OWN_KEY = re.compile(r"(?!figure-|table-|section-|part$|contents$|provenance$)[\w-]+")


@cache
def section_keys() -> list[str]:
    """Those that an analyst may rewrite. What says where the results came from is not theirs."""
    return sorted(_in_templates(r'section\("([\w-]+)"') - {_PROVENANCE})


def _in_templates(pattern: str) -> set[str]:
    sources = (path.read_text(encoding="utf-8") for path in _SECTIONS.rglob("*.html"))
    return {key for source in sources for key in re.findall(pattern, source)}


def own_sections(narrative: Narrative) -> list[str]:
    """The keys of those that the analyst adds. A key that nothing has is refused, as it may be misspelt."""
    outline, usual = narrative.settings.outline, section_keys()
    files = {key: narrative.file_names.get(f"sections/{key}", key) for key in narrative.sections}
    new = [key for key in files if key not in usual and not section_of(key)[1]]
    own = [key for key in new if key in (*outline.listed, *outline.drop) or is_named_as_annex(key)]
    for key in (key for key in own if not _OWN_KEY.fullmatch(key)):
        raise Refusal(f"{files[key]}: '{key}' cannot name a new section. Rename it, with letters, digits and _ alone.")
    known = [*usual, CONTENTS, _PROVENANCE, *new]
    for setting in ("sections", "annexes", "titles"):
        for key in (key for key in getattr(outline, setting) if key not in (*known, THE_REST)):
            place = narrative.place_of(f"report.outline.{setting}", key)
            raise unknown_name(place, key, known, f"For a new section, write sections/{key}.md.")
    for key, file_name in files.items():
        if (section := section_of(key)[0]) not in (*usual, *own):
            forms = [f"{one}.{side}" for one in (*usual, *own) for side in ("before", "after") if key.startswith(one)]
            remedy = "If it is a new section, list it in report.outline.sections or annexes."
            raise unknown_name(file_name, section, [*usual, *own, *forms], remedy)
    return own


def mark_annexes(page: Element) -> None:
    """Unless an outline says otherwise, they are the sections after the references."""
    for heading in page.xpath("//h1[@id=$key]/following::h1[@class='numbered']", key=_REFERENCES):
        heading.set("class", "numbered annex")


def arrange(page: Element, outline: Outline, own: Mapping[str, list[Element]]) -> list[Element]:
    """Returns the blocks of the sections that it leaves out."""
    for heading in page.xpath("/html/body/h2[@id]"):
        if heading.get("id") in outline.listed:
            _promote(page, heading)
    opening, sections = _sections(page)
    lettered = page.xpath("//h1[@class='numbered annex']/@id")
    body = _listed(outline.sections, [key for key in sections if key not in lettered], outline)
    annexes = _listed(outline.annexes, [key for key in lettered if key != _PROVENANCE], outline)
    annexes += [key for key in own if key not in outline.listed]
    annexes += [_PROVENANCE] * (_PROVENANCE not in outline.listed)
    sections |= own
    kept = [key for key in (*body, *annexes) if key in sections and key not in outline.drop]
    for key in (key for key in kept if key != CONTENTS and (key in annexes or key in lettered)):
        next(sections[key][0].iter("h1")).set("class", "numbered annex" if key in annexes else "numbered")
    page.body[:] = [*opening, *(block for key in kept for block in sections[key])]
    return [block for key, blocks in sections.items() if key not in kept for block in blocks]


def drop_parts(page: Element, narrative: Narrative, left_out: Collection[str]) -> tuple[list[Element], list[str]]:
    """Subsections, tables and figures. Returns their blocks, and the names that are not this report's."""
    outline = narrative.settings.outline
    by_name = {one.get("id"): one for one in page.xpath("/html/body/h2[@id]|//figure[@id]|//div[@id][table]")}
    absent = [name for name in outline.drop if name not in (*by_name, *left_out)]
    if absent:
        known = {*by_name, *section_keys(), CONTENTS, *_in_templates(r'"((?:figure|table)-[\w-]*\w)"')}
        for name in (name for name in absent if name not in known):
            raise unknown_name(
                narrative.place_of("report.outline.drop", name), name, [*by_name, *page.xpath("//h1/@id"), CONTENTS]
            )
    targets = [by_name[name] for name in outline.drop if name in by_name]
    dropped = dict.fromkeys(
        block for one in targets for block in (one, *(blocks_under(page, one) if one.tag == "h2" else []))
    )
    for block in dropped:
        block.drop_tree()
    return list(dropped), absent


def retitle(page: Element, narrative: Narrative, markup_of: Callable[[str, str], str]) -> None:
    titles = narrative.settings.outline.titles
    for heading in page.iter(*HEADINGS):
        key = CONTENTS if heading.getparent().tag == "nav" else heading.get("id")
        if key in titles:
            markup = markup_of(titles[key], narrative.place_of("report.outline.titles", key))
            title = html.fragment_fromstring(f"<p>{markup}</p>")
            heading.text, heading[:] = title.text, list(title)


def key_of(block: Element) -> str | None:
    """Of the section that it opens."""
    return CONTENTS if block.tag == "nav" else next(iter(block.xpath("descendant-or-self::h1/@id")), None)


def _listed(listed: list[str], usual: list[str], outline: Outline) -> list[str]:
    rest = [key for key in usual if key not in outline.listed]
    return [key for entry in listed for key in (rest if entry == THE_REST else [entry])]


def _sections(page: Element) -> tuple[list[Element], Sections]:
    """The cover, and the sections after it."""
    opening: list[Element] = []
    sections: Sections = {}
    current = opening
    for block in page.body:
        if "cover" not in classes(block) and (key := key_of(block)):
            current = sections[key] = []
        current.append(block)
    return opening, sections


def _promote(page: Element, heading: Element) -> None:
    """A subsection that the outline lists is a section of its own."""
    blocks = [heading, *blocks_under(page, heading)]
    heading.tag = "h1"
    page.body.extend(blocks)
