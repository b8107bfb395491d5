"""What python-docx has no call for: the styles, fields, bookmarks and shading."""

import hashlib
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart
from docx.shared import Emu, Mm, Pt, RGBColor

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
_OURS = ("Ecuación", "Celda", "Celda menor", "Nota", "Recuadro")
_LISTS = ("List Bullet", "List Bullet 2", "List Number", "List Number 2")
NOTE_STYLES = ("footnote text", "footnote reference")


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
        _add_tabs(style, name, Mm(TEXT_WIDTH_MM))
    document.styles.element.xpath("w:docDefaults//w:lang")[0].set(qn("w:val"), "es-CL")
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    field(footer, "PAGE", "1")
    return document


def styles_of(document: Any, width: int, with_notes: bool) -> dict[str, Any]:
    """Those that a report uses, by name. One that a template lacks is made from its Normal, and so has its font."""
    # Word and LibreOffice differ in the capitals of a name.
    own = {(style.name or "").lower(): style for style in document.styles}
    normal = own.get("normal") or document.styles.default(WD_STYLE_TYPE.PARAGRAPH)
    found = {} if normal is None else {"Normal": normal}
    for name in (*_STYLES, *_LISTS, *(NOTE_STYLES if with_notes else ())):
        if name in found or name.lower() in own:
            style = found.setdefault(name, own.get(name.lower()))
            if name.startswith("toc") and [one.alignment for one in style.paragraph_format.tab_stops] != [
                WD_TAB_ALIGNMENT.RIGHT
            ]:
                # An entry has one tab, before its page.
                style.paragraph_format.tab_stops.clear_all()
                _add_tabs(style, name, width)
            continue
        is_mark = name == NOTE_STYLES[1]
        kind = WD_STYLE_TYPE.CHARACTER if is_mark else WD_STYLE_TYPE.PARAGRAPH
        taken = {one.style_id for one in document.styles}
        style = found[name] = document.styles.add_style(name, kind, builtin=name not in _OURS)
        style.style_id += "2" * (style.style_id in taken)
        if is_mark:
            style.font.superscript = True
        elif name != "Normal":
            style.base_style = found["Normal"]
            _shape(style, name, width)
    return found


def _shape(style: Any, name: str, width: int) -> None:
    layout = style.paragraph_format
    layout.first_line_indent = 0
    if name in _LISTS:
        layout.left_indent, layout.first_line_indent = Mm(12 if name.endswith("2") else 6), -Mm(6)
        return
    size, is_bold, _, before, after = _STYLES.get(name, (8, False, _INK, 0, 2))
    style.font.size, style.font.bold = Pt(size), is_bold
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
    layout.alignment, layout.left_indent, layout.right_indent = WD_ALIGN_PARAGRAPH.LEFT, 0, 0
    _add_tabs(style, name, width)
    layout.keep_with_next = "Heading" in name or None
    if name.startswith("Heading"):
        style.element.pPr.append(element("outlineLvl", val=int(name[-1]) - 1))


def _add_tabs(style: Any, name: str, width: int) -> None:
    layout = style.paragraph_format
    if name.startswith("toc"):
        layout.left_indent = Mm(6 * (name == "toc 2"))
        layout.tab_stops.add_tab_stop(Emu(width), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    elif name == "Ecuación":
        layout.tab_stops.add_tab_stop(Emu(width // 2), WD_TAB_ALIGNMENT.CENTER)
        layout.tab_stops.add_tab_stop(Emu(width), WD_TAB_ALIGNMENT.RIGHT)


def new_list(document: Any, style: Any, is_ordered: bool, start: int) -> int:
    """The numbering of one list, or it would go on from the list before. It looks as its style's, if that has one."""
    try:
        numbering = document.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element
    except KeyError:
        numbering = parse_xml(f"<w:numbering {nsdecls('w')}/>")
        part = NumberingPart(
            PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, numbering, document.part.package
        )
        document.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    shared = next(iter(style.element.xpath("w:pPr/w:numPr/w:numId/@w:val")), "")
    looks = [one.abstractNumId.val for one in numbering.num_lst if str(one.numId) == shared]
    if not looks:
        looks = [max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0) + 1]
        look, level = element("abstractNum", abstractNumId=looks[0]), element("lvl", ilvl=0)
        kind, mark = ("decimal", "%1.") if is_ordered else ("bullet", "•")
        level.extend([element("start", val=1), element("numFmt", val=kind), element("lvlText", val=mark)])
        level.append(element("pPr"))
        level[-1].append(element("ind", left=(style.paragraph_format.left_indent or Mm(6)).twips, hanging=Mm(6).twips))
        look.append(level)
        numbering.insert(len(numbering.xpath("w:numPicBullet|w:abstractNum")), look)
    own = numbering.add_num(looks[0])
    own.add_lvlOverride(0).add_startOverride(start)
    return int(own.numId)


def is_numbered(style: Any) -> bool:
    seen = []
    while style is not None and style.style_id not in seen:
        if style.element.xpath("w:pPr/w:numPr"):
            return True
        seen.append(style.style_id)
        style = style.base_style
    return False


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
