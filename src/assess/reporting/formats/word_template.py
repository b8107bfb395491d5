"""An institute's Word file, emptied of its text. Its styles, its page, and its header and footer stay."""

import io
import zipfile
from copy import deepcopy
from datetime import datetime
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm
from lxml import etree

from assess.errors import Refusal

LARGEST_TEMPLATE_MB, _LARGEST_UNPACKED_MB = 20, 100
_NARROWEST_TEXT_MM = 100
_TYPES = "[Content_Types].xml"
_DOTX = b"application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
_CODE = (b"macroenabled", b"vbaproject", b"activex")
# The last word of the relationships that do not belong to its text.
_KEPT_PARTS = ("styles", "stylesWithEffects", "settings", "webSettings", "theme", "fontTable", "numbering", "customXml")
_NOTES = ("footnotes", "endnotes")
# These would make Word look for other files, or keep co-authors from editing.
_DROPPED_SETTINGS = ("attachedTemplate", "mailMerge", "documentProtection", "writeProtection", "trackRevisions")
_REMEDY = "Open it in Word, and save it as a Word Document (.docx) without a password."


def opened_template(content: bytes, name: str = "The Word template") -> Any:
    if len(content) > LARGEST_TEMPLATE_MB * 10**6:
        raise Refusal(
            f"{name} is over {LARGEST_TEMPLATE_MB} MB, the limit for a template. Delete its text and figures."
        )
    try:
        document = docx.Document(_as_document(content, name))
        _empty(document)
        _drop_unused_parts(document, name)
        if text_width(document) < Mm(_NARROWEST_TEXT_MM):
            raise Refusal(f"{name} leaves under {_NARROWEST_TEXT_MM} mm for the text. Make its margins smaller.")
        for style in document.styles:
            _ = style.name, style.type
    except Refusal:
        raise
    except Exception as error:  # damage can be anywhere, and python-docx has no error of its own for it
        raise Refusal(f"{name} is damaged, or is no Word document. {_REMEDY}") from error
    return document


def text_width(document: Any) -> int:
    page = document.sections[0]
    return int(page.page_width - page.left_margin - page.right_margin - (page.gutter or 0))


def _as_document(content: bytes, name: str) -> io.BytesIO:
    """python-docx opens no .dotx, which differs only in its declared type."""
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > _LARGEST_UNPACKED_MB * 10**6:
            raise Refusal(f"{name} unpacks to more than {_LARGEST_UNPACKED_MB} MB. Delete its text and figures.")
        declared = source.read(_TYPES).lower() + " ".join(source.namelist()).lower().encode()
        if any(sign in declared for sign in _CODE):
            raise Refusal(f"{name} has macros, and a report carries none. Save it as a Word Document (.docx).")
        for member in dict.fromkeys(source.namelist()):
            data = source.read(member)
            if member.endswith((".xml", ".rels")) and data:
                parsed(data)
            main = CONTENT_TYPE.WML_DOCUMENT_MAIN.encode()
            target.writestr(member, data.replace(_DOTX, main) if member == _TYPES else data)
    return copy


def parsed(xml: bytes) -> Any:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False))


def _empty(document: Any) -> None:
    """The last section is the page. It may have inherited its header from one before it."""
    body = document.element.body
    page = body.get_or_add_sectPr()
    for earlier in reversed(body.xpath("w:p/w:pPr/w:sectPr")):
        for link in earlier.xpath("w:headerReference|w:footerReference"):
            if link.get(qn("w:type")) not in [one.get(qn("w:type")) for one in page.findall(link.tag)]:
                page.insert(0, deepcopy(link))
    body[:] = [page]
    for columns in page.xpath("w:cols"):  # tables and figures take the page's width
        page.remove(columns)
    section, usual = document.sections[0], {"page_width": 215.9, "page_height": 279.4}
    for measure, size in (
        usual | {"left_margin": 24, "right_margin": 24, "top_margin": 24, "bottom_margin": 21}
    ).items():
        if getattr(section, measure) is None:
            setattr(section, measure, Mm(size))
    settings = document.settings.element
    for setting in (one for name in _DROPPED_SETTINGS for one in settings.findall(qn(f"w:{name}"))):
        settings.remove(setting)
    # A file without properties gets the present time, and the same report must be the same file.
    document.core_properties.modified = document.core_properties.created or datetime(2000, 1, 1)


def _drop_unused_parts(document: Any, name: str) -> None:
    used, package = set(document.element.xpath("//@r:id")), document.part.package
    for key, link in list(document.part.rels.items()):
        kind = link.reltype.rpartition("/")[2]
        if kind in _NOTES:
            _keep_separators(link.target_part)
        elif kind in ("settings", "webSettings"):
            link.target_part.rels.clear()
        elif key not in used and kind not in _KEPT_PARTS:
            del document.part.rels[key]
    for key in [key for key, link in package.rels.items() if link.reltype.endswith("/thumbnail")]:
        del package.rels[key]
    for link in package.iter_rels():
        if link.is_external and not link.reltype.endswith("/hyperlink"):
            raise Refusal(
                f"{name} links to {link.target_ref[:120]}, which readers will lack. Insert it, without a link."
            )


def _keep_separators(part: Any) -> None:
    notes = parsed(part.blob)
    notes[:] = [note for note in notes if note.get(qn("w:type"), "normal") != "normal"]
    part._blob = etree.tostring(notes, xml_declaration=True, encoding="UTF-8", standalone=True)
    part.rels.clear()
