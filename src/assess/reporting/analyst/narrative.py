"""The words that go with a stock and its edition. They never change a result."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

import polars as pl
from pydantic import Field

from assess.reporting.analyst.checklist import Checklist, Recommendation
from assess.reporting.analyst.outline import Outline
from assess.run import Run
from assess.strict import REMOVABLE, Positive, Strict, YearKey

__all__ = ["Checklist", "Narrative", "Recommendation", "ReportSettings", "SeriesWords"]

# The advice before this one, which may be of the same year; and the last advice for the year before.
EARLIER = ("previous", "previous_year")
_EARLIER_NAME = re.compile(
    r"\{\{\s*(?:interval\.)?(?:(?:change\.|difference\.)?(previous_year)|previous|change|difference)\."
)


class SeriesWords(Strict):
    label: str  # a title: "Biomasa del crucero"
    phrase: str  # within a sentence, with its article: "la biomasa del crucero"
    unit: str = ""


class AssumedValues(Strict):
    """Values of a series that are fitted as data, and that nobody observed."""

    years: list[int]
    reason: str  # a whole sentence


class OriginalResults(Strict):
    """What the report that an edition reproduces gave, to print beside the run's own results."""

    depletion: Positive | None = None
    cba_t: Positive | None = None
    scenarios: dict[str, Positive] = Field(default_factory=dict)  # the depletion in the same scenario, by its key
    other_scenarios: dict[str, Positive] = Field(default_factory=dict)  # in those not repeated, by description
    scenarios_note: str | None = None  # for results that it told only in words


class ReportSettings(Strict):
    institution: str | None = None
    authors: list[str] = Field(default_factory=list)
    date: str | None = None  # as it is printed
    logo: Annotated[str | None, REMOVABLE] = None  # an image in the stock's folder
    title: Annotated[str | None, REMOVABLE] = None  # of a status report; it may have names
    notice: str | None = None  # in place of the one that it is no official document; "none" or "" for none
    word_template: Annotated[str | None, REMOVABLE] = None  # a .docx in the stock's folder
    outline: Outline = Outline()
    committee: str = "comité científico"
    length_name: str = "Talla"
    length_unit: Literal["mm", "cm"] = "mm"
    series: dict[str, SeriesWords] = Field(default_factory=dict)
    gears: dict[str, str] = Field(default_factory=dict)
    risk_reason: str | None = None
    last_landings_assumed: bool = False
    assumed: dict[str, Annotated[AssumedValues | None, REMOVABLE]] = Field(default_factory=dict)  # by series
    original: OriginalResults = OriginalResults()  # left out once a bundled edition is changed
    without_cap: str | None = None  # what a fit without the cap on F gives, for a report from print
    tier: Annotated[str | None, REMOVABLE] = None
    other_catch: str = "otra captura"  # what a published alternative assumes for the last year
    remarks: list[str] = Field(default_factory=list)  # left out once a bundled edition is changed
    data_credit: str | None = None
    references: list[str] = Field(default_factory=list)
    carry_over_caught_t: dict[YearKey, Positive] = Field(default_factory=dict)  # of each year's landings
    # The unit's two limits, for its map. The coastline is of Chile and Argentina.
    latitudes: Annotated[
        list[Annotated[float, Field(ge=-57, le=-17)]] | None, Field(min_length=2, max_length=2), REMOVABLE
    ] = None


@dataclass(frozen=True)
class Narrative:
    settings: ReportSettings
    background_markdown: str | None
    checklist: Checklist | None
    scenario_labels: Mapping[str, str] = field(default_factory=dict)
    decision_reason: str | None = None
    simulation: Run | None = None  # a strategy evaluation, which a status report sums up
    bridge: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # from the edition before
    discussion_markdown: str | None = None
    sections: Mapping[str, str] = field(default_factory=dict)  # the Markdown of sections/, by each file's stem
    file_names: Mapping[str, str] = field(default_factory=dict)  # of each text and outline entry, for errors
    images: Mapping[str, bytes] = field(default_factory=dict)  # PNG or JPEG, by the name that the texts use
    earlier_checklists: Mapping[int, Checklist] = field(default_factory=dict)
    fishery: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # from the warehouse, whatever the run fits
    # In place of a bundled edition's discussion of its own results, once the run no longer has them.
    general_discussion_markdown: str | None = None
    bundled_texts: Sequence[str] = ()  # the keys of those that the analyst did not write
    word_template: bytes | None = None
    earlier_runs: Mapping[str, Run] = field(default_factory=dict)  # those of EARLIER that the texts name

    def place_of(self, setting: str, entry: str = "") -> str:
        """With its file and line, where they are known."""
        return ": ".join(filter(None, [self.file_names.get(f"{setting}/{entry}"), setting]))

    def without_texts(self) -> "Narrative":
        """The labels and the tables, in the usual outline."""
        usual = self.settings.model_copy(update={"title": None, "outline": Outline()})
        bare = replace(self, background_markdown=None, discussion_markdown=None, general_discussion_markdown=None)
        return replace(bare, settings=usual, sections={}, bundled_texts=(), earlier_runs={})

    @property
    def earlier_named(self) -> set[str]:
        own = self.settings
        texts = self.background_markdown, self.discussion_markdown, self.general_discussion_markdown, own.title
        every = "\n".join(filter(None, (*texts, *self.sections.values(), *own.outline.titles.values())))
        return {"previous_year" if year else "previous" for year in _EARLIER_NAME.findall(every)}
