"""An invented institute's Word template, with what makes such files awkward."""

import io
import zipfile

import docx
from docx.enum.section import WD_SECTION
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor
from PIL import Image

from assess.reporting.formats.word_parts import field

HEADER, FOOTER, FONT = "Instituto Austral de Ejemplo", "Convenio de desempeño, página ", "Liberation Serif"


def logo():
    Image.new("RGB", (120, 40), "darkred").save(saved := io.BytesIO(), "PNG")
    return saved.getvalue()


def template():
    """Its header is its first section's, its headings number themselves, and it lacks styles that a report uses."""
    document = docx.Document()
    page, styles = document.sections[0], document.styles
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(35), Mm(25), Mm(38), Mm(25)
    normal = styles["Normal"]
    normal.font.name, normal.font.size = FONT, Pt(11)
    normal.paragraph_format.alignment, normal.paragraph_format.first_line_indent = WD_ALIGN_PARAGRAPH.JUSTIFY, Mm(6)
    heading = styles["Heading 1"]
    heading.element.rPr.clear()
    heading.font.name, heading.font.size, heading.font.color.rgb = "Liberation Sans", Pt(16), RGBColor(139, 0, 0)
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = 5
    heading.style_id = "Ttulo1"  # as Word in Spanish has it
    for name in ("Caption", "Subtitle", "Heading 3", "List Bullet", "List Number", "TOC Heading"):
        styles[name].delete()
    page.header.paragraphs[0].add_run().add_picture(io.BytesIO(logo()), height=Mm(10))
    page.header.paragraphs[0].add_run(f" {HEADER}")
    page.footer.paragraphs[0].text = FOOTER
    field(page.footer.paragraphs[0], "PAGE", "1")
    document.add_paragraph("Texto del informe del año pasado.")
    Image.new("RGB", (30, 30), "green").save(old := io.BytesIO(), "JPEG")
    document.add_picture(old)
    document.add_section(WD_SECTION.NEW_PAGE)
    document.save(saved := io.BytesIO())
    return saved.getvalue()


def rezipped(content, change=lambda name, data: data, **added):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
        for name, data in added.items():
            target.writestr(name, data)
    return saved.getvalue()
