"""An institute's Word template, and footnotes and equations in the paged formats."""

import io
import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm
from helpers import NORTH, Folder, pages_of
from lxml import etree, html
from word_template import FONT, FOOTER, HEADER, logo, rezipped, template

from assess.reporting.analyst.markdown import Prose
from assess.reporting.formats.word import word_document
from assess.reporting.page.numbering import number

OWN = "stocks/langostino_uan"
SETTINGS = """[report]
title = "Informe técnico de {{ year }}"
word_template = "plantilla.docx"
outline = { sections = ["contents", "discussion"], annexes = [] }
"""
TEXT = """## Sobre F~RMS~

Con $F_{RMS}$ por m^2^.[^a] Otra vez.[^a]

$$C = \\frac{F}{Z}$$

- Un punto, en [F~45~](https://example.org).[^b]

[^a]: Primera nota, con $x_1$ y la {{ table-run }}.
[^b]: Segunda nota.
"""
NAMES = {"w": docx.oxml.ns.nsmap["w"], "m": docx.oxml.ns.nsmap["m"]}


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("institute"))
    folder.write(f"{OWN}/stock.toml", SETTINGS).with_name("plantilla.docx").write_bytes(template())
    folder.write(f"{OWN}/discussion.md", TEXT)
    folder.run("report", *NORTH, "--format", "pdf,docx")
    return folder


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_templates_page_styles_header_and_footer_survive(issued):
    path = issued.output(NORTH) / "informe.docx"
    document, files = docx.Document(path), members(path.read_bytes())
    (page,) = document.sections
    measures = page.page_width, page.page_height, page.left_margin, page.right_margin, page.top_margin
    assert [round(one.mm) for one in measures] == [210, 297, 35, 25, 38]
    assert (document.styles["Normal"].font.name, document.styles["Heading 1"].font.name) == (FONT, "Liberation Sans")
    assert (document.styles["Celda"].font.name, document.styles["Celda"].base_style.name) == (None, "Normal")
    assert page.header.paragraphs[0].text.strip() == HEADER
    assert "Estimaciones publicadas" in page.header.paragraphs[1].text
    assert page.footer.paragraphs[0].text.startswith(FOOTER)
    assert [link.target_part.blob for link in page.header.part.rels.values()] == [logo()]
    assert b"pasado" not in files["word/document.xml"]
    assert not [name for name in files if name.endswith((".jpg", ".jpeg"))]

    assert document.core_properties.title == document.paragraphs[0].text == "Informe técnico de 2018"
    heading = next(one for one in document.paragraphs if one.style.style_id == "Ttulo1")
    assert (heading.text.split(), heading._p.pPr.numPr.numId.val) == (["1", "Discusión"], 0)  # numbered only once
    assert max(one.width for one in document.inline_shapes) <= Mm(150.1)
    assert max(sum(column.width for column in one.columns) for one in document.tables) <= Mm(150.1)


def test_word_has_its_own_footnotes_subscripts_and_equations(issued):
    files = members((issued.output(NORTH) / "informe.docx").read_bytes())
    body, notes = (etree.fromstring(files[f"word/{name}.xml"]) for name in ("document", "footnotes"))

    def found(root, path):
        return root.xpath(path, namespaces=NAMES)

    assert found(body, "//w:footnoteReference/@w:id") == found(notes, "*[not(@w:type)]/@w:id") == ["1", "2"]
    assert "".join(found(notes, "*[@w:id=2]//w:t/text()")) == " Segunda nota."
    assert (len(found(notes, "//m:sSub")), len(found(body, "//w:instrText[contains(., 'NOTEREF')]"))) == (1, 1)
    assert ["".join(one.itertext()) for one in found(body, "//m:oMath")] == ["FRMS", "C=FZ"]
    line = found(body, "//w:p[m:oMath]")[0]
    assert "".join(line.xpath(".//w:t/text()", namespaces=NAMES)) == "Con  por m2. Otra vez.1"
    assert found(line, "w:r[w:rPr/w:vertAlign/@w:val='superscript']/w:t/text()") == ["2", "1"]
    assert "RMS" in found(body, "//w:r[w:rPr/w:vertAlign/@w:val='subscript']/w:t/text()")


def test_the_pdf_has_each_note_on_the_page_that_calls_it(issued):
    (page,) = [one for one in pages_of((issued.output(NORTH) / "informe.pdf").read_bytes()) if "Otra vez" in one]
    assert (page.count("Primera nota"), page.count("Segunda nota")) == (1, 1)


