"""Numbers for sections, figures, tables and equations, the references to them, and the contents."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from copy import deepcopy
from string import ascii_uppercase

from lxml.html import builder
from markupsafe import Markup

from assess.errors import Refusal
from assess.reporting.analyst.markdown import unknown_name
from assess.reporting.language.spanish import NO_BREAK
from assess.reporting.page.elements import Element, classes
from assess.reporting.page.footnotes import gather_footnotes
from assess.reporting.page.stand_ins import stand_ins

__all__ = ["Element", "check_references", "classes", "number", "reference"]

_EN_SPACE = "\N{EN SPACE}"
_ANNEX = "Anexo"
# What may stand before "sección", and before "Anexo".
_MASCULINE = {"de la": "del", "a la": "al", "la": "el", "esta": "este", "esa": "ese"}
_FEMININE = {masculine: feminine for feminine, masculine in _MASCULINE.items()}


def reference(key: str) -> Markup:
    return Markup('<a class="ref" href="#{}"></a>').format(key)


def check_references(page: Element, dropped: Collection[str] = ()) -> None:
    """An analyst's must all have a target, and no two targets the same name."""
    for name, times in Counter(page.xpath("//figure/@id")).items():
        if times > 1:
            raise Refusal(
                f"Two figures are named {name}. Yours take their file's name, so rename the image "
                f"'{name.removeprefix('figure-')}', or show it once and refer to it."
            )
    names = [f"section-{one.get('id')}" if one.tag in ("h1", "h2") else one.get("id") for one in _targets(page)]
    instead = stand_ins(names)
    names += instead
    for link in page.xpath("//a[@data-place]"):
        name, place = link.attrib.pop("data-name"), link.attrib.pop("data-place")
        if link.get("href")[1:] in dropped:
            raise Refusal(f"{place}: report.outline leaves out {name}. Remove this reference, or put that back.")
        if name in instead:
            link.set("href", f"#{instead[name].removeprefix('section-')}")
        if name not in names:
            raise unknown_name(place, name, (one for one in names if one.startswith(name.partition("-")[0])))


def number(page: Element) -> None:
    gather_footnotes(page)
    counts: Counter[str] = Counter()
    labels, is_annex = {}, False
    for target in _targets(page):
        if target.tag in ("h1", "h2") and "numbered" not in classes(target):
            labels[target.get("id")] = (
                f"{'parte' if 'part' in classes(target) else 'sección'} «{_title(target).text_content()}»"
            )
            continue
        kind = {"figure": "Figura", "div": "Tabla"}.get(target.tag, target.tag)
        if kind == "h1":
            is_annex = "annex" in classes(target)
        counts["annex" if kind == "h1" and is_annex else kind] += 1
        if target.tag in ("figure", "div"):
            label = f"{kind} {counts[kind]}"
            target.xpath("(figcaption|table/caption)/b")[0].text = f"{label}."
        else:
            counts["h2"] *= kind == "h2"
            digits = f"{_letters(counts['annex']) if is_annex else counts['h1']}.{counts['h2']}".removesuffix(".0")
            prefix = f"{_ANNEX} " * (is_annex and kind == "h1")
            label, target.text = f"{prefix or 'sección '}{digits}", f"{prefix}{digits}{_EN_SPACE}{target.text or ''}"
        labels[target.get("id")] = label.replace(" ", NO_BREAK)
    for place, mark in enumerate(page.find_class("equation-number"), 1):
        mark.text = f"({place})"
    for link in page.xpath("//a[@class='ref']"):
        link.text = labels[link.get("href")[1:]]
        if link.text.startswith((_ANNEX, "sección")):
            _agree(link, _MASCULINE if link.text.startswith(_ANNEX) else _FEMININE)
    for contents in page.xpath("//nav/div"):
        for heading in page.xpath("//h1[@id]|//h2[@id]"):
            level = 0 if "part" in classes(heading) else heading.tag[1]
            contents.append(builder.P(_title(heading), builder.CLASS(f"level-{level}")))
            contents[-1].tail = "\n"


def _agree(link: Element, articles: Mapping[str, str]) -> None:
    """The outline decides what is an annex, so no text can know the article that its reference takes."""
    before, slot = (link.getparent(), "text") if link.getprevious() is None else (link.getprevious(), "tail")
    text = getattr(before, slot) or ""
    pattern = "|".join(articles).replace(" ", r"\s+")
    if found := re.search(rf"(?i)\b({pattern})(\s+)$", text):
        article = articles[" ".join(found[1].lower().split())]
        article = article.capitalize() if found[1][0].isupper() else article
        setattr(before, slot, text[: found.start()] + article + found[2])


def _title(heading: Element) -> Element:
    """As a link to it, with its subscripts and without links of its own."""
    entry = builder.A(heading.text or "", *map(deepcopy, heading), href=f"#{heading.get('id')}")
    for link in entry.xpath(".//a"):
        link.drop_tree() if "note-call" in classes(link) else link.drop_tag()
    return entry


def _letters(count: int) -> str:
    rounds, place = divmod(count - 1, len(ascii_uppercase))
    return ascii_uppercase[place] * (rounds + 1)


def _targets(page: Element) -> list[Element]:
    return list(page.xpath("//h1[@id]|//h2[@id]|//figure[@id]|//div[@id][table]"))
