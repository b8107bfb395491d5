"""The outline of an xlsx workbook's sheets, which Calamine does not give."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from lxml import etree

from assess.readers.sheets.outline import LAST_COLUMN, Outline, Position, Room, address
from assess.readers.sheets.sheet import position_of

# Patterns are several times faster here than an XML parser's callbacks.
_ROW_OR_CELL = re.compile(
    rb'<(?:[\w.-]++:)?(?:row\b([^<>]*+)>|c\b(?: r="([A-Z]{1,3})([1-9]\d{0,8})")?([^<>]*+)>'
    rb"((?:[^<]++|<(?!/?(?:[\w.-]++:)?(?:c|row|sheetData)\b))*+)(?:</(?:[\w.-]++:)?c\s*>)?)"
)
_COLUMN = re.compile(rb"<(?:[\w.-]++:)?col\s([^<>]*+)>")
_FORMULA = re.compile(rb"<(?:[\w.-]++:)?f\b([^<>]*+)>")
_VALUE = re.compile(rb"<(?:[\w.-]++:)?(?:v|is)\b[^<>]*+>([^<]*+)")
_SHARED_TEXT = re.compile(rb"<(?:[\w.-]++:)?si\b")
_ATTRIBUTE = re.compile(rb"""\s([\w:]++)\s*+=\s*+["']([^"']*+)""")
_ADDRESS = re.compile(rb"\$?([A-Za-z]{1,3})\$?0*([1-9]\d{0,8})")
_TRUE = (b"1", b"true")


def outline_xlsx(archive: zipfile.ZipFile, names: list[str], room: Room) -> tuple[list[Outline], bytes | None]:
    """Those of the named sheets; and the workbook to read them from, if any was packed."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(path: str) -> bytes:
        return archive.read(members[path]) if path in members else b""

    book = next((path for path in members if posixpath.basename(path) == "workbook.xml"), "")
    if not book:  # xlsb
        return [Outline(name, room) for name in names], None
    folder, paths = posixpath.dirname(book), {}
    for link in _elements(read(posixpath.join(folder, "_rels/workbook.xml.rels")), "Relationship"):
        target = link.get("Target", "").lower()
        path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        paths[link.get("Id")] = path if path in members else target
    links = {sheet.get("name"): sheet.get("id") for sheet in reversed(_elements(read(book), "sheet"))}
    is_stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in _elements(read(book), "calcPr"))
    sizes = [len(text) for text in _SHARED_TEXT.split(read(posixpath.join(folder, "sharedstrings.xml")))[1:]]

    outlines, packed = [Outline(name, room) for name in names], {}
    for outline in outlines:
        if (path := paths.get(links.get(outline.name), "")) not in members:
            raise ValueError(f"sheet '{outline.name}' is missing")
        _survey(xml := read(path), outline, sizes)
        if packing := outline.packing():
            packed[members[path]] = _packed(xml, *packing)
    is_computed = any(outline.has_results for outline in outlines)
    for outline in outlines:
        # XlsxWriter stores 0 for every formula, and asks the spreadsheet to compute them on opening.
        if is_stale and not is_computed:
            outline.uncomputed = sorted({*outline.uncomputed, *outline.doubtful_zeros})
        if not (is_stale and is_computed):
            outline.doubtful_zeros = []
    return outlines, _replaced(archive, packed) if packed else None


def _elements(xml: bytes, tag: str) -> list[dict[str, str]]:
    """The attributes of each, without their namespaces."""
    root = etree.fromstring(xml, etree.XMLParser(recover=True, resolve_entities=False))
    found = [] if root is None else root.iter(f"{{*}}{tag}")
    return [{re.sub(".*[}:]", "", str(name)): str(value) for name, value in one.items()} for one in found]


@lru_cache(maxsize=1024)
def _attributes(text: bytes) -> dict[bytes, bytes]:
    return dict(_ATTRIBUTE.findall(b" " + text))


@lru_cache(maxsize=LAST_COLUMN)
def _column(letters: bytes) -> int:
    return position_of(letters.decode().upper())


def _position(text: bytes) -> Position:
    if not (found := _ADDRESS.fullmatch(text)):
        raise ValueError("a cell has no valid address")
    return int(found[2]) - 1, _column(found[1])


def _cells(xml: bytes, hidden_rows: set[int]) -> Iterator[tuple[int, int, bytes, bytes]]:
    """The row, column, attributes and content of each cell that has any. Without an address, it follows the last."""
    current, column = -1, -1
    for found in _ROW_OR_CELL.finditer(xml):
        of_row, letters, number, attributes, content = found.groups()
        if of_row is not None:
            stated = _attributes(of_row)
            current, column = _position(b"A" + stated[b"r"])[0] if b"r" in stated else current + 1, -1
            if stated.get(b"hidden") in _TRUE:
                hidden_rows.add(current)
            continue
        if letters and b"r" not in _attributes(attributes):
            row, column = int(number) - 1, _column(letters)
        elif written := _attributes(attributes).get(b"r"):
            row, column = _position(written)
        else:
            row, column = max(current, 0), column + 1
        if content and not attributes.endswith(b"/"):
            yield row, column, attributes, content


def _survey(xml: bytes, outline: Outline, shared_sizes: list[int]) -> None:
    text_bytes = 0
    for row, column, attributes, content in _cells(xml, outline.hidden_rows):
        outline.add(row, column)
        kind = _attributes(attributes).get(b"t")
        if kind == b"s" and shared_sizes and (value := _VALUE.search(content)):
            index = int(value[1]) if value[1].strip().isdigit() else 0
            text_bytes += shared_sizes[index] if index < len(shared_sizes) else 0
        if b"f" in content and (formula := _FORMULA.search(content)):
            _add_formula(outline, (row, column), _attributes(formula[1]), kind, content)
    outline.room.take(text_bytes)
    for stated in map(_attributes, _COLUMN.findall(xml)):
        if stated.get(b"hidden") in _TRUE and len(outline.hidden_columns) < LAST_COLUMN:
            first, last = int(stated.get(b"min", 1)), int(stated.get(b"max", 0))
            outline.hidden_columns.append(range(max(first - 1, 0), min(last, outline.width)))


def _add_formula(
    outline: Outline, cell: Position, stated: dict[bytes, bytes], kind: bytes | None, content: bytes
) -> None:
    value = _VALUE.search(content)
    # A formula may rightly give an empty text, and its cell then says that it holds text.
    if not value or not (value[1].strip() or kind in (b"str", b"inlineStr")):
        found = outline.uncomputed
    elif value[1] in (b"0", b"0.0") and kind in (None, b"n"):
        found = outline.doubtful_zeros
    else:
        outline.has_results = True
        return
    # Only the first cell of an array holds its formula.
    bottom, right = _position(stated[b"ref"].split(b":")[-1]) if stated.get(b"t") == b"array" else cell
    outline.reach(bottom, right)
    for position in product(range(cell[0], max(cell[0], bottom) + 1), range(cell[1], max(cell[1], right) + 1)):
        outline.add(*position)
        found.append(position)
    if len(found) > outline.height * outline.width:
        raise ValueError("its formulas overlap")


def _packed(xml: bytes, rows: dict[int, int], columns: dict[int, int]) -> bytes:
    cells = (
        b'<c r="%s"%s>%s</c>'
        % (address(rows[row], columns[column]).encode(), re.sub(rb"\sr\s*=\s*\S+", b"", attributes), content)
        for row, column, attributes, content in _cells(xml, set())
    )
    merged = re.findall(rb"<(?:[\w.-]++:)?mergeCell\s[^<>]*+>", xml)
    return b"<worksheet><sheetData><row>%s</row></sheetData><mergeCells>%s</mergeCells></worksheet>" % (
        b"".join(cells),
        b"".join(merged),
    )


def _replaced(archive: zipfile.ZipFile, members: dict[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, members.get(name) or archive.read(name))
    return out.getvalue()
