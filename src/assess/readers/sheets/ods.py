"""OpenDocument spreadsheets. Calamine tells nothing of their merged cells, and expands every repeat on opening."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, Any

from lxml import etree

from assess.readers.sheets.outline import LAST_COLUMN, Outline, Room

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_LONGEST_RUN_OF_SPACES = 100


@dataclass
class OdsSheet:
    outline: Outline
    is_hidden: bool
    rows: dict[int, dict[int, Any]] = field(default_factory=dict)  # the values that are not empty


def read_ods(content: IO[bytes], room: Room) -> tuple[list[OdsSheet], bool]:
    """Its sheets, and whether it counts days from 1904."""
    sheets: list[OdsSheet] = []
    hiding_styles, is_of_1904, row, column = set(), False, 0, 0
    tags = [f"{_TABLE}{name}" for name in ("table", "table-row", "table-column", "null-date")]
    events = etree.iterparse(content, ("start", "end"), tag=[*tags, f"{_STYLE}style"], resolve_entities=False)
    for event, element in events:
        tag = element.tag.rpartition("}")[2]
        if tag == "table" and event == "start":
            name, style = element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name")
            # A link to another program keeps a table too, which is no sheet.
            is_linked = element.getparent().tag == f"{_TABLE}dde-link"
            sheets.append(OdsSheet(Outline(name, room), is_linked or style in hiding_styles))
            row = column = 0
        elif event == "start":
            continue
        elif tag == "style" and any(child.get(f"{_TABLE}display") == "false" for child in element):
            hiding_styles.add(element.get(f"{_STYLE}name", ""))
        elif tag == "null-date":
            is_of_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
        elif tag == "table-column" and sheets:
            first, column = column, column + _count(element, "columns-repeated")
            if _is_hidden(element) and first < LAST_COLUMN:
                sheets[-1].outline.hidden_columns.append(range(first, min(column, LAST_COLUMN)))
        elif tag == "table-row" and sheets:
            first, row = row, row + _count(element, "rows-repeated")
            _add_rows(sheets[-1], element, range(first, row))
            element.clear()
    return sheets, is_of_1904


def _count(element: Any, what: str) -> int:
    if (count := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise ValueError(f"it has {count} {what.replace('-', ' ')}")
    return count


def _is_hidden(element: Any) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _add_rows(sheet: OdsSheet, element: Any, rows: range) -> None:
    outline, values, end = sheet.outline, {}, 0
    for cell in element.iterchildren(*_CELLS):
        start, end = end, end + _count(cell, "columns-repeated")
        if (value := _value(cell)) == "":
            continue
        outline.reach(rows[-1], end - 1)
        count = len(rows) * (end - start)
        outline.room.take(count * len(str(value).encode()), count)
        values.update(dict.fromkeys(range(start, end), "" if value is None else value))
        if value is None:
            outline.uncomputed += [(row, column) for row in rows for column in range(start, end)]
        if (height := _count(cell, "rows-spanned")) > 1:
            outline.merged += [((rows[-1], column), (rows[-1] + height - 1, column)) for column in range(start, end)]
    if values:
        sheet.rows.update(dict.fromkeys(rows, values))
        outline.rows.update(rows)
        outline.columns.update(values)
        outline.hidden_rows.update(rows if _is_hidden(element) else ())


def _value(cell: Any) -> Any:
    """None for a formula without one."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind != "string" and (number := cell.get(f"{_OFFICE}value")):
        return float(number)
    if written := cell.get(f"{_OFFICE}date-value"):
        with suppress(ValueError):
            return datetime.fromisoformat(written) if "T" in written else datetime.fromisoformat(written).date()
        return written
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth.lower() == "true"
    if duration := cell.get(f"{_OFFICE}time-value"):
        return re.sub(r"^PT(\d+)H(\d+)M([\d.]+)S$", r"\1:\2:\3", duration)
    if (stated := cell.get(f"{_OFFICE}string-value")) is not None:
        return stated
    paragraphs = ["".join(_pieces(one)) for one in cell.iterchildren(f"{_TEXT}p", f"{_TEXT}h")]
    # A formula that gave an empty text has an empty paragraph.
    is_text = kind == "string" or (kind is None and paragraphs)
    return None if cell.get(f"{_TABLE}formula") and not is_text else "\n".join(paragraphs)


def _pieces(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag] * max(0, min(int(child.get(f"{_TEXT}c", 1)), _LONGEST_RUN_OF_SPACES))
        elif str(child.tag).startswith(_TEXT):
            yield from _pieces(child)
        yield child.tail or ""
