"""The sections after the references are annexes, and are lettered."""

from assess.reporting.page.numbering import Element


def mark_annexes(page: Element) -> None:
    for heading in page.xpath("//h1[@id='references']/following::h1[@class='numbered']"):
        heading.set("class", "numbered annex")
