"""Both langostino units as one document, from their published estimates, in every format."""

import re
import zipfile

import docx
import polars as pl
import pytest
from helpers import NORTH, SARDINA_2025, Folder, pages_of, squeeze, words_of
from lxml import html
from PIL import Image
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from assess.reporting.formats.word_math import equation
from assess.reporting.page.draft import TEMPLATES

AWKWARD = "=1+1 <b>&amp;</b> {{ 7 * 7 }} $\\frac$"


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("formats"))
    settings = f"[report]\ninstitution = '{AWKWARD}'\nauthors = ['Autora', 'Ilustrador']\nlogo = 'logo.png'"
    Image.new("RGB", (60, 20)).save(
        folder.write("stocks/_langostino_amarillo/stock.toml", settings).with_name("logo.png")
    )
    gaps = f"gaps = [{{ text = '{AWKWARD}', importance = 1 }}, {{ text = \"con\\u000bcontrol\", importance = 1 }}]"
    folder.write("stocks/_langostino_amarillo/checklists/2018.toml", gaps)
    folder.run("report", "--stock", "langostino_uas", *NORTH, "--format", "all")
    return folder.path / "informes/langostino_uas+langostino_uan_2018"


@pytest.fixture(scope="module")
def page(both):
    return html.fromstring((both / "informe.html").read_text(encoding="utf-8"))


def test_the_first_page_answers_for_both_and_claims_nothing(both):
    first = pages_of((both / "informe.pdf").read_bytes())[0]
    assert re.search(r"\(UAS\).*Sin sobrepesca.*1\.981 a 2\.125 t.*\(UAN\).*Con sobrepesca.*613 a 675 t", first)
    assert f"Autora e Ilustrador · {AWKWARD}" in first
    assert "No es un documento oficial" in first


def test_what_the_units_share_is_given_once(page, both):
    titles = [re.sub(r"^\d+\s", "", one.text_content()) for one in page.iter("h1")]
    assert [titles.count(one) for one in ("Antecedentes", "Referencias", "Estado del stock")] == [1, 1, 2]
    cba = pl.read_csv(both / "tables/cba.csv").filter(strategy="F45", scenario="base", risk=0.1)
    assert cba.select("stock", "cba_t").rows() == [("langostino_uas", 1981), ("langostino_uan", 613)]


def test_numbers_run_on_and_each_reference_names_its_own_units_target(page):
    for kind, path in (("Figura", "//figcaption/b[1]"), ("Tabla", "//caption/b[1]")):
        labels = [one.text for one in page.xpath(path)]
        assert labels == [f"{kind} {number}." for number in range(1, len(labels) + 1)]
    assert len(ids := page.xpath("//@id")) == len(set(ids))
    links = page.xpath("//a[@class='ref'][not(starts-with(., 'parte'))]")
    for link in links:
        target = page.get_element_by_id(link.get("href")[1:])
        assert (
            re.search(
                r"(\d|\b[A-Z]\b)[\d.]*?(?=\.?\s)", target.xpath("string(.//caption|figcaption|self::h1|self::h2)")
            )[0]
            == link.text.split()[1]
        )
    part = "string(preceding::h1[contains(@class, 'part')][1])"
    phases = [link for link in links if link.get("href").endswith("figure-phase")]
    assert [link.xpath(part) for link in phases] == [
        page.get_element_by_id(one.get("href")[1:]).xpath(part) for one in phases
    ]
    assert len({link.get("href") for link in phases}) == 2


def test_the_pdfs_contents_give_the_true_pages(both):
    pages = pages_of((both / "informe.pdf").read_bytes())
    entries = re.findall(r"(\d+ (?:Estado del stock|Conclusiones|Referencias)) ?\.+ ?(\d+)", pages[1])
    assert len(entries) == 5
    assert [title for title, number in entries if title not in pages[int(number) - 1]] == []


def test_the_pdf_is_tagged_and_its_figures_are_described(both, page):
    root = PdfReader(both / "informe.pdf").root_object
    assert (root["/Lang"], root["/MarkInfo"]["/Marked"]) == ("es", True)
    waiting, found = [root["/StructTreeRoot"]], []
    while waiting:
        if isinstance(node := waiting.pop().get_object(), list):
            waiting += node
        elif isinstance(node, dict):
            found.append((node.get("/S"), node.get("/Alt")))
            waiting += [node["/K"]] if "/K" in node else []
    assert {"/H1", "/Table", "/TH", "/Figure"} <= {kind for kind, _ in found}
    described = " ".join(text for _, text in found if text)
    assert all(label in described for label in page.xpath("//svg/@aria-label"))
    assert "Biomasa desovante (t): va de 747 en 1985 a 1.455 en 2017" in described
    assert "termina en 2017 en plena explotación, con 1,01 veces la biomasa objetivo" in described


