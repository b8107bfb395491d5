"""The report's own words, without what they said of a section, a table or a figure that its outline drops."""

import re
from collections.abc import Collection, Iterator

from assess.reporting.page.elements import Element

_GONE, _KEPT = "\ue000", "\ue001"  # in the place of each reference
_SENTENCE_END = re.compile(r"[.!?]\s+(?=[A-ZÁÉÍÓÚÑ¿¡«])")
# In each, the groups can go and leave the sentence whole. Where none fits, the sentence goes.
_ASIDES = [
    re.compile(pattern.replace("G", _GONE).replace("K", _KEPT).replace(" ", r"\s+"))
    for pattern in (
        r"(\s*\(G(?: y G)*\))",
        r"\((G y )K",
        r"[Ll]a (G y la )K(?:[,.]| [a-z]+(n)\b)",
        r"K( y (?:la )?G)(?:[),.]| [a-z]+(n)\b)",
        r"(, como muestra la G)",
        r"(, que la G detalla)",
        r"(, y la (?:G y la )?G[^.K]*)\.(?:\s|$)",
        r"(?:recomendaciones|abundancia|pesquería)( de la G)",
    )
]


def forget_references(page: Element, gone: Collection[str]) -> None:
    while links := [one for one in page.find_class("ref") if one.get("href")[1:] in gone]:
        block = next(links[0].iterancestors("p", "li", "caption", "figcaption", "td", "th"), links[0].getparent())
        own = block.find_class("ref")
        for link in own:
            link.text = _GONE if link in links else _KEPT
        while _GONE in (text := block.text_content()):
            for span in reversed(_spans_to_delete(text)):
                _delete(block, *span)
        for link in own:
            if not link.text:
                link.drop_tree()
            link.text = None
        if block.tag in ("p", "li") and not block.text_content().strip() and not block.xpath(".//a|.//img"):
            block.drop_tree()


def forget_citations(page: Element, dropped: Collection[Element]) -> None:
    """The references that only the dropped text cited."""
    gone = " ".join(block.text_content() for block in dropped)
    left = "".join(page.xpath("/html/body//text()[not(ancestor::div[@class='references'])]"))
    for entry in page.xpath("//div[@class='references']/p"):
        if found := re.match(r"([\w-]+).*?\b(\d{4})\b", entry.text_content()):
            citation = re.compile(rf"\b{re.escape(found[1])}\b[^\d]{{0,40}}{found[2]}")
            if citation.search(gone) and not citation.search(left):
                entry.drop_tree()


def _spans_to_delete(text: str) -> list[tuple[int, int]]:
    for aside in _ASIDES:
        if found := aside.search(text):
            return [found.span(number) for number, group in enumerate(found.groups(), 1) if group]
    place, ends = text.index(_GONE), [found.end() for found in _SENTENCE_END.finditer(text)]
    start = max((end for end in ends if end <= place), default=0)
    return [(start, min((end for end in ends if end > place), default=len(text)))]


def _delete(block: Element, start: int, end: int) -> None:
    position = 0
    for element, slot in _slots(block):
        text = getattr(element, slot) or ""
        setattr(element, slot, text[: max(start - position, 0)] + text[max(end - position, 0) :] or None)
        position += len(text)


def _slots(element: Element) -> Iterator[tuple[Element, str]]:
    yield element, "text"
    for child in element:
        yield from _slots(child)
        yield child, "tail"
