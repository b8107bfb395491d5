"""Subscripts, equations and footnotes, from Markdown to HTML and to Word's equations."""

import re

import pytest
from lxml import etree, html

from assess.errors import Refusal
from assess.reporting.analyst.markdown import Prose
from assess.reporting.formats.office import text_of
from assess.reporting.formats.word_math import equation
from assess.reporting.page.footnotes import gather_footnotes


def page_of(markdown):
    return html.document_fromstring(f"<body>{Prose(lambda name, place: '0,4 %', {}).html(markdown, 'a.md')}</body>")


def test_subscripts_and_superscripts():
    page = page_of("F~RMS~, F<sub>RMS</sub>, B<SUB>{{ x }}</SUB>, m^2^, ^14^C y km<sup>*2*</sup>.")
    assert [(one.tag, one.text_content()) for one in page.iter("sub", "sup")] == [
        *[("sub", "RMS"), ("sub", "RMS"), ("sub", "0,4 %")],
        *[("sup", "2"), ("sup", "14"), ("sup", "2")],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Cuesta $ 500 y $ 600.",
        "Cuesta $500 y $600.",
        "De US$500 a US$600, en US$/t o M$/año.",
        "Precio ($/kg) y costo ($/t).",
        "Son $500 (en US$), o $500 y 600$.",
        "Unas ~500 t, o ~5-~7 barcos; ~~no~~.",
        "2^3 y 4^5",
        "<sub onclick=x>a</sub> <b>b</b> <sub>c <script>d</script></sub> <sup>e</sub>",
    ],
)
def test_what_is_no_markup_stays_text(text):
    paragraph = page_of(text).body[0]
    assert (paragraph.text, len(paragraph)) == (text, 0)


def test_equations_are_in_their_line_or_on_their_own():
    page = page_of("Con $F_{RMS}$, $2 x$ y $x^{{2}} = {{ x }}$:\n$$\nC = F\\,B\n$$\nY `$a$`, \\$b$.")
    assert page.xpath("//p/img/@data-latex") == ["F_{RMS}", "2 x", r"x^{{2}} = \text{0,4 }\%"]
    assert page.xpath("/html/body/div/@data-latex") == [r"C = F\,B"]
    assert page.body[-1].text_content() == "Y $a$, $b$."


@pytest.mark.parametrize(
    ("latex", "structure"),
    [
        (r"\sum_{a=1}^{A} N_a + 1", "nary sSub"),
        (r"\sqrt[3]{\hat{R}}", "rad acc"),
        (r"\frac{a}{\left(b\right)}", "f d"),
        (r"\begin{cases} a & b \\ c \end{cases}", "d m"),
        (r"\overset{a}{b} \lim_{x} \boxed{\tilde{y}} \quad \mathbf{z}", "limUpp sSub acc"),
    ],
)
def test_word_has_its_own_structures(latex, structure):
    page_of(f"$${latex}$$")
    names = [etree.QName(one).localname for one in equation(latex).iter()]
    assert [one for one in names if re.fullmatch("nary|sSub|rad|acc|f|d|m|limUpp", one)] == structure.split()


def test_footnotes_are_numbered_as_they_are_called():
    page = page_of("[^a]: Uno, F~RMS~.\n\n    Más.\n\n[^b]: Dos.\n\nHay 12[^b], 10^3^[^a] y otro.[^b]")
    gather_footnotes(page)
    assert text_of(page.body[0]) == "Hay 12 (nota 1), 10^3 (nota 2) y otro. (nota 1)"  # as the workbook has a cell
    assert [text_of(one) for one in page.body[1]] == ["1 Dos.", "2 Uno, FRMS. Más."]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"$\fraq{a}{b}$", r"\\fraq is no command"),
        (r"$\frac{a}$", "check its LaTeX"),
        ("$$x^{2$$", "braces"),
        ("$F_{45%}$", "hides the rest"),
        (r"$\text{<b>}$", "check its LaTeX"),
        ("$" + "x+" * 1000 + "x$", "2,000 characters"),
        ("Nada.[^1]", "has no text"),
        ("[^1]: Suelta.", "no text calls"),
        ("[^1]: - lista", "only paragraphs"),
        ("[^1]: Otra.[^1]", "cannot call a footnote"),
    ],
)
def test_a_slip_is_refused_with_its_line(text, cause):
    with pytest.raises(Refusal, match=f"^a.md, line 3: .*{cause}"):
        page_of(f"Primera.\n\n{text}")
