"""The PMCCAC: each year's checklist, and what the earlier ones leave open."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import polars as pl
from pydantic import Field, model_validator

from assess.errors import Refusal
from assess.strict import Strict

OPEN_STATES = ("pending", "in_progress")
Priority = Annotated[int, Field(ge=1)]
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("id", "text", "source"), pl.String),
    **dict.fromkeys(("priority", "year"), pl.Int64),
    **dict.fromkeys(("state", "evidence"), pl.String),
}


class Recommendation(Strict):
    """In a later year, its id and its state are enough."""

    id: str | None = None  # by default, its text
    text: str | None = None
    source: str | None = None  # by default, the checklist's
    priority: Priority | None = None
    state: Literal["pending", "in_progress", "done", "dropped"] | None = None
    done: bool | None = None  # short for a state of done or pending
    evidence: str | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.id or self.text):
            raise ValueError("give its text or, if an earlier year has it, its id")
        if (self.state is None) == (self.done is None):
            raise ValueError("give its state, as pending, in_progress, done or dropped, or else done, but not both")
        return self


class Task(Strict):
    text: str
    priority: Priority | None = None
    period: str | None = None
    product: str | None = None


class Gap(Strict):
    text: str
    importance: Annotated[int, Field(ge=1, le=3)]


class Checklist(Strict):
    """What reviewers asked for, and the work planned."""

    source: str | None = None
    recommendations: list[Recommendation] = Field(default_factory=list)
    work_plan: list[Task] = Field(default_factory=list)
    gaps: list[Gap] = Field(default_factory=list)
    # The NRC's (1998) matrix: by topic and item, from 0 for no knowledge to 3 for satisfactory.
    knowledge: dict[str, Annotated[dict[str, Annotated[int, Field(ge=0, le=3)]], Field(min_length=1)]] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        ids = [one.id for one in self.recommendations if one.id]
        if repeated := sorted({one for one in ids if ids.count(one) > 1}):
            raise ValueError(f"two recommendations have the id '{repeated[0]}'")
        return self


def recommendation_history(checklists: Mapping[int, Checklist]) -> pl.DataFrame:
    """A row for each recommendation and each year that gives its state."""
    known: dict[str, dict[str, Any]] = {}
    rows: list[dict[str, Any]] = []
    for year, checklist in sorted(checklists.items()):
        for one in checklist.recommendations:
            of_same_text = next((key for key, row in known.items() if row["text"] == one.text), str(one.text))
            key = one.id or of_same_text
            if key not in known and one.text in known:
                # It went by its text until now.
                known[key] = known.pop(one.text) | {"id": key}
                rows = [row | {"id": key} if row["id"] == one.text else row for row in rows]
            if key not in known and not one.text:
                raise Refusal(
                    f"checklists/{year}.toml: no earlier year has the recommendation '{key}'. Correct its id, or give "
                    f"its text. The ids are: {', '.join(known) or 'none'}."
                )
            earlier = known.get(key, {"id": key, "source": checklist.source})
            known[key] = earlier | one.model_dump(include={"text", "source", "priority"}, exclude_none=True)
            state = one.state or ("done" if one.done else "pending")
            rows.append(known[key] | {"year": year, "state": state, "evidence": one.evidence or None})
    return pl.DataFrame(rows, _COLUMNS)


def standing(history: pl.DataFrame, year: int) -> pl.DataFrame:
    """What that year's report lists: those that it gives a state, and the open ones of earlier years."""
    latest = history.group_by("id", maintain_order=True).agg(
        pl.exclude("evidence").last(),
        evidence=pl.col("evidence")
        .filter(pl.col("state").rle_id() == pl.col("state").rle_id().max())
        .drop_nulls()
        .last(),
        years="year",
        states="state",
    )
    return latest.filter((pl.col("year") == year) | pl.col("state").is_in(OPEN_STATES))
