"""An equation as Word's own, which a co-author can edit."""

from latex2mathml.converter import convert
from lxml import etree

from assess.reporting.page.numbering import Element

_OFFICE_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
# Word's element for each of MathML's, and the names of its arguments in MathML's order.
_STRUCTURES = {
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "mfrac": ("f", "num", "den"),
    "munder": ("limLow", "e", "lim"),
    "msqrt": ("rad", "e"),
}
_ACCENTS = {"^": "\N{COMBINING CIRCUMFLEX ACCENT}", "¯": "\N{COMBINING MACRON}", "―": "\N{COMBINING MACRON}"}


def equation(latex: str) -> Element:
    math = etree.Element(f"{_OFFICE_MATH}oMath", nsmap={"m": _OFFICE_MATH[1:-1]})
    _add(math, etree.fromstring(convert(latex)))
    return math


def _child(parent: Element, name: str, value: str | None = None) -> Element:
    return etree.SubElement(parent, _OFFICE_MATH + name, {} if value is None else {f"{_OFFICE_MATH}val": value})


def _add(parent: Element, node: Element) -> None:
    name = etree.QName(node).localname
    if name in _STRUCTURES:
        own, *arguments = _STRUCTURES[name]
        structure = _child(parent, own)
        if own == "rad":
            _child(_child(structure, "radPr"), "degHide", "1")
            _child(structure, "deg")
        for argument, part in zip(arguments, node, strict=True):
            _add(_child(structure, argument), part)
    elif name == "mover":
        accent = _child(parent, "acc")
        _child(_child(accent, "accPr"), "chr", _ACCENTS[node[1].text])
        _add(_child(accent, "e"), node[0])
    elif name == "mspace":
        if float(node.get("width").removesuffix("em")) >= 1:  # between two equations
            _text(parent, ";" + "\N{NO-BREAK SPACE}" * 8, is_upright=True)
    elif name in ("mi", "mn", "mo", "mtext"):
        is_word = name == "mi" and (len(node.text) > 1 or node.get("mathvariant") == "normal")
        _text(parent, node.text or "", is_word or name == "mtext" or node.text == "*")
    elif name in ("math", "mrow", "mstyle"):
        if len(node) > 1 and node[0].get("fence") == node[-1].get("fence") == "true":
            fence = _child(parent, "d")
            marks = _child(fence, "dPr")
            _child(marks, "begChr", node[0].text)
            _child(marks, "endChr", node[-1].text)
            parent, node = _child(fence, "e"), node[1:-1]
        for part in node:
            _add(parent, part)
    else:
        raise NotImplementedError(f"Word's equations have no counterpart here of <{name}>")


def _text(parent: Element, text: str, is_upright: bool) -> None:
    if is_upright and len(parent) and parent[-1].find(f"{_OFFICE_MATH}rPr") is not None:
        parent[-1][-1].text += text  # the letters of one word
        return
    run = _child(parent, "r")
    if is_upright:
        _child(_child(run, "rPr"), "nor")
    _child(run, "t").text = text
