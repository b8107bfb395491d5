"""The results, as Markdown tables and as rows of a CSV file."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from .catalogue import SLIPS
from .scoring import CAUTIONED, CRASH, OTHER, REFUSED, SILENT, Case
from .simulator import simulate

_VERDICTS = (REFUSED, CAUTIONED, OTHER, SILENT, CRASH)


def csv_row(case: Case) -> dict[str, object]:
    outcome = case.outcome
    return {
        "stock": case.stock.name,
        "slip": case.slip.name if case.slip else "",
        "verdict": case.verdict,
        "cba_t": outcome.cba_t,
        "cba_ratio": case.cba_ratio,
        "status": outcome.status,
        "status_changed": case.status_changed,
        "seconds": round(outcome.seconds, 1),
        "refusal": outcome.refusal,
        "crash": outcome.crash,
        "new_alarms": " | ".join(alarm.caution for alarm in case.new_alarms),
        "cautions": " | ".join(map(str, outcome.cautions)),
    }


def print_clean(cases: Sequence[Case]) -> None:
    rows = []
    for case in cases:
        outcome, true = case.outcome, simulate(case.stock).last_spawning_t
        if outcome.spawning_t is None:
            rows.append([case.stock.name, f"{true:,.0f}", "", "", "", "not fitted", outcome.refusal or outcome.crash])
            continue
        figures = f"{true:,.0f}", f"{outcome.spawning_t:,.0f}", f"{outcome.spawning_t / true:.2f}"
        cautions = ", ".join(f"{one.caution} ({one.severity})" for one in outcome.cautions)
        rows.append([case.stock.name, *figures, f"{outcome.cba_t:,.0f}", outcome.status, cautions])
    _print_table(["clean stock", "true last BD, t", "estimated", "ratio", "CBA, t", "status", "cautions"], rows)
    serious = sum(any(one.severity == "serious" for one in case.outcome.cautions) for case in cases)
    print(f"Clean stocks with a serious caution: {_share(serious, len(cases))}.")
    if unfitted := sum(not case.outcome.is_fitted for case in cases):
        print(f"Clean stocks that were not fitted, and so got no slips: {unfitted}.")


def print_slips(cases: Sequence[Case]) -> None:
    rows = [
        [name + " *" * slip.is_known, *_counts(own)]
        for name, slip in SLIPS.items()
        if (own := [case for case in cases if case.slip is slip])
    ]
    _print_table(["slip", "cases", "harmful", *_VERDICTS], [*rows, ["all", *_counts(cases)]])
    print("* A kind of fault that was known before the checks were written.\n")
    harmful = [case for case in cases if case.is_harmful]
    for words, chosen in (
        ("Harmful slips caught", harmful),
        ("Of those that were fitted", [case for case in harmful if case.outcome.is_fitted]),
        ("Of the kinds without *", [case for case in harmful if case.slip and not case.slip.is_known]),
    ):
        print(f"{words}: {_share(sum(case.is_caught for case in chosen), len(chosen))}.")
    print(f"The median case took {median(case.outcome.seconds for case in cases):.1f} s.")
    for case in cases:
        if case.slip and case.outcome.crash:
            print(f"Crash: {case.stock.name}, {case.slip.name}: {case.outcome.crash}")


def _counts(cases: Sequence[Case]) -> list[int]:
    verdicts = Counter(case.verdict for case in cases)
    return [len(cases), sum(case.is_harmful for case in cases), *(verdicts[verdict] for verdict in _VERDICTS)]


def _share(count: int, total: int) -> str:
    return f"{count} of {total}" + (f" ({100 * count / total:.0f} %)" if total else "")


def _print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print()
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
