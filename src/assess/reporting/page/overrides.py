"""An analyst's text in place of a section's own, whose tables, figures and warnings stay; or before or after it."""

from collections.abc import Callable, Sequence

from lxml import html

from assess.reporting.analyst.outline import section_of
from assess.reporting.page.elements import HEADINGS, Element, blocks_under, classes

TextOf = Callable[[str, int], str]  # from a text's key, and the level for its headings


def override_sections(page: Element, keys: Sequence[str], text_of: TextOf) -> list[str]:
    """Returns the keys of the sections that the page lacks."""
    headings = [one for one in page.iter(*HEADINGS) if one.get("id") in keys]
    for heading in headings:
        for block in blocks_under(page, heading):
            if block.tag in ("p", "ul", "ol", "h3") or classes(block) & {"equation", "references", "prose"}:
                block.drop_tree()
    for heading in headings:
        heading.addnext(prose(text_of(heading.get("id"), _level_under(heading))))
    for heading in headings:
        for emptied in [one for one in blocks_under(page, heading) if one.tag == "h2" and not blocks_under(page, one)]:
            for link in page.xpath("//a[@href=$old]", old=f"#{emptied.get('id')}"):
                link.set("href", f"#{heading.get('id')}")
            emptied.drop_tree()
    return sorted(set(keys) - {heading.get("id") for heading in headings})


def add_to_sections(page: Element, keys: Sequence[str], text_of: TextOf) -> list[str]:
    """KEY.before follows the heading, and KEY.after the section's last subsection. Returns those left unused."""
    unused = set(keys)
    # Subsections first, so that their section's own addition closes it.
    for heading in [*page.iter("h2"), *page.iter("h1")]:
        for key in (key for key in keys if section_of(key)[0] == heading.get("id")):
            unused.discard(key)
            if section_of(key)[1] == "before":
                # A numbered heading would take in the text that follows.
                heading.addnext(prose(text_of(key, 3)))
                continue
            last = [heading, *blocks_under(page, heading)][-1]
            last = last.getparent() if "together" in classes(last.getparent()) else last
            last.addnext(prose(text_of(key, _level_under(heading))))
    return sorted(unused)


def prose(markup: str) -> Element:
    return html.fragment_fromstring(f'<div class="prose">{markup}</div>')


def _level_under(heading: Element) -> int:
    return 2 if heading.tag == "h1" and "numbered" in classes(heading) else 3
