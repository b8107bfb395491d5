"""What each doubt does to the advice, from a refit to the data without it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from assess.assessment.cautions.caution import Caution, Severity
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal

SERIOUS_EFFECT = 0.1
SLIGHT_EFFECT = 0.02
# Data with more doubts than this need mending, and not weighing.
_MOST_REFITS = 6


@dataclass(frozen=True)
class Outcome:
    cba_t: float
    status: tuple[object, ...]
    objective: float | None = None


def severity_of(effect: float, changes_status: bool) -> Severity:
    if changes_status or abs(effect) > SERIOUS_EFFECT:
        return "serious"
    return "warning" if abs(effect) > SLIGHT_EFFECT else "note"


def with_effect(one: Caution, base: Outcome, other: Outcome) -> Caution:
    changes_status = other.status != base.status
    effect = other.cba_t / base.cba_t - 1 if base.cba_t else float(other.cba_t > 0)
    severity = severity_of(effect, changes_status)
    if one.severity == "serious" and severity == "note":
        severity = "warning"
    return replace(one, severity=severity, cba_effect=effect, changes_status=changes_status)


def weighed(
    cautions: Iterable[Caution], data: Observations, base: Outcome, refit: Callable[[Observations], Outcome]
) -> list[Caution]:
    """One that cannot be refitted keeps the severity that its check gave it. A datum is doubted only once."""
    found: list[Caution] = []
    refits, doubted = 0, set[tuple[str | None, tuple[int, ...]]]()
    for one in cautions:
        if one.remedy and (datum := (one.subject, tuple(one.years))) in doubted and one.kind.startswith("index_"):
            continue
        if one.remedy and (refits := refits + 1) <= _MOST_REFITS:
            doubted.add(datum)
            with suppress(Refusal):
                one = with_effect(one, base, refit(one.remedy(data)))
        found.append(one)
    return found
