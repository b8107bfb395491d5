"""The words that go with a stock and its edition. They never change a result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from assess.run import Run
from assess.strict import Strict


class SeriesWords(Strict):
    label: str  # a title: "Biomasa del crucero"
    phrase: str  # within a sentence, with its article: "la biomasa del crucero"
    unit: str = ""


class ReportSettings(Strict):
    committee: str = "comité científico"
    length_name: str = "Talla"
    length_unit: Literal["mm", "cm"] = "mm"
    series: dict[str, SeriesWords] = Field(default_factory=dict)
    gears: dict[str, str] = Field(default_factory=dict)
    last_landings_assumed: bool = False
    other_catch: str = "otra captura"  # what a published alternative assumes for the last year
    remarks: list[str] = Field(default_factory=list)  # left out once a bundled edition is changed
    data_credit: str | None = None
    references: list[str] = Field(default_factory=list)


class Recommendation(Strict):
    text: str
    done: bool


class Task(Strict):
    text: str
    priority: Annotated[int, Field(ge=1)] | None = None
    period: str | None = None
    product: str | None = None


class Gap(Strict):
    text: str
    importance: Annotated[int, Field(ge=1, le=3)]


class Checklist(Strict):
    """The PMCCAC: what reviewers asked for, and the work planned."""

    source: str
    recommendations: list[Recommendation] = Field(default_factory=list)
    work_plan: list[Task] = Field(default_factory=list)
    gaps: list[Gap] = Field(default_factory=list)
    # The NRC's (1998) matrix: by topic and item, from 0 for no knowledge to 3 for satisfactory.
    knowledge: dict[str, Annotated[dict[str, Annotated[int, Field(ge=0, le=3)]], Field(min_length=1)]] = Field(
        default_factory=dict
    )


@dataclass(frozen=True)
class Narrative:
    settings: ReportSettings
    background_markdown: str | None
    checklist: Checklist | None
    scenario_labels: Mapping[str, str] = field(default_factory=dict)
    decision_reason: str | None = None
    simulation: Run | None = None  # a strategy evaluation, which a status report sums up
