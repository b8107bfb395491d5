"""An analyst's text in place of a section's own. Its tables, figures and warnings stay."""

from collections.abc import Callable, Iterator, Sequence
from itertools import dropwhile, takewhile

from lxml import html

from assess.reporting.page.numbering import Element, classes

_HEADINGS = ("h1", "h2")


def override_sections(page: Element, keys: Sequence[str], text_of: Callable[[str, int], str]) -> list[str]:
    """`text_of` takes a key and the level for its headings. Returns the keys of the sections that the page lacks."""
    headings = [one for one in page.iter(*_HEADINGS) if one.get("id") in keys]
    for heading in headings:
        for block in _body(page, heading):
            if block.tag in ("p", "ul", "ol", "h3") or classes(block) & {"equation", "references", "prose"}:
                block.drop_tree()
    for heading in headings:
        level = 2 if heading.tag == "h1" and "numbered" in classes(heading) else 3
        heading.addnext(html.fragment_fromstring(f'<div class="prose">{text_of(heading.get("id"), level)}</div>'))
    for heading in headings:
        for emptied in [one for one in _body(page, heading) if one.tag == "h2" and not _body(page, one)]:
            for link in page.xpath("//a[@href=$old]", old=f"#{emptied.get('id')}"):
                link.set("href", f"#{heading.get('id')}")
            emptied.drop_tree()
    return sorted(set(keys) - {heading.get("id") for heading in headings})


def _body(page: Element, heading: Element) -> list[Element]:
    following = list(dropwhile(lambda block: block is not heading, _blocks(page.body)))[1:]
    return list(
        takewhile(
            lambda block: block.tag != "nav" and not (block.tag in _HEADINGS and block.tag <= heading.tag), following
        )
    )


def _blocks(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag == "section" or "together" in classes(child):
            yield from _blocks(child)
        else:
            yield child
