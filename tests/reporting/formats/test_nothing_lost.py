"""No figure is lost on the page: wide tables, lists that go on, and the PDF's tags."""

import io
import re
import shutil
import subprocess
from itertools import pairwise

import docx
import pytest
from docx.shared import Mm
from lxml import html
from pypdf import PdfReader

from assess.reporting.analyst.markdown import Prose
from assess.reporting.formats.office import cells_of
from assess.reporting.formats.pages import pdf
from assess.reporting.formats.table_fitting import with_fitted_tables
from assess.reporting.formats.word import word_document
from assess.reporting.page.numbering import number

# Of a Letter page with margins of 24 mm, in points.
LEFT, RIGHT = 68.03, 543.97
DIGIT = 0.571  # ems, in Open Sans


def markdown_table(columns, first, rows=1):
    lines = [["Puerto", *range(2000, 2000 + columns)], ["---"] * (columns + 1)]
    lines += [["Coronel", *(first + 100 * row + column for column in range(columns))] for row in range(rows)]
    return "\n".join("|" + "|".join(map(str, line)) + "|" for line in lines)


def spanning_table():
    groups = "".join(f'<th colspan="5">Grupo {group}</th>' for group in "ABCDE")
    return (
        '<div class="table dense" id="table-own"><table><caption><b></b> Propia.</caption>'
        f'<thead><tr><th rowspan="2">Año</th>{groups}</tr><tr>{"<th>LI</th>" * 25}</tr></thead>'
        f"<tr><td>2020</td>{''.join(f'<td>{5_000_000 + column}</td>' for column in range(25))}</tr>"
        "<tr><th>Corta</th><td>1</td></tr></table></div>"
    )


QUOTED = "\n".join("> " + line for line in markdown_table(14, 400_000).splitlines())
MARKDOWN = f"""
Tabla: Ancha.

{markdown_table(18, 100_000)}

Tabla: Algo ancha.

{markdown_table(15, 200_000)}

Tabla: Larga.

{markdown_table(2, 300_000, rows=70)}

{QUOTED}

|Archivo|Toneladas|
|---|---|
|{"x" * 200}|600000|

1. Primera medida
2. Segunda medida
   - Con un [enlace](https://example.org) y otro [sin destino](mapa.png)

Desde 2020:

3. Tercera medida
4. Cuarta medida
"""
FIGURES = {
    *range(100_000, 100_018),
    *range(200_000, 200_015),
    *(300_000 + 100 * row + column for row in range(70) for column in range(2)),
    *range(400_000, 400_014),
    *range(5_000_000, 5_000_025),
    600_000,
}


@pytest.fixture(scope="module")
def page():
    page = html.document_fromstring(
        '<html lang="es"><head><title>Informe</title><link rel="stylesheet" href="report.css"></head><body>'
        "<h1>Pez</h1><h3>Recuadro</h3><h3>Otro</h3><h2>Zona</h2><h3>Detalle</h3>"
        f"{spanning_table()}{Prose({}, {}).html(MARKDOWN, 'background.md')}</body></html>"
    )
    number(page)
    return with_fitted_tables(page)


@pytest.fixture(scope="module")
def printed(page):
    return pdf(page, {})


@pytest.fixture(scope="module")
def texts(printed):
    return [" ".join(one.extract_text().split()) for one in PdfReader(io.BytesIO(printed)).pages]


def test_every_figure_of_the_pdf_is_inside_the_margins(printed):
    inside, spans = set(), []

    def visit(operator, operands, canvas, place):
        if operator == b"Tf":
            visit.size = float(operands[1])
        elif operator == b"TJ":
            glyphs = sum(len(part.original_bytes) // 2 for part in operands[0] if isinstance(part, str | bytes))
            start = place[4] * canvas[0] + canvas[4]
            # No figure has more than seven digits, and no other text is narrower than as many.
            spans.append((start, start + min(glyphs, 7) * DIGIT * visit.size * canvas[0]))

    for one in PdfReader(io.BytesIO(printed)).pages:
        words = one.extract_text(visitor_operand_before=visit).split()
        inside |= {int(word) for word in words if word.isdigit()}
    assert len(spans) > len(FIGURES)
    assert [span for span in spans if span[0] < LEFT - 1 or span[1] > RIGHT] == []
    assert inside >= FIGURES


def test_a_table_shrinks_before_it_splits_and_each_part_names_its_rows(page):
    ours, rest, wide, more, shrunk = (
        page.xpath(f"//table[.//td = '{first}']")[0] for first in (5_000_000, 5_000_024, 100_000, 100_017, 200_000)
    )
    assert [one.text_content() for one in more.xpath("caption|.//tr/*[position() < 3]")] == [
        *("Tabla 2 (continuación)", "Puerto", "2009", "Coronel", "100009")
    ]
    assert [one.get("class") for one in (wide, more, shrunk)] == [None, None, "shrunk"]
    assert len(shrunk.xpath(".//td")) == 16
    for part in (ours, rest):
        groups = {
            column: cell.element.text
            for cell in cells_of(part)
            if cell.row == 0
            for column in range(cell.column, cell.last_column + 1)
        }
        values = {cell.column: int(cell.element.text) for cell in cells_of(part) if cell.row == 2 and cell.column}
        assert all(groups[column] == f"Grupo {'ABCDE'[value % 100 // 5]}" for column, value in values.items())


def test_a_table_that_crosses_pages_says_so_and_repeats_its_header(texts):
    with_rows = [text for text in texts if "Coronel 30" in text]
    assert all("Puerto 2000 2001 Coronel 30" in text for text in with_rows)
    assert [text for text in texts if "Tabla 4 (continuación)" in text] == with_rows[1:] != []


def test_word_has_room_for_every_figure(page):
    found = set()
    for table in docx.Document(io.BytesIO(word_document(page, {}))).tables:
        assert sum(column.width for column in table.columns) <= Mm(168)
        for cell in (cell for row in table.rows for cell in row.cells if cell.text.isdigit()):
            assert cell.width.pt > len(cell.text) * DIGIT * cell.paragraphs[0].style.font.size.pt
            found.add(int(cell.text))
    assert found >= FIGURES


def test_a_list_goes_on_from_its_own_number(texts):
    # A page's markers are drawn after its text.
    assert re.findall(r"\b\d\.", texts[-1].partition("Cuarta medida")[2]) == ["1.", "2.", "3.", "4."]


def tags(node):
    node = node.get_object()
    if isinstance(node, dict) and "/K" in node:
        yield node
        for kid in node["/K"]:
            yield from tags(kid)


def test_no_heading_level_is_skipped_and_header_cells_have_a_scope(printed):
    found = list(tags(PdfReader(io.BytesIO(printed)).root_object["/StructTreeRoot"]))[1:]
    assert [one["/S"] for one in found if one["/S"][:2] == "/H"] == ["/H1", "/H2", "/H2", "/H2", "/H3"]
    assert {one["/A"].get("/Scope") for one in found if one["/S"] == "/TH"} == {"/Column", "/Row"}
    for table in (one for one in found if one["/S"] == "/TBody"):
        assert all(
            len(above["/K"]) == len(below["/K"]) for above, below in pairwise(one.get_object() for one in table["/K"])
        )


if shutil.which("verapdf"):  # not a skip, which fails where the reference data are set

    def test_verapdf_finds_it_to_be_pdf_ua(printed, tmp_path):
        (path := tmp_path / "informe.pdf").write_bytes(printed)
        checked = subprocess.run(["verapdf", "--flavour", "ua1", path], capture_output=True, text=True, check=False)
        assert 'isCompliant="true"' in checked.stdout, checked.stdout