if shutil.which("verapdf"):  # not a skip, which fails where the reference data are set

    def test_verapdf_finds_it_to_be_pdf_ua(issued):
        command = ["verapdf", "--flavour", "ua1", issued.output(NORTH) / "informe.pdf"]
        checked = subprocess.run(command, capture_output=True, text=True, check=False)
        assert 'isCompliant="true"' in checked.stdout, checked.stdout


def test_an_archive_gives_the_same_documents_elsewhere(issued, folder, tmp_path):
    issued.run("export", issued.output(NORTH), "--out", archive := tmp_path / "run.zip")
    folder.run("reproduce", archive, "--out", tmp_path / "again", "--format", "pdf,docx")
    for name in ("informe.pdf", "informe.docx"):
        assert (tmp_path / "again" / name).read_bytes() == (issued.output(NORTH) / name).read_bytes()


def small_page():
    body = (
        "<header data-stock='A' data-origin='Estimaciones ajustadas'></header><h1 id='a' class='numbered'>B</h1>"
        "<ol><li>C<span class='footnote'>Nota nueva</span></li></ol>"
    )
    number(page := html.document_fromstring(f"<html><head><title>T</title></head><body>{body}</body></html>"))
    return page


def test_a_dotx_without_styles_or_lists_serves_and_a_fit_leaves_its_header_alone():
    def bare(name, data):
        if name == "word/styles.xml":
            return f"<w:styles xmlns:w='{NAMES['w']}'/>"
        data = re.sub(rb"<Relationship [^>]*(numbering|core-properties)[^>]*>", b"", data)
        return data.replace(b"wordprocessingml.document.main", b"wordprocessingml.template.main")

    document = docx.Document(io.BytesIO(word_document(small_page(), {}, rezipped(template(), bare))))
    assert [one.style.name for one in document.paragraphs] == ["Heading 1", "List Number"]
    assert [one.text.strip() for one in document.sections[0].header.paragraphs] == [HEADER]
    assert document.core_properties.modified.year == 2000


def test_an_old_report_as_template_leaves_none_of_its_footnotes(issued):
    old = (issued.output(NORTH) / "informe.docx").read_bytes()
    files = members(word_document(small_page(), {}, old))
    assert (b"Primera nota" in files["word/footnotes.xml"], b"Nota nueva" in files["word/footnotes.xml"]) == (
        False,
        True,
    )
    assert not any(b"Estimaciones publicadas" in content for content in files.values())


def changed(member, old, new):
    return rezipped(template(), lambda name, data: data.replace(old, new) if name.endswith(member) else data)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: b"no es Word", "is damaged"),
        (lambda: template()[:5000], "is damaged"),
        (lambda: changed("theme1.xml", b"</a:theme>", b""), "is damaged"),
        (lambda: rezipped(template(), **{"word/vbaProject.bin": b""}), "has macros"),
        (lambda: changed("Types].xml", b"document.main", b"document.macroEnabled.main"), "has macros"),
        (lambda: changed("header1.xml.rels", b'Target="media', b'TargetMode="External" Target="media'), "links to"),
        (lambda: changed("document.xml", b'w:left="1984"', b'w:left="9000"'), "Make its margins smaller"),
        (lambda: None, "which is no file in"),
    ],
)
def test_a_bad_template_is_refused(folder, make, said):
    path = folder.write(f"{OWN}/stock.toml", SETTINGS).with_name("plantilla.docx")
    if content := make():
        path.write_bytes(content)
    message = folder.refusal("report", *NORTH, "--format", "docx")
    assert "plantilla.docx" in message
    assert said in message


def test_word_aligns_a_tables_columns_as_its_markdown_does():
    markup = Prose(str, {}).html("| a | b | c | d |\n|--:|:-:|:--|---|\n| 1 | 2 | 3 | 4 |", "a.md", 2)
    page = html.document_fromstring(f"<title>T</title><body>{markup}</body>")
    for row in docx.Document(io.BytesIO(word_document(page, {}))).tables[0].rows:
        sides = [cell.paragraphs[0].alignment for cell in row.cells]
        assert sides == [WD_ALIGN_PARAGRAPH.RIGHT, WD_ALIGN_PARAGRAPH.CENTER, None, None]
