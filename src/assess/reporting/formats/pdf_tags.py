"""What PDF/UA-1 asks of a PDF's tags, and WeasyPrint leaves undone."""

import re
from collections.abc import Iterator
from typing import Any

_HEADING = re.compile(r"/H([1-6])")


def mend_tags(_: Any, pdf: Any) -> None:
    """A finisher for WeasyPrint."""
    above: list[int] = []
    for element in _in_order(pdf, _object(pdf, pdf.catalog["StructTreeRoot"])):
        if heading := _HEADING.fullmatch(element["S"]):
            # A box's title is small wherever it stands. Its level is one under the heading that it follows.
            above = [*(level for level in above if level < int(heading[1])), int(heading[1])]
            element["S"] = f"/H{len(above)}"
        elif element["S"] != "/Link" and _has_annotation(pdf, element):
            element["S"] = "/Link"  # a subscript or an emphasis in a link gets a link of its own
        elif element["S"] == "/TR":
            _scope(list(_children(pdf, element)), _object(pdf, element["P"])["S"] == "/THead")


def _has_annotation(pdf: Any, element: Any) -> bool:
    return any(_object(pdf, kid).get("Type") == "/OBJR" for kid in element["K"] if isinstance(kid, bytes))


def _scope(cells: list[Any], is_in_head: bool) -> None:
    """In place of WeasyPrint's lists of each cell's headers, which are wrong under one that spans."""
    heads_columns = is_in_head or all(cell["S"] == "/TH" for cell in cells)
    for cell in cells:
        cell.pop("ID", None)
        cell.get("A", {}).pop("Headers", None)
        if cell["S"] == "/TH":
            cell["A"]["Scope"] = "/Column" if heads_columns else "/Row"


def _in_order(pdf: Any, parent: Any) -> Iterator[Any]:
    for child in _children(pdf, parent):
        yield child
        yield from _in_order(pdf, child)


def _children(pdf: Any, parent: Any) -> Iterator[Any]:
    objects = (_object(pdf, kid) for kid in parent["K"] if isinstance(kid, bytes))
    return (one for one in objects if "S" in one)


def _object(pdf: Any, reference: bytes) -> Any:
    return pdf.objects[int(reference.split()[0])]
