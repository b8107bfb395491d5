"""Footnotes, numbered through the document and gathered at its end. Paged formats take each back to its page."""

from lxml import html
from lxml.html import builder

from assess.reporting.page.elements import Element


def gather_footnotes(page: Element) -> None:
    """A note that is called again keeps its number."""
    numbers: dict[bytes, int] = {}
    notes = builder.DIV(builder.CLASS("notes"))
    for note in page.find_class("footnote"):
        is_new = (content := html.tostring(note, with_tail=False)) not in numbers
        number = numbers.setdefault(content, len(numbers) + 1)
        call = builder.A(str(number), builder.CLASS("note-call"), href=f"#note.{number}")
        call.tail, note.tail = note.tail, None
        note.getparent().replace(note, call)
        if is_new:
            note.attrib.clear()
            call.set("id", f"call.{number}")
            back = builder.A(str(number), builder.CLASS("note-number"), href=f"#call.{number}")
            notes.append(builder.P(back, " ", note, id=f"note.{number}"))
    if numbers:
        page.body.append(notes)


def notes_of(page: Element) -> dict[str, Element]:
    """The text of each, by its number."""
    return {note[0].text: note[1] for note in page.xpath("/html/body/div[@class='notes']/p")}
