"""Several stocks' reports as one document. A section that is the same in all of them is given once."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import dropwhile, takewhile

from lxml import html

from assess.reporting.page.numbering import Element, classes

_REFERENCES = "references"
_ALWAYS_OWN = ("part", "summary")
Sections = dict[str, list[Element]]  # by the key of their heading


def join(pages: Sequence[Element], briefs: Sequence[Element]) -> Element:
    """The first brief is the frame: it has the title and the contents."""
    parts = [_sections(page) for page in pages]
    shared = {
        key: blocks
        for key, blocks in parts[0].items()
        if key not in _ALWAYS_OWN and all(_markup(part.get(key, [])) == _markup(blocks) for part in parts)
    }
    if all(_REFERENCES in part for part in parts) and (references := _all_references(parts)):
        shared[_REFERENCES] = references
    shared = {key: shared[key] for key in parts[0] if key in shared}
    own = [[block for key, blocks in part.items() if key not in shared for block in blocks] for part in parts]
    common = {
        one.get("id")
        for blocks in shared.values()
        for block in blocks
        for one in block.xpath("descendant-or-self::*[@id]")
    }
    document, summaries = briefs[0], [brief.find_class("brief")[0] for brief in briefs]
    for number, (blocks, summary) in enumerate(zip(own, summaries, strict=True), 1):
        _qualify([*blocks, summary], number, common)
    for summary in reversed(summaries[1:]):
        summaries[0].addnext(summary)
    for link in [link for blocks in shared.values() for block in blocks for link in block.find_class("ref")]:
        if link.get("href")[1:] not in common:
            _point_to_each(link, len(parts))
    opening = list(takewhile(shared.__contains__, dropwhile(_ALWAYS_OWN.__contains__, parts[0])))
    closing = [block for key, blocks in shared.items() if key not in opening for block in blocks]
    document.body.find("nav").drop_tree()
    document.body.extend(pages[0].xpath("//nav"))  # as its outline has it
    document.body.extend(block for key in opening for block in shared[key])
    document.body.extend(block for blocks in own for block in blocks)
    document.body.append(document.find_class("closing")[0])
    document.body.extend(closing)
    return document


def _sections(page: Element) -> Sections:
    sections: Sections = {}
    for block in page.body:
        if headings := block.xpath("descendant-or-self::h1[@id]"):
            sections[headings[0].get("id")] = []
        if block.tag != "nav":
            sections[next(reversed(sections))].append(block)
    return sections


def _markup(blocks: Sequence[Element]) -> list[bytes]:
    return [html.tostring(block, with_tail=False) for block in blocks]


def _all_references(parts: Sequence[Sections]) -> list[Element]:
    """The first stock's section, with every stock's entries. None if their analysts wrote different things in it."""
    sections = [part[_REFERENCES] for part in parts]
    listings = [block for blocks in sections for block in blocks if "references" in classes(block)]
    added = [_markup([block for block in blocks[1:] if block not in listings]) for blocks in sections]
    if len(listings) < len(parts) or any(one != added[0] for one in added):
        return []
    entries = {entry.text_content(): entry for listing in listings for entry in listing}
    listings[0][:] = [entries[text] for text in sorted(entries, key=str.lower)]
    return sections[0]


def _qualify(blocks: Sequence[Element], number: int, common: set[str]) -> None:
    for element in (element for block in blocks for element in block.iter()):
        if key := element.get("id"):
            element.set("id", f"{number}-{key}")
        if element.get("class") == "ref" and (key := element.get("href")[1:]) not in common:
            element.set("href", f"#{number}-{key}")


def _point_to_each(link: Element, count: int) -> None:
    key = link.get("href")[1:]
    for number in range(1, count):
        earlier = deepcopy(link)
        earlier.set("href", f"#{number}-{key}")
        earlier.tail = " y " if number == count - 1 else ", "
        link.addprevious(earlier)
    link.set("href", f"#{count}-{key}")
