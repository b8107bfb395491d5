"""The PDF, and the web page that needs no other file."""

import base64
import os
import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from lxml import html
from lxml.html import builder
from markupsafe import Markup

from assess.reporting.analyst.equations import svg_address
from assess.reporting.formats.pango import load_weasyprint
from assess.reporting.formats.pdf_tags import mend_tags
from assess.reporting.page.draft import TEMPLATES
from assess.reporting.page.footnotes import notes_of
from assess.reporting.page.numbering import Element
from assess.reporting.run_folder import NOTHING_FROM_OUTSIDE

_OWN_FILES = TEMPLATES.as_uri() + "/"


def printable(page: Element, drawings: Mapping[str, str]) -> str:
    page = deepcopy(page)
    for image in page.xpath("//img[@data-drawing]"):
        image.set("src", svg_address(drawings[image.attrib.pop("data-drawing")]))
    # WeasyPrint reads the attribute only with all of HTML's other presentational hints.
    for listing in page.xpath("//ol[@start]"):
        listing.set("style", f"counter-reset: list-item {int(listing.get('start')) - 1}")
    _to_their_pages(page)
    return _serialised(page)


def _to_their_pages(page: Element) -> None:
    """Each footnote follows its first call, from where it floats to the foot."""
    notes = notes_of(page)
    for call in page.find_class("note-call"):
        call.tag = "sup"
        call.attrib.pop("href")
        if (note := notes.pop(call.text, None)) is not None:
            floating = builder.SPAN(builder.SUP(call.text), " ", note, builder.CLASS("footnote"))
            floating.tail, call.tail = call.tail, None
            call.addnext(floating)
    for gathered in page.find_class("notes"):
        gathered.drop_tree()


def pdf(page: Element, drawings: Mapping[str, str]) -> bytes:
    weasyprint = load_weasyprint()

    class OwnFiles(weasyprint.URLFetcher):  # type: ignore[name-defined, misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if not url.startswith(("data:", _OWN_FILES)) or "/../" in url:
                raise ValueError(f"A report reads no other file, and was asked for {url}")
            return super().fetch(url, headers)

    document = weasyprint.HTML(
        string=printable(page, drawings), base_url=_OWN_FILES, url_fetcher=OwnFiles(fail_on_errors=True)
    )
    # Without HarfBuzz's subsetter, fontTools would stamp each font with the time.
    os.environ.setdefault("SOURCE_DATE_EPOCH", "0")
    return bytes(document.write_pdf(pdf_variant="pdf/ua-1", finisher=mend_tags))


def web_page(page: Element, drawings: Mapping[str, str]) -> bytes:
    page = deepcopy(page)
    styles = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in ("report.css", "screen.css"))
    link = page.head.find("link")
    link.addprevious(builder.META({"http-equiv": "Content-Security-Policy", "content": NOTHING_FROM_OUTSIDE}))
    link.addprevious(builder.META(name="viewport", content="width=device-width, initial-scale=1"))
    page.head.replace(link, builder.STYLE(re.sub(r"url\((fonts/[\w.-]+)\)", _embedded_font, styles)))
    # As an img, a drawing could not use the page's font. lxml's parser would spoil SVG, so they go in as text.
    inline: list[str] = []
    for image in page.xpath("//img[@data-drawing]"):
        svg = drawings[image.get("data-drawing")].partition("<svg")[2]
        own_ids = re.sub(r'( id="|url\(#|href="#)', rf"\1f{len(inline)}-", svg)
        inline.append(str(Markup('<svg role="img" aria-label="{}"').format(image.get("alt"))) + own_ids)
        image.getparent().replace(image, html.Element("svg"))
    waiting = iter(inline)
    return re.sub("<svg></svg>", lambda _: next(waiting), _serialised(page)).encode()


def _embedded_font(found: re.Match[str]) -> str:
    return f"url(data:font/ttf;base64,{base64.b64encode((TEMPLATES / found[1]).read_bytes()).decode()})"


def _serialised(page: Element) -> str:
    return str(html.tostring(page, encoding="unicode", doctype="<!doctype html>"))
