"""What python-docx has no call for: the styles, fields, bookmarks and shading."""

import hashlib
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH_MM = 168
_NAVY, _INK, _GREY = "0B3C5D", "222222", "555555"
# Points, whether bold, colour, and the points before and after.
_STYLES = {
    "Normal": (10, False, _INK, 0, 6),
    "Title": (22, True, _NAVY, 0, 2),
    "Subtitle": (11, False, _GREY, 0, 2),
    "Heading 1": (14, True, _NAVY, 18, 6),
    "Heading 2": (11.5, True, _NAVY, 12, 4),
    "Heading 3": (10, True, _NAVY, 8, 3),
    "Caption": (9, False, _INK, 6, 6),
    "Ecuación": (10, False, _INK, 0, 6),
    "Celda": (8.5, False, _INK, 1, 1),
    "Celda menor": (7, False, _INK, 1, 1),
    "Nota": (8.5, False, _GREY, 0, 3),
    "Recuadro": (9, False, _INK, 0, 3),
    "TOC Heading": (14, True, _NAVY, 18, 6),
    "toc 1": (9, True, _INK, 2, 0),
    "toc 2": (9, False, _INK, 0, 0),
}


def blank_document() -> Any:
    document = docx.Document()
    page = document.sections[0]
    page.left_margin = page.right_margin = page.top_margin = Mm(24)
    page.bottom_margin = Mm(21)
    for name, (size, is_bold, colour, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
        style = document.styles[name]
        style.element.get_or_add_rPr().clear()
        style.font.name, style.font.size, style.font.bold = "Calibri", Pt(size), is_bold
        style.font.color.rgb = RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
        if name.startswith("toc"):
            spacing.left_indent = Mm(6 * (name == "toc 2"))
            spacing.tab_stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    stops = document.styles["Ecuación"].paragraph_format.tab_stops
    stops.add_tab_stop(Mm(TEXT_WIDTH_MM / 2), WD_TAB_ALIGNMENT.CENTER)
    stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    document.styles.element.xpath("w:docDefaults//w:lang")[0].set(qn("w:val"), "es-CL")
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    field(footer, "PAGE", "1")
    return document


def element(name: str, /, **attributes: object) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour)


def field(paragraph: Any, instruction: str, shown: str) -> Any:
    """Returns the run of what it shows until it is updated. With nothing to show, Word updates it on opening."""
    code = element("instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    begin = element("fldChar", fldCharType="begin", **({} if shown else {"dirty": "true"}))
    for part in (begin, code, element("fldChar", fldCharType="separate")):
        paragraph.add_run().element.append(part)
    run = paragraph.add_run(shown)
    paragraph.add_run().element.append(element("fldChar", fldCharType="end"))
    return run


def bookmark_name(key: str) -> str:
    """Word takes 40 letters and digits at most."""
    return "_Ref" + hashlib.sha256(key.encode()).hexdigest()[:12]


def bookmark(paragraph: Any, key: str, number: int) -> None:
    """Around all that the paragraph has so far."""
    inner = paragraph._p
    inner.get_or_add_pPr().addnext(element("bookmarkStart", id=number, name=bookmark_name(key)))
    inner.append(element("bookmarkEnd", id=number))
