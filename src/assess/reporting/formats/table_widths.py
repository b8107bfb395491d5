"""How wide a table's columns are, in points, from the report's font and the sizes in report.css."""

import re
from functools import cache

from PIL import ImageFont

from assess.reporting.formats.office import cells_of
from assess.reporting.page.draft import TEMPLATES
from assess.reporting.page.numbering import Element, classes

PAGE_POINTS = 475.0  # between the margins
_INDENTS = {"ul": 14, "ol": 14, "blockquote": 60, "box": 21}
_TEXT_INDENT = 0.7  # ems that part a column of words from the numbers before it
_BROKEN_WORD = 10.0  # ems for a cell whose words may break anywhere
_AIR = 14  # for each column of a table that leaves room
_NARROWEST, _NEARLY_FULL = 0.45, 0.85
_UNITS = 2048  # of the font, to an em
_WRITTEN = ".//text()|.//br|.//img/@data-latex"  # an equation is about as wide as its LaTeX, or less
_UNBROKEN = "descendant-or-self::*[contains(@class, 'nowrap') or contains(@class, 'one-line')]"


def room(table: Element) -> float:
    around = (name for one in table.iterancestors() for name in (one.tag, *classes(one)))
    return max(PAGE_POINTS - sum(_INDENTS.get(name, 0) for name in around), PAGE_POINTS / 4)


def padding(table: Element) -> float:
    """At each side of a cell."""
    return _font_size(table) * (0.3 if "shrunk" in classes(table) else 0.5)


def has_long_word(cell: Element) -> bool:
    return _ems(cell)[0] > _BROKEN_WORD


def extents(table: Element) -> tuple[list[float], list[float]]:
    """Of each column: the least that it needs, and what it takes if no line wraps."""
    cells, size, sides = cells_of(table), _font_size(table), 2 * padding(table)
    count = max((cell.last_column + 1 for cell in cells), default=0)
    least, natural = [0.0] * count, [0.0] * count
    for cell in sorted(cells, key=lambda cell: cell.last_column - cell.column):
        word, line = _ems(cell.element)
        names, spanned = classes(cell.element), range(cell.column, cell.last_column + 1)
        indent = _TEXT_INDENT * ("text" in names and "shrunk" not in classes(table))
        for widths, ems in ((least, min(word, _BROKEN_WORD) if "breaks" in names else word), (natural, line)):
            lacking = max(0, (ems + indent) * size + sides - sum(widths[column] for column in spanned))
            for column in spanned:
                widths[column] += lacking / len(spanned)
    return least, [max(pair) for pair in zip(least, natural, strict=True)]


def share_of_page(natural: list[float]) -> float:
    share = (sum(natural) + _AIR * len(natural)) / PAGE_POINTS
    return 1 if share > _NEARLY_FULL else max(share, _NARROWEST)


def column_widths(table: Element, page_points: float = PAGE_POINTS, font_width: float = 1) -> list[float]:
    """Each has room for its longest word, and what is left goes to those with long texts."""
    least, natural = ([font_width * width for width in widths] for widths in extents(table))
    if "headline" in classes(table):
        return [page_points / len(least)] * len(least)
    total = min(PAGE_POINTS * share_of_page(natural), page_points) if "narrow" in classes(table) else page_points
    if sum(natural) <= total:
        return [width + (total - sum(natural)) / len(natural) for width in natural]
    if sum(least) >= total:
        return [width * total / sum(least) for width in least]
    granted = (total - sum(least)) / (sum(natural) - sum(least))
    return [low + granted * (high - low) for low, high in zip(least, natural, strict=True)]


def _font_size(table: Element) -> float:
    return 7 if "shrunk" in classes(table) else 8 if "dense" in classes(table.getparent()) else 8.5


def _ems(cell: Element) -> tuple[float, float]:
    """Its widest word, and its widest line."""
    if not len(cell) and not cell.get("class"):
        lines, unbroken = [cell.text or ""], []
    else:
        parts = (part.replace("\n", " ") if isinstance(part, str) else "\n" for part in cell.xpath(_WRITTEN))
        lines, unbroken = "".join(parts).split("\n"), [one.text_content() for one in cell.xpath(_UNBROKEN)]
    words = [re.findall(r"[^ \t\n]+", line) for line in lines]
    return (
        max(map(_width, [*unbroken, *(word for line in words for word in line)]), default=0),
        max(_width(" ".join(line)) for line in words),
    )


def _width(text: str) -> float:
    return sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    """A letter that the font lacks comes from another, and may be a full square."""
    own = _font().getlength(character) / _UNITS
    return own if character < "\N{GREEK CAPITAL LETTER ALPHA}" or character in "−–" else max(own, 1)


@cache
def _font() -> ImageFont.FreeTypeFont:
    # The heavier face, so that no cell is wider than it was measured.
    return ImageFont.truetype(TEMPLATES / "fonts/OpenSans-Semibold.ttf", _UNITS, layout_engine=ImageFont.Layout.BASIC)
