"""Every table inside the margins. One that is too wide breaks its long words, then shrinks, and then splits."""

from copy import deepcopy

from lxml.html import builder

from assess.reporting.formats.office import cells_of
from assess.reporting.formats.table_widths import PAGE_POINTS, extents, has_long_word, room, share_of_page
from assess.reporting.page.numbering import Element, classes

# A larger table that waited for the next page would leave too much of this one blank.
_MOST_UNBROKEN_ROWS, _MOST_UNBROKEN_TEXT = 9, 900


def with_fitted_tables(page: Element) -> Element:
    page = deepcopy(page)
    for table in page.xpath("//table[.//tr/*]"):
        _fill_short_rows(table)
        if "headline" not in classes(table):  # its columns are equal shares of the page
            label = table.findtext("caption/b", "Tabla").removesuffix(".") + " (continuación)"
            for part in _fitted(table, label):
                _let_cross_pages(part, label)
    return page


def _fill_short_rows(table: Element) -> None:
    """PDF/UA wants every row as long as the others."""
    cells = cells_of(table)
    count = max(cell.last_column for cell in cells) + 1
    filled = [0] * (max(cell.last_row for cell in cells) + 1)
    for cell in cells:
        for row in range(cell.row, cell.last_row + 1):
            filled[row] += cell.last_column - cell.column + 1
    for line, has in zip(list(table.iter("tr")), filled, strict=False):
        line.extend(builder.TH() if line.getparent().tag == "thead" else builder.TD() for _ in range(count - has))


def _fitted(table: Element, label: str) -> list[Element]:
    least, natural = extents(table)
    if sum(least) <= room(table):
        if (share := share_of_page(natural)) < 1 and room(table) == PAGE_POINTS:
            table.classes.add("narrow")
            table.set("style", f"width: {share:.0%}")
        return [table]
    for cell in filter(has_long_word, table.iter("td", "th")):
        cell.classes.add("breaks")
    least, _ = extents(table)
    if sum(least) <= room(table):
        return [table]
    table.classes.add("shrunk")
    if sum(extents(table)[0]) <= room(table):
        return [table]
    table.classes.remove("shrunk")
    return _split(table, _blocks(least, room(table)), label)


def _blocks(least: list[float], available: float) -> list[list[int]]:
    """The columns of each part: the first, and an even share of the others."""

    def packed(limit: float) -> list[list[int]]:
        blocks = [[0]]
        for column in range(1, len(least)):
            if len(blocks[-1]) > 1 and sum(least[one] for one in (*blocks[-1], column)) > limit:
                blocks.append([0])
            blocks[-1].append(column)
        return blocks

    fewest = len(packed(available))
    return next(blocks for step in range(20, 41) if len(blocks := packed(available * step / 40)) == fewest)


def _split(table: Element, blocks: list[list[int]], label: str) -> list[Element]:
    whole = table.getparent() if "table" in classes(table.getparent()) else table
    copies = [deepcopy(whole) for _ in blocks[1:]]
    for copy in reversed(copies):
        copy.tail = None
        for element in copy.iter():
            element.attrib.pop("id", None)
        whole.addnext(copy)
    parts = [table, *(next(copy.iter("table")) for copy in copies)]
    for part, columns in zip(parts, blocks, strict=True):
        for cell in cells_of(part):
            if not (kept := sum(cell.column <= column <= cell.last_column for column in columns)):
                cell.element.getparent().remove(cell.element)
            elif cell.column < cell.last_column:
                cell.element.set("colspan", str(kept))
    for part in parts[1:]:
        part[:] = [builder.CAPTION(label, builder.CLASS("continued")), *part.xpath("*[not(self::caption)]")]
    return parts


def _let_cross_pages(table: Element, label: str) -> None:
    """A page that begins between its first row and its last says whose they are."""
    rows, wrapper = table.xpath("tr|tbody/tr"), table.getparent()
    if "table" not in classes(wrapper):
        return
    wrapper.classes.discard("long")
    if len(rows) > _MOST_UNBROKEN_ROWS or sum(len(row.text_content()) for row in rows) > _MOST_UNBROKEN_TEXT:
        wrapper.classes.add("long")
    if rows:
        rows[0].set("data-continued", label)
        rows[-1].set("data-continued", "")
