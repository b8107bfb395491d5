"""What the Word and the Excel file share: tables as grids, and their zip."""

import io
import zipfile
from dataclasses import dataclass

from assess.reporting.page.numbering import Element
from assess.reporting.run_folder import UNEDITED


@dataclass(frozen=True)
class Cell:
    element: Element
    row: int
    column: int
    last_row: int
    last_column: int


def cells_of(table: Element) -> list[Cell]:
    cells, taken = [], set[tuple[int, int]]()
    for row, line in enumerate(table.iter("tr")):
        column = 0
        for element in line:
            while (row, column) in taken:
                column += 1
            down, across = (int(element.get(span, 1)) for span in ("rowspan", "colspan"))
            cells.append(Cell(element, row, column, row + down - 1, column + across - 1))
            taken |= {(row + step, column + shift) for step in range(down) for shift in range(across)}
    return cells


def text_of(element: Element) -> str:
    return " ".join(_plain(element).split())


def _plain(element: Element) -> str:
    """An exponent or a footnote's number must not pass for a digit of the number before it."""
    text = (element.text or "") + "".join(_plain(child) + (child.tail or "") for child in element)
    if element.get("class") == "note-call":
        return f" (nota {text})"
    return str({"br": " ", "sup": f"^{text}", "img": element.get("data-latex", "")}.get(element.tag, text))


def sealed(saved: io.BytesIO) -> bytes:
    """Without the time of saving, and marked as unedited."""
    stable = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(stable, "w") as target:
        target.comment = UNEDITED
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return stable.getvalue()
