"""The page's elements, and the blocks that each heading has under it."""

import re
from collections.abc import Iterator
from itertools import dropwhile, takewhile
from typing import Any

Element = Any  # lxml has no types
HEADINGS = ("h1", "h2")
# No XML format can hold these.
CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def blocks_under(page: Element, heading: Element) -> list[Element]:
    following = list(dropwhile(lambda block: block is not heading, _blocks(page.body)))[1:]
    return list(
        takewhile(
            lambda block: block.tag != "nav" and not (block.tag in HEADINGS and block.tag <= heading.tag), following
        )
    )


def _blocks(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag == "section" or "together" in classes(child):
            yield from _blocks(child)
        else:
            yield child
