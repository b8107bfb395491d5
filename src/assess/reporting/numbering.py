"""Numbers for sections, figures and tables, and references to them."""

from collections import Counter
from dataclasses import dataclass, field

from markupsafe import Markup


@dataclass
class Numbering:
    """Filled as a template renders. References look ahead, so they read the numbering of an earlier pass."""

    earlier: "Numbering | None" = None
    labels: dict[str, str] = field(default_factory=dict)
    headings: list[tuple[int, str, str, str]] = field(default_factory=list)  # level, key, number, title
    _counts: Counter[str] = field(default_factory=Counter)

    def caption(self, kind: str, key: str) -> str:
        self._counts[kind] += 1
        self.labels[key] = f"{kind} {self._counts[kind]}"
        return self.labels[key]

    def heading(self, level: int, key: str, title: str) -> str:
        if level == 1:
            self._counts["section"] += 1
            self._counts["subsection"] = 0
        else:
            self._counts["subsection"] += 1
        number = str(self._counts["section"]) + (f".{self._counts['subsection']}" if level > 1 else "")
        self.labels[key] = f"sección {number}"
        self.headings.append((level, key, number, title))
        return number

    def reference(self, key: str) -> Markup:
        label = self.earlier.labels[key] if self.earlier else ""
        return Markup('<a class="ref" href="#{}">{}</a>').format(key, label.replace(" ", "\N{NO-BREAK SPACE}"))

    @property
    def contents(self) -> list[tuple[int, str, str, str]]:
        return self.earlier.headings if self.earlier else []
