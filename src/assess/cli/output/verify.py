"""A verification, table by table."""

import textwrap
from collections import Counter

from assess.cli.output.tables import aligned
from assess.workflow.catalogue.printed_tables import Cell
from assess.workflow.verbs.verify import Check, Verification

_OUTCOMES = ("agrees", "erratum", "differs", "not recomputed")


def describe(verification: Verification) -> str:
    index, checks = verification.published.index, verification.checks
    lines = [
        f"{verification.title}, against {index.short_citation}",
        *verification.notes,
        "",
    ]
    rows = [
        _counts(name, [check for check in checks if check.cell.table.name == name])
        for name in dict.fromkeys(table.name for table in index.table)
    ]
    header = ["table", "cells", *_OUTCOMES, "largest gap that agrees (1 is the tolerance)"]
    lines.append(aligned(header, [*rows, _counts("all", checks)], [False] + [True] * 6, missing="-"))

    explained = {id(check.erratum): check for check in reversed(checks) if check.erratum}
    sections = {
        "Unexplained differences": [
            f"{_place(check.cell)}: {_comparison(check)}" for check in checks if check.outcome == "differs"
        ],
        "Known errata": [
            erratum.where
            + (f" ({_comparison(explained[id(erratum)])})" if id(erratum) in explained else "")
            + f": {erratum.reason}"
            for erratum in index.errata
        ],
        "Tolerances other than one last digit": list(
            dict.fromkeys(f"{table.name}: {one.reason}" for table in index.table for one in table.tolerance.values())
        ),
        "Never recomputed": [f"{name}: {reason}" for name, reason in index.not_recomputed.items()],
    }
    for title, entries in sections.items():
        if entries:
            lines += ["", f"{title}:"]
            lines += [textwrap.fill(entry, 110, initial_indent="- ", subsequent_indent="  ") for entry in entries]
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


def _place(cell: Cell) -> str:
    return ", ".join(str(part) for part in (cell.table.name, *cell.row.values(), cell.column) if part)


def _comparison(check: Check) -> str:
    decimals = len(check.cell.text.partition(".")[2]) + 1
    return f"printed {check.cell.text}, recomputed {check.recomputed:.{decimals}f}"
