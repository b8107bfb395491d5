"""Which sections a status report has, in what order, and which of them are annexes."""

import re
from typing import Self

from pydantic import Field, model_validator

from assess.strict import Strict

THE_REST = "..."
ADDITIONS = ("before", "after")  # sections/KEY.before.md
# These say where the results came from.
ALWAYS_KEPT = ("provenance", "table-run", "table-files")


class Outline(Strict):
    """A list is the whole of its part of the report. In it, "..." stands for the usual sections that neither names."""

    sections: list[str] = Field(default_factory=lambda: [THE_REST])
    annexes: list[str] = Field(default_factory=lambda: [THE_REST])
    drop: list[str] = Field(default_factory=list)  # sections, subsections, tables and figures
    titles: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for keys in (self.listed, self.sections, self.annexes):
            if repeated := [key for key in keys if keys.count(key) > 1]:
                raise ValueError(f"'{repeated[0]}' is listed twice. Leave one")
        if kept := [key for key in self.drop if key in ALWAYS_KEPT]:
            raise ValueError(f"'{kept[0]}' says where the results came from, so it stays. Take it out of drop")
        if untitled := [key for key, title in self.titles.items() if not title.strip()]:
            raise ValueError(f"the title of '{untitled[0]}' is empty. Write one, or remove it")
        return self

    @property
    def listed(self) -> list[str]:
        return [key for key in (*self.sections, *self.annexes) if key != THE_REST]

    def keeps(self, key: str) -> bool:
        """Of a section that is usually no annex."""
        return key not in self.drop and (key in self.listed or THE_REST in self.sections)


def is_named_as_annex(key: str) -> bool:
    """Such a file needs no outline."""
    return bool(re.match(r"(?i)anexo|annex", key))


def section_of(text_key: str) -> tuple[str, str | None]:
    """The section that a file of sections/ is for; and before or after, if it adds to that section's text."""
    key, _, side = text_key.rpartition(".")
    return (key, side) if key and side in ADDITIONS else (text_key, None)
