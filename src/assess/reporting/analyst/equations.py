"""LaTeX as a drawing, for the templates' equations and an analyst's."""

import base64
import re
from functools import cache

import ziamath
from latex2mathml.converter import convert
from lxml import etree
from markupsafe import Markup

from assess.errors import Refusal

LONGEST_EQUATION = 2000  # characters
_SIZE, _TEXT_SIZE = 14, 12.67  # pixels, of an equation and of the text around it
_DECIMAL_COMMA = re.compile(r"(\\(?:text\w*|mbox)\s*\{[^{}]*\})|(?<=\d),(?=\d)")


def svg_address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def typeset(latex: str) -> str:
    return svg_address(_drawn(latex, is_inline=False))


def equation_html(latex: str, place: str, is_inline: bool) -> Markup:
    """One on a line of its own is numbered with the report's."""
    latex = " ".join(latex.split())
    if problem := _problem(latex, is_inline):
        raise Refusal(f"{place}: cannot read the equation '{latex[:80]}': {problem} For a plain $, write \\$.")
    if not is_inline:
        return Markup(
            '<div class="equation own" data-latex="{0}"><span class="equation-name"></span>\n'
            '<span><img src="{1}" alt="Ecuación. En LaTeX: {0}"></span>\n<span class="equation-number"></span></div>\n'
        ).format(latex, typeset(with_tight_commas(latex)))
    svg = _drawn(with_tight_commas(latex), is_inline)
    _, top, width, height = (float(one) / _TEXT_SIZE for one in etree.fromstring(svg).get("viewBox").split())
    style = f"width: {width:.3f}em; vertical-align: {-top - height:.3f}em"
    return Markup('<img class="math" data-latex="{0}" src="{1}" alt="{0}" style="{2}">').format(
        latex, svg_address(svg), style
    )


def with_tight_commas(latex: str) -> str:
    """TeX puts a space after the comma of 0,4."""
    return _DECIMAL_COMMA.sub(lambda found: found[1] or r"\text{,}", latex)


def _problem(latex: str, is_inline: bool) -> str | None:
    if not latex or len(latex) > LONGEST_EQUATION:
        return f"it must have from 1 to {LONGEST_EQUATION:,} characters."
    bare = re.sub(r"\\.", "", latex)
    if bare.count("{") != bare.count("}"):
        return "its braces do not pair up."
    if "%" in bare:
        return "in LaTeX, % hides the rest of the line. Write \\%."
    try:
        symbols = etree.fromstring(convert(latex)).xpath("//*[local-name()='mi']/text()")
        if unknown := [one for one in symbols if re.fullmatch(r"\\[A-Za-z]+", one)]:
            return f"{unknown[0]} is no command that is known here. Correct it."
        _drawn(with_tight_commas(latex), is_inline)
    except Exception:  # neither library has one kind of error for bad LaTeX
        return "check its LaTeX. To align several lines, use \\begin{array}."
    return None


@cache
def _drawn(latex: str, is_inline: bool) -> str:
    # Plain paths, which every SVG renderer draws alike.
    ziamath.config.svg2 = False
    return str(ziamath.Latex(latex, size=_SIZE, inline=is_inline).svg())
