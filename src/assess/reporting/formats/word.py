"""The report as a Word document, with real styles, captions, cross-references and equations."""

import base64
import io
import re
from collections.abc import Mapping
from copy import deepcopy
from itertools import count
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from assess.reporting.analyst.equations import with_tight_commas
from assess.reporting.formats import word_parts as parts
from assess.reporting.formats.office import Cell, cells_of, sealed, text_of
from assess.reporting.formats.table_widths import PAGE_POINTS, column_widths, extents, padding
from assess.reporting.formats.word_math import equation
from assess.reporting.formats.word_notes import Footnotes
from assess.reporting.formats.word_template import opened_template, text_width
from assess.reporting.page.footnotes import notes_of
from assess.reporting.page.numbering import Element, classes

_FONT_FLAGS = {"b": "bold", "strong": "bold", "i": "italic", "em": "italic", "sub": "subscript", "sup": "superscript"}
_STYLE_OF_CLASS = {"name": "Title", "kind": "Subtitle", "detail": "Subtitle", "year": "Subtitle", "notice": "Nota"}
_FILLS = {
    "marked": "E2DCF3",
    "zone-depleted": "EBB08A",
    "zone-overexploited": "FBE7BC",
    "zone-fully_exploited": "BFE5D8",
    "zone-underexploited": "E3F0FA",
    "overfishing": "F6CDDB",
    "group": "F2F5F8",
    "headline": "EEF5FA",
    "caution": "FDF3EA",
    "box": "EEF5FA",
}
_INKS = {"passed": "00694D", "failed": "A3161B"}
_BOLD = {"marked", "group", "failed", "pending", "notable"}
_HEADER_FILL = "E4EDF4"
# Of a Markdown table's columns.
_ALIGNMENTS = {f"text-align:{side}": WD_ALIGN_PARAGRAPH[side.upper()] for side in ("center", "right")}
# A template's header is left as it is, unless the numbers are of any other origin.
_NEEDS_NO_LABEL = "Estimaciones ajustadas"
_WIDER_FONT = 1.25  # than the one that columns are measured in. Word breaks a number that does not fit its cell.
_LOGO_MM = 16
_LONG_ROW = 500  # characters


def word_document(page: Element, rasters: Mapping[str, bytes], template: bytes | None = None) -> bytes:
    page = deepcopy(page)
    if template is not None or page.xpath("//h1[@class='name own']"):
        _cautions_first(page)
    writer = _Writer(rasters, notes_of(page), template)
    properties = writer.document.core_properties
    properties.title, properties.language, properties.comments = page.findtext("head/title")[:255], "es-CL", ""
    properties.author = "; ".join(page.xpath("head/meta[@name='author']/@content"))[:255]
    running = page.xpath("(//*[@data-origin])[1]/@*[name()='data-stock' or name()='data-origin']")
    writer.remove_old_label()
    if template is None or running[-1:] != [_NEEDS_NO_LABEL]:
        writer.add_to_header(" · ".join(running))
    writer.blocks(page.body, writer.document)
    if writer.footnotes:
        writer.footnotes.save()
    saved = io.BytesIO()
    writer.document.save(saved)
    return sealed(saved)


def _cautions_first(page: Element) -> None:
    """A template's page, or a long title, leaves less room. If the cover overflows, its figure is what moves on."""
    for figure in page.xpath("//section[@class='cover']/figure"):
        figure.getparent().append(figure)