def test_the_web_page_needs_no_other_file(both, page):
    source = (both / "informe.html").read_text(encoding="utf-8")
    assert set(re.findall(r"""(?:src="|href="|url\()(#|data:|[^")]*)""", source)) == {"#", "data:"}
    assert not page.xpath("//script|//link")
    assert words_of(page).count(AWKWARD) == 2


def test_word_has_the_same_text_tables_and_figures(both, page):
    document = docx.Document(both / "informe.docx")
    paragraphs = {squeeze(one.text).strip() for one in document.paragraphs}
    wanted = page.xpath("/html/body/p|//div[@class='prose']/p|//figcaption|//caption|//h1|//h2")
    assert [text for one in wanted if (text := squeeze(one.text_content()).strip()) not in paragraphs] == []
    rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    assert ["1985", "9.010", "747"] in [row[:2] + row[4:5] for row in rows]
    assert [AWKWARD, "Baja"] in rows
    assert len(document.inline_shapes) == len(page.xpath("//svg")) + 1  # and the logo
    body = document.element.xml
    assert body.count("<m:oMath>") == len(page.find_class("equation")) > 0
    assert set(re.findall(r"REF (_Ref\w+)", body)) <= set(re.findall(r'w:name="(_Ref\w+)"', body))
    assert "<w:tblHeader/>" in body


def test_word_can_take_every_equation():
    sources = " ".join(path.read_text(encoding="utf-8") for path in TEMPLATES.rglob("*.html"))
    bodies = re.findall(r"\{% call equation\(.*?%\}(.*?)\{% endcall", sources, re.DOTALL)
    assert len(bodies) > 10
    for body in bodies:
        latex = re.sub(r"\{%.*?%\}|\{\{ .*? \}\}", "", body)
        assert "".join(equation(latex).itertext()).count("=") == latex.count("=")


def test_the_workbook_has_every_table_with_numbers_as_numbers(both, page):
    book = CalamineWorkbook.from_path(both / "informe.xlsx")
    printed = [one.text.removesuffix(".") for one in page.xpath("//caption/b[1]")]
    assert book.sheet_names == ["Índice", *printed, *sorted(path.stem for path in both.glob("tables/*.csv"))]
    rows = [row for name in printed for row in book.get_sheet_by_name(name).to_python()]
    assert [1985, 9010, 747] in [row[:2] + row[4:5] for row in rows]
    assert [0.1, 0.2, 0.3, 0.4, 0.5] in [row[-5:] for row in rows]
    assert [AWKWARD, "Baja"] in rows
    with zipfile.ZipFile(both / "informe.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


@pytest.mark.usefixtures("no_figures")
def test_an_edited_file_is_never_overwritten(folder):
    folder.run("report", *NORTH, "--format", "xlsx")
    folder.run("report", *NORTH, "--format", "xlsx")
    output, run_id = folder.output(NORTH), folder.manifest(NORTH)["run_id"]
    assert [path.name for path in output.glob("informe*")] == ["informe.xlsx"]
    for edit in ("first", "second"):
        (output / "informe.xlsx").write_text(edit)
        assert "had been edited" in folder.run("report", *NORTH, "--format", "xlsx")
    assert [(output / f"informe_{run_id}{end}.xlsx").read_text() for end in ("", "_2")] == ["first", "second"]


def test_an_unknown_format_is_wrong_usage(folder):
    assert folder.call("report", *NORTH, "--format", "pdf,odt").exit_code == 2


def test_a_label_stays_text_inside_a_figure(folder):
    folder.write("stocks/sardina_austral/stock.toml", r'report.series.cpue.label = "CPUE $\\frac$ <b>\u0001"')
    folder.write_up(*SARDINA_2025)
    assert any(one.startswith(r"CPUE $\frac$ <b>") for one in folder.page(SARDINA_2025).xpath("//svg//text/text()"))


def test_each_equation_has_a_line_and_the_same_number_in_every_format(both, page):
    equations = page.find_class("equation")
    numbers = [f"({number})" for number in range(1, len(equations) + 1)]
    assert [one.find_class("equation-number")[0].text for one in equations] == numbers
    assert not any(r"\qquad" in one.get("data-latex") for one in equations)
    paragraphs = docx.Document(both / "informe.docx").paragraphs
    assert [one.text.strip() for one in paragraphs if one.style.name == "Ecuación"] == numbers
