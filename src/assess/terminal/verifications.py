"""A verification, table by table."""

import textwrap
from collections import Counter

from assess.terminal.tables import aligned
from assess.workflow.verify import Check, Verification

_OUTCOMES = ("agrees", "erratum", "differs", "not recomputed")


def describe(verification: Verification) -> str:
    index, checks = verification.published.index, verification.checks
    lines = [
        f"{verification.stock} {verification.year} against {index.short_citation}",
        *verification.notes,
        "",
    ]
    rows = [
        _counts(name, [check for check in checks if check.cell.table.name == name])
        for name in dict.fromkeys(table.name for table in index.table)
    ]
    header = ["table", "cells", *_OUTCOMES, "largest gap that agrees (last digits)"]
    lines.append(aligned(header, [*rows, _counts("all", checks)], [False] + [True] * 6, missing="-"))

    explained = {id(check.erratum): check for check in checks if check.erratum}
    sections = {
        "Unexplained differences": [
            f"{check.cell.table.name}, {', '.join(map(str, check.cell.row.values()))}, {check.cell.column}: "
            f"{_comparison(check)}"
            for check in checks
            if check.outcome == "differs"
        ],
        "Known errata": [
            erratum.where
            + (f" ({_comparison(explained[id(erratum)])})" if id(erratum) in explained else "")
            + f": {erratum.reason}"
            for erratum in index.errata
        ],
        "Never recomputed": [f"{name}: {reason}" for name, reason in index.not_recomputed.items()],
    }
    for title, entries in sections.items():
        if entries:
            lines += ["", f"{title}:"]
            lines += [textwrap.fill(entry, 110, initial_indent="- ", subsequent_indent="  ") for entry in entries]
    return "\n".join([*lines, ""])


def _counts(name: str, checks: list[Check]) -> list[object]:
    counts = Counter[str](check.outcome for check in checks)
    gaps = [check.digits_off or 0 for check in checks if check.outcome == "agrees"]
    return [
        name,
        len(checks),
        *(counts[outcome] for outcome in _OUTCOMES),
        f"{max(gaps):.2f}" if gaps else None,
    ]


def _comparison(check: Check) -> str:
    decimals = len(check.cell.text.partition(".")[2]) + 1
    return f"printed {check.cell.text}, recomputed {check.recomputed:.{decimals}f}"
