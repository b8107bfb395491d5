"""Word's own footnotes, for which python-docx has no call."""

from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.text.paragraph import Paragraph
from lxml import etree

from assess.reporting.formats.word_parts import element

_SEPARATORS = "".join(
    f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:pPr><w:spacing w:after="0"/></w:pPr><w:r><w:{kind}/></w:r>'
    "</w:p></w:footnote>"
    for number, kind in enumerate(("separator", "continuationSeparator"), -1)
)


class Footnotes:
    def __init__(self, document: Any, text_style: str, mark_style: str) -> None:
        self._document, self._text_style, self._mark_style = document, text_style, mark_style
        try:
            self._part = document.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)
        except KeyError:
            blank = f"<w:footnotes {nsdecls('w')}>{_SEPARATORS}</w:footnotes>".encode()
            self._part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, blank, document.part.package)
            document.part.relate_to(self._part, RELATIONSHIP_TYPE.FOOTNOTES)
        self._notes = parse_xml(self._part.blob)

    def add(self, calling: Any) -> Any:
        """Calls a new one at the end of that paragraph, and returns its own."""
        number = max([0, *(int(note.get(qn("w:id"))) for note in self._notes)]) + 1
        self.marked(calling.add_run()).append(element("footnoteReference", id=number))
        self._notes.append(note := element("footnote", id=number))
        note.append(element("p"))
        paragraph = Paragraph(note[0], self._document)
        paragraph._p.style = self._text_style
        self.marked(paragraph.add_run()).append(element("footnoteRef"))
        paragraph.add_run(" ")
        return paragraph

    def marked(self, run: Any) -> Any:
        run.element.style, run.font.superscript = self._mark_style, True
        return run.element

    def save(self) -> None:
        self._part._blob = etree.tostring(self._notes, xml_declaration=True, encoding="UTF-8", standalone=True)
