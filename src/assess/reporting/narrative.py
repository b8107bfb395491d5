"""The words that go with a stock and its edition. They never change a result."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from assess.strict import Strict


class SeriesWords(Strict):
    label: str  # a title: "Biomasa del crucero"
    phrase: str  # within a sentence, with its article: "la biomasa del crucero"
    unit: str = ""


class ReportSettings(Strict):
    committee: str = "comité científico"
    length_name: str = "Talla"
    series: dict[str, SeriesWords] = Field(default_factory=dict)
    gears: dict[str, str] = Field(default_factory=dict)
    last_landings_assumed: bool = False
    data_credit: str | None = None
    references: list[str] = Field(default_factory=list)


class Recommendation(Strict):
    text: str
    done: bool


class Task(Strict):
    text: str
    priority: Annotated[int, Field(ge=1)]
    period: str
    product: str


class Checklist(Strict):
    """The PMCCAC: what reviewers asked for, and the work planned."""

    source: str
    recommendations: list[Recommendation] = Field(default_factory=list)
    work_plan: list[Task] = Field(default_factory=list)


@dataclass(frozen=True)
class Narrative:
    settings: ReportSettings
    background_markdown: str | None
    checklist: Checklist | None
