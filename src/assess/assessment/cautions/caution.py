"""One doubt about a run, and the table of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

from assess.assessment.cautions.messages import MESSAGES, optimum_verdict
from assess.assessment.inputs.observations import Observations
from assess.years import spans

Severity = Literal["serious", "warning", "note"]
Remedy = Callable[[Observations], Observations]
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("caution", "subject"), pl.String),
    **dict.fromkeys(("used", "fitted"), pl.Float64),
    **dict.fromkeys(("years", "detail", "dataset", "severity"), pl.String),
    "cba_effect": pl.Float64,
    "changes_status": pl.Boolean,
    "message": pl.String,
}


@dataclass(frozen=True)
class Caution:
    kind: str
    severity: Severity
    subject: str | None = None  # a series, a source of lengths or a setting
    used: float | None = None  # what the run has
    fitted: float | None = None  # what it is set against
    years: Iterable[int] = ()
    detail: str | None = None
    remedy: Remedy | None = None  # the data without the doubt. A refit to them gives its effect, and its severity.
    cba_effect: float | None = None  # as a share of the run's mean CBA
    changes_status: bool | None = None

    @property
    def message(self) -> str:
        text = MESSAGES[self.kind][1].format(
            subject=self.subject,
            used=_Figure(self.used),
            fitted=_Figure(self.fitted),
            years=spans(self.years),
            detail=self.detail,
            verdict=self.kind == "rival_optimum" and optimum_verdict(float(self.detail or 0)),
        )
        return text[0].upper() + text[1:]


@dataclass(frozen=True)
class _Figure:
    value: float | None

    def __format__(self, form: str) -> str:
        if self.value is None:
            return "?"
        size = abs(self.value)
        return format(self.value, form or (",.0f" if size >= 999 else ".4g" if size >= 100 else ".3g")).replace(
            "%", " %"
        )


def caution_table(cautions: Iterable[Caution]) -> pl.DataFrame:
    rows = [
        {
            **vars(one),
            "caution": one.kind,
            "years": " ".join(map(str, sorted(one.years))) or None,
            "dataset": MESSAGES[one.kind][0],
            "message": one.message,
        }
        for one in cautions
    ]
    return pl.DataFrame([{name: row[name] for name in _COLUMNS} for row in rows], _COLUMNS).fill_nan(None)
