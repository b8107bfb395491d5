"""A verification, table by table."""

import textwrap
from collections import Counter

from assess.cli.output.tables import aligned
from assess.workflow.verbs.verify import Check, Verification

_OUTCOMES = ("agrees", "erratum", "differs", "not recomputed")
_WRAPPER = textwrap.TextWrapper(
    110, initial_indent="- ", subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
)


def describe(verification: Verification) -> str:
    index, checks = verification.published.index, verification.checks
    lines = [verification.heading, *verification.notes]
    rows = [
        _counts(name, [check for check in checks if check.cell.table.name == name])
        for name in dict.fromkeys(table.name for table in index.table)
    ]
    header = ["table", "cells", *_OUTCOMES, "largest gap that agrees (1 is the tolerance)"]
    if checks:
        lines += ["", aligned(header, [*rows, _counts("all", checks)], [False] + [True] * 6, missing="-")]

    explained = {id(check.erratum): check for check in reversed(checks) if check.erratum}
    sections = {
        "It fails, because": verification.problems,
        "Changed since the pin": verification.changes,
        "Unexplained differences": verification.differences(),
        "Known errata": [
            erratum.where
            + (f" ({explained[id(erratum)].comparison})" if id(erratum) in explained else "")
            + f": {erratum.reason}"
            for erratum in index.errata
            if erratum not in verification.unused_errata
        ],
        "Errata that explain no difference": [f"{one.where}: {one.reason}" for one in verification.unused_errata],
        "Tolerances other than one last digit": list(
            dict.fromkeys(
                f"{table.name}: {one.reason}"
                for table in index.table
                for one in table.tolerance.values()
                if not table.is_recorded
            )
        ),
        "Never recomputed": [f"{name}: {reason}" for name, reason in index.not_recomputed.items()],
    }
    for title, entries in sections.items():
        if entries:
            lines += ["", f"{title}:"]
            lines += [_WRAPPER.fill(entry) for entry in entries]
    return "\n".join([*lines, ""])


def _counts(name: str, checks: list[Check]) -> list[object]:
    counts = Counter[str](check.outcome for check in checks)
    gaps = [check.gap or 0 for check in checks if check.outcome == "agrees"]
    return [
        name,
        len(checks),
        *(counts[outcome] for outcome in _OUTCOMES),
        f"{max(gaps):.2f}" if gaps else None,
    ]
