"""An equation as Word's own, which a co-author can edit."""

import re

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
    "mover": ("limUpp", "e", "lim"),
}
_ACCENTS = {
    "^": "\N{COMBINING CIRCUMFLEX ACCENT}",
    "¯": "\N{COMBINING MACRON}",
    "―": "\N{COMBINING MACRON}",
    "~": "\N{COMBINING TILDE}",
    "˙": "\N{COMBINING DOT ABOVE}",
    "→": "\N{COMBINING RIGHT ARROW ABOVE}",
}
_LARGE_OPERATORS = ("∑", "∏", "∫")
_LIMITS = {"msub": ("sub",), "munder": ("sub",), "msubsup": ("sub", "sup"), "munderover": ("sub", "sup")}
_ENDS_A_TERM = ("=", "+", "−", "<", ">", "≤", "≥", "≈", ",", ")", "]")


def equation(latex: str) -> Element:
    math = etree.Element(f"{_OFFICE_MATH}oMath", nsmap={"m": _OFFICE_MATH[1:-1]})
    _add(math, etree.fromstring(convert(latex)))
    return math


def _child(parent: Element, name: str, value: str | None = None) -> Element:
    return etree.SubElement(parent, _OFFICE_MATH + name, {} if value is None else {f"{_OFFICE_MATH}val": value})


def _name(node: Element) -> str:
    return str(etree.QName(node).localname)


def _add(parent: Element, node: Element) -> None:
    name = _name(node)
    if name == "mover" and node[1].text in _ACCENTS:
        accent = _child(parent, "acc")
        _child(_child(accent, "accPr"), "chr", _ACCENTS[node[1].text])
        _add(_child(accent, "e"), node[0])
    elif name in ("msqrt", "mroot"):
        root = _child(parent, "rad")
        if name == "msqrt":
            _child(_child(root, "radPr"), "degHide", "1")
        _add_all(_child(root, "deg"), node[1:] if name == "mroot" else [])
        _add_all(_child(root, "e"), node[:1] if name == "mroot" else node[:])
    elif name == "munderover":
        above = _child(parent, "limUpp")
        below = _child(_child(above, "e"), "limLow")
        for slot, part in zip((_child(below, "e"), _child(below, "lim"), _child(above, "lim")), node, strict=False):
            _add(slot, part)
    elif name in _STRUCTURES:
        own, *arguments = _STRUCTURES[name]
        structure = _child(parent, own)
        if node.get("linethickness") == "0":
            _child(_child(structure, "fPr"), "type", "noBar")
        for place, argument in enumerate(arguments):
            _add_all(_child(structure, argument), node[place : place + 1])
    elif name == "mtable":
        matrix, width = _child(parent, "m"), max(map(len, node), default=0)
        for line in node:
            row = _child(matrix, "mr")
            for place in range(width):
                _add_all(_child(row, "e"), line[place : place + 1])
    elif name == "mspace":
        if node.get("linebreak") or re.fullmatch(r"[1-9][\d.]*em", node.get("width", "")):
            _text(parent, "\N{EM SPACE}", is_upright=True)
    elif name in ("mi", "mn", "mo", "mtext"):
        text = node.text or ""
        is_word = name in ("mi", "mo") and ((len(text) > 1 and text.isalpha()) or node.get("mathvariant") == "normal")
        _text(parent, text, is_word or name == "mtext" or text in ("*", "%"))
    elif name != "mphantom":
        marks = [
            node[place].text or "" if len(node) > 1 and node[place].get("fence") == "true" else None
            for place in (0, -1)
        ]
        if marks[0] is not None and (marks[1] is not None or _name(node[-1]) == "mtable"):
            _add_all(_fenced(parent, marks[0], marks[1] or ""), node[1:] if marks[1] is None else node[1:-1])
        else:
            _add_all(parent, node[:])


def _fenced(parent: Element, opening: str, closing: str) -> Element:
    fence = _child(parent, "d")
    marks = _child(fence, "dPr")
    _child(marks, "begChr", opening)
    _child(marks, "endChr", closing)
    return _child(fence, "e")


def _add_all(parent: Element, nodes: list[Element]) -> None:
    """In Word, a sum holds its term."""
    while nodes:
        node, nodes = nodes[0], nodes[1:]
        limits = _LIMITS.get(_name(node), ())
        if not limits or node[0].text not in _LARGE_OPERATORS or not (length := _term_length(nodes)):
            _add(parent, node)
            continue
        total = _child(parent, "nary")
        look = _child(total, "naryPr")
        _child(look, "chr", node[0].text)
        if "sup" not in limits:
            _child(look, "supHide", "1")
        _add_all(_child(total, "sub"), node[1:2])
        _add_all(_child(total, "sup"), node[2:3])
        _add_all(_child(total, "e"), nodes[:length])
        nodes = nodes[length:]


def _term_length(nodes: list[Element]) -> int:
    depth = 0
    for place, node in enumerate(nodes):
        if not depth and node.text in _ENDS_A_TERM:
            return place
        depth += (node.text in ("(", "[")) - (node.text in (")", "]"))
    return len(nodes)


def _text(parent: Element, text: str, is_upright: bool) -> None:
    if is_upright and len(parent) and parent[-1].find(f"{_OFFICE_MATH}rPr") is not None:
        parent[-1][-1].text += text  # the letters of one word
        return
    run = _child(parent, "r")
    if is_upright:
        _child(_child(run, "rPr"), "nor")
    _child(run, "t").text = text