class _Writer:
    def __init__(self, rasters: Mapping[str, bytes], notes: Mapping[str, Element], template: bytes | None) -> None:
        self.document = parts.blank_document() if template is None else opened_template(template)
        self._width = Mm(parts.TEXT_WIDTH_MM) if template is None else text_width(self.document)
        self._table_points = PAGE_POINTS * self._width / Mm(parts.TEXT_WIDTH_MM)
        page = self.document.sections[0]
        self._tallest = min(self._width * 1.2, 0.85 * (page.page_height - page.top_margin - page.bottom_margin))
        self._rasters, self._bookmarks, self._starts_page = rasters, count(1), False
        self._styles = parts.styles_of(self.document, self._width, with_notes=bool(notes))
        # Looking a style up is slow, and every cell needs one.
        self._style_ids = {name: style.style_id for name, style in self._styles.items()}
        self._uncalled, self._has_template = dict(notes), template is not None
        self.footnotes = (
            Footnotes(self.document, *map(self._style_ids.__getitem__, parts.NOTE_STYLES)) if notes else None
        )

    def remove_old_label(self) -> None:
        """The template may be an earlier report of ours, whose header tells of that one's year and origin."""
        links = self.document.part.rels.values()
        for header in (link.target_part.element for link in links if link.reltype.endswith("/header")):
            for paragraph in header.xpath("w:p[w:pPr/w:pStyle/@w:val='Nota'][contains(., ' · ')]"):
                paragraph.clear_content() if len(header) == 1 else header.remove(paragraph)

    def add_to_header(self, text: str) -> None:
        """Under what a template has there. The first page says it anyway."""
        section = self.document.sections[0]
        for header in [
            section.header,
            *[section.even_page_header] * self.document.settings.odd_and_even_pages_header_footer,
        ]:
            paragraph = header.paragraphs[0] if header.is_linked_to_previous else header.add_paragraph()
            paragraph._p.style, paragraph.text = self._style_ids["Nota"], text

    def blocks(self, parent: Element, into: Any, style: str = "Normal") -> None:
        for block in parent:
            self._block(block, into, style)

    def _block(self, block: Element, into: Any, style: str) -> None:
        names, tag = classes(block), block.tag
        style = next((_STYLE_OF_CLASS[name] for name in _STYLE_OF_CLASS if name in names), style)
        if tag in ("h1", "h2", "h3"):
            heading = self._paragraph(
                into, "Title" if style == "Title" and "part" not in names else f"Heading {tag[1]}", block
            )
            self._mark(heading, block)
        elif tag in ("p", "pre"):
            self._paragraph(into, style, block)
        elif tag in ("ul", "ol"):
            self._list(block, into, style, 1)
        elif tag == "img":
            self._image(self._paragraph(into, "Normal"), block, height=Mm(_LOGO_MM))
        elif tag == "figure":
            picture = self._paragraph(into, "Normal")
            picture.paragraph_format.keep_with_next = True
            self._image(picture, block.find("img"), width=self._width)
            self._caption(into, block.find("figcaption"), block)
        elif tag == "table":
            self._table(block)
        elif tag == "nav":
            self._contents(block)
        elif "equation" in names:
            self._equation(into, block)
        elif "box" in names:
            cell = self.document.add_table(1, 1).cell(0, 0)
            cell._tc.get_or_add_tcPr().append(parts.shading(_FILLS["caution" if "caution" in names else "box"]))
            self.blocks(block, cell, "Recuadro")
            cell._tc.remove(cell.paragraphs[0]._p)
            self._paragraph(into, "Celda")
        elif "notes" not in names:
            self._starts_page |= "cover" in names and bool(self.document.paragraphs)
            self.blocks(block, into, style)
            self._starts_page |= "cover" in names

    def _paragraph(self, into: Any, style: str, source: Element | None = None) -> Any:
        paragraph = into.add_paragraph()
        paragraph._p.style = self._style_ids[style]
        if style.startswith(("Heading", "Caption", "TOC")) and parts.is_numbered(self._styles[style]):
            # The text has its number already, which the references give too.
            paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = 0
        if self._starts_page:
            paragraph.paragraph_format.page_break_before, self._starts_page = True, False
        if source is not None:
            self._inline(paragraph, source)
        return paragraph

    def _inline(self, paragraph: Any, source: Element, flags: tuple[str, ...] = ()) -> None:
        _add_text(paragraph, source.text, flags)
        for child in source:
            if child.tag == "br":
                paragraph.add_run().add_break()
            elif child.get("data-latex"):
                paragraph._p.append(equation(with_tight_commas(child.get("data-latex"))))
                _add_text(paragraph, "".join(f" {one.text} " for one in child.find_class("equation-number")), flags)
            elif "note-call" in classes(child):
                self._footnote(paragraph, child.text)
            elif "ref" in classes(child):
                target = parts.bookmark_name(child.get("href")[1:])
                is_caption = child.text.startswith(("Figura", "Tabla"))
                parts.field(
                    paragraph,
                    f"REF {target} \\h \\* MERGEFORMAT" if is_caption else f'HYPERLINK \\l "{target}"',
                    child.text,
                )
            elif child.tag == "a" and child.get("href"):
                parts.field(paragraph, f'HYPERLINK "{child.get("href")}"', text_of(child)).underline = True
            elif child.tag not in ("ul", "ol"):
                self._inline(paragraph, child, (*flags, *filter(None, [_FONT_FLAGS.get(child.tag)])))
            _add_text(paragraph, child.tail, flags)

    def _footnote(self, paragraph: Any, number: str) -> None:
        """A second call follows the first's number, if a co-author adds a note before it."""
        assert self.footnotes
        key = f"note.{number}"
        if (note := self._uncalled.pop(number, None)) is None:
            self.footnotes.marked(parts.field(paragraph, f"NOTEREF {parts.bookmark_name(key)} \\f \\h", number))
            return
        paragraph._p.append(
            parts.element("bookmarkStart", id=(mark := next(self._bookmarks)), name=parts.bookmark_name(key))
        )
        own = self.footnotes.add(paragraph)
        paragraph._p.append(parts.element("bookmarkEnd", id=mark))
        self._inline(own, note)

    def _equation(self, into: Any, source: Element) -> None:
        name, number = (source.find_class(f"equation-{part}")[0] for part in ("name", "number"))
        if text_of(name):
            self._paragraph(into, "Nota", name).paragraph_format.keep_with_next = True
        paragraph = self._paragraph(into, "Ecuación")
        paragraph.add_run("\t")
        paragraph._p.append(equation(with_tight_commas(source.get("data-latex"))))
        paragraph.add_run(f"\t{number.text}")

    def _mark(self, paragraph: Any, target: Element) -> None:
        if key := target.get("id"):
            parts.bookmark(paragraph, key, next(self._bookmarks))

    def _list(self, listing: Element, into: Any, style: str, depth: int) -> None:
        name = ("List Number" if listing.tag == "ol" else "List Bullet") + " 2" * (depth > 1)
        own = parts.new_list(self.document, self._styles[name], listing.tag == "ol", int(listing.get("start", 1)))
        for item in listing:
            paragraph = self._paragraph(into, name, item)
            paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = own
            for run in paragraph.runs if style == "Recuadro" else []:
                run.font.size = self._styles[style].font.size
            for inner in item.xpath("ul|ol"):
                self._list(inner, into, style, depth + 1)

    def _image(self, paragraph: Any, image: Element, **size: Any) -> None:
        key = image.get("data-drawing")
        content = self._rasters[key] if key else base64.b64decode(image.get("src").partition(",")[2])
        picture = paragraph.add_run().add_picture(io.BytesIO(content), **size)
        if (excess := picture.height / self._tallest) > 1:
            picture.width, picture.height = int(picture.width / excess), int(picture.height / excess)
        if self._styles["Normal"].paragraph_format.first_line_indent:
            paragraph.paragraph_format.first_line_indent = 0
        if isinstance(self._styles["Normal"].paragraph_format.line_spacing, int):  # an exact height would crop it
            paragraph.paragraph_format.line_spacing = 1.0
        picture._inline.docPr.set("descr", image.get("alt"))

    def _caption(self, into: Any, caption: Element, target: Element) -> Any:
        paragraph, rest = self._paragraph(into, "Caption"), deepcopy(caption)
        kind, number = rest[0].text.removesuffix(".").split()
        paragraph.add_run(f"{kind} ")
        parts.field(paragraph, f"SEQ {kind} \\* ARABIC", number)
        for run in paragraph.runs:
            run.bold = True
        self._mark(paragraph, target)
        rest[0].text = "."
        self._inline(paragraph, rest)
        return paragraph

    def _table(self, source: Element) -> None:
        if (caption := source.find("caption")) is not None and "continued" in classes(caption):
            self._paragraph(self.document, "Caption", caption).paragraph_format.keep_with_next = True
        elif caption is not None:
            self._caption(self.document, caption, source.getparent()).paragraph_format.keep_with_next = True
        cells, names = cells_of(source), classes(source) | classes(source.getparent())
        if self._has_template and _WIDER_FONT * sum(extents(source)[0]) > self._table_points:
            source.classes.add("shrunk")  # it was fitted to a wider page
            names.add("shrunk")
        widths = [Pt(width) for width in column_widths(source, self._table_points, _WIDER_FONT)]
        table = self.document.add_table(cells[-1].last_row + 1, len(widths))
        table.autofit = False
        borders = parts.element("tblBorders")
        borders.extend(parts.element(side, val="single", sz=4, color="D5DBE0") for side in ("bottom", "insideH"))
        table._tbl.tblPr.find(parts.element("tblLayout").tag).addprevious(borders)
        margins = parts.element("tblCellMar")
        margins.extend(parts.element(side, w=Pt(padding(source)).twips, type="dxa") for side in ("left", "right"))
        table._tbl.tblPr.find(parts.element("tblLayout").tag).addnext(margins)
        grid = [row.cells for row in table.rows]
        for column, width in enumerate(widths):
            for one in (table.columns[column], *(row[column] for row in grid)):
                one.width = width
        for row, line in zip(table.rows, source.iter("tr"), strict=True):
            # Word would cut off what a row that cannot split has beyond one page.
            is_short = len(text_of(line)) < _LONG_ROW
            flags = ["cantSplit"] * is_short + ["tblHeader"] * (line.getparent().tag == "thead")
            row._tr.get_or_add_trPr().extend(map(parts.element, flags))
        for cell in cells:
            target = grid[cell.row][cell.column]
            if (cell.row, cell.column) != (cell.last_row, cell.last_column):
                target = target.merge(grid[cell.last_row][cell.last_column])
            self._cell(target, cell, names, stays_with_next="long" not in names and cell.last_row < len(grid) - 1)
        self._paragraph(self.document, "Celda")

    def _cell(self, target: Any, cell: Cell, table_names: set[str], stays_with_next: bool) -> None:
        source, paragraph = cell.element, target.paragraphs[0]
        names, is_header = classes(source) | classes(source.getparent()) | table_names, source.tag == "th"
        paragraph._p.style = self._style_ids["Celda menor" if "shrunk" in names else "Celda"]
        paragraph.paragraph_format.keep_with_next = stays_with_next or None
        self._inline(
            paragraph, source, ("bold",) * bool(is_header or names & _BOLD) + ("italic",) * ("pending" in names)
        )
        for name in sorted(names & set(_INKS)):
            for run in paragraph.runs:
                run.font.color.rgb = RGBColor.from_string(_INKS[name])
        if "headline" in names:
            for run in (run for run in paragraph.runs if run.bold):
                run.font.size = Pt(12)
        elif source.get("style") in _ALIGNMENTS:
            paragraph.alignment = _ALIGNMENTS[source.get("style")]
        elif is_header and cell.column < cell.last_column:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        elif cell.column and not names & {"text", "words"}:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        elif cell.column and "text" in names and "shrunk" not in names:
            paragraph.paragraph_format.left_indent = Pt(4)
        if fill := _HEADER_FILL if is_header else next((_FILLS[name] for name in _FILLS if name in names), None):
            target._tc.get_or_add_tcPr().append(parts.shading(fill))

    def _contents(self, contents: Element) -> None:
        self._starts_page = True
        self._paragraph(self.document, "TOC Heading", contents[0])
        # Page references, not a TOC field: LibreOffice fills in these when it opens the file, and that one never.
        for entry in contents[1]:
            paragraph = self._paragraph(self.document, "toc 2" if "level-2" in classes(entry) else "toc 1")
            self._inline(paragraph, entry[0])
            paragraph.add_run("\t")
            parts.field(paragraph, f"PAGEREF {parts.bookmark_name(entry[0].get('href')[1:])} \\h", "")


def _add_text(paragraph: Any, text: str | None, flags: tuple[str, ...]) -> None:
    text = re.sub(r"[ \t\n]+", " ", text or "")
    follows_mark = paragraph._p.xpath("*[last()][self::m:oMath or self::w:bookmarkEnd]") if text[:1] == " " else []
    if text.startswith(" ") and not follows_mark and paragraph.text[-1:] in ("", " ", "\n"):
        text = text[1:]
    if text:
        font = paragraph.add_run(text).font
        for flag in flags:
            setattr(font, flag, True)
