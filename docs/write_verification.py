"""Writes docs/methods/verification.md from what `assess verify` finds. `make docs` runs it.

Usage: python docs/write_verification.py REFERENCE_DATA
"""

import math
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from assess import cli
from assess.workflow.verbs.verify import Check, Verification, verifications
from assess.workflow.workspace import Workspace

PAGE = Path(__file__).parent / "methods/verification.md"
OUTCOMES = ("agrees", "erratum", "differs", "not recomputed")
MOST_CELLS_LISTED = 25
OPENING = """\
# Verification

<!-- Written by `make docs`, from docs/write_verification.py. Do not edit. -->

These are the results of `assess verify` on every bundled stock, with IFOP's public inputs for langostino loaded.
"Printed" figures are the published reports' own, and "ours" are recomputed.

[Verify published figures](../tasks/verify-published-figures.md) explains the outcomes. [Validation](validation.md) has
the checks that this command does not make, and [originals](originals.md) says where our reports differ on purpose.

A gap is the difference between a printed figure and ours, as a share of its tolerance. The tables give the largest
among the cells that agree, rounded up. The tolerance is one last printed digit, unless another is listed."""


def verified(reference: Path) -> list[Verification]:
    with TemporaryDirectory() as folder:
        for stock in ("langostino_uan", "langostino_uas"):
            inputs = reference / f"admb/{stock}_2018/input"
            arguments = ["ingest", str(inputs), "--stock", stock, "--year", "2018", "--dir", folder]
            if cli.app(arguments, standalone_mode=False):
                raise SystemExit(f"{inputs} could not be loaded.")
        return list(verifications(Workspace(Path(folder)), None, None))


def page(results: Sequence[Verification]) -> str:
    parts = [OPENING, "## Headline figures", headlines(results), *(part for one in results for part in section(one))]
    return "\n\n".join(parts) + "\n"


def headlines(results: Sequence[Verification]) -> str:
    """The README may quote any of these rows."""

    def checks(title: str, *tables: str) -> list[Check]:
        chosen = (check for one in results if title in one.title for check in one.checks)
        return [check for check in chosen if check.cell.table.name in tables]

    rows = []
    for unit, stock, advice, others in (
        ("north", "langostino_uan", "Tabla 18", ("Tabla 16", "Tabla 20", "Tabla 21")),
        ("south", "langostino_uas", "Tabla 22", ("Tabla 17", "Tabla 24", "Tabla 25")),
    ):
        cba = _cba(checks(stock, advice), "F45", (0.1, 0.2))
        rows.append([f"Langostino amarillo 2018, {unit}", "CBA at 10 % to 20 % risk (t)", *cba])
        rows.append(
            ["", "Cells of its result tables within one last digit", "", _share(checks(stock, advice, *others))]
        )
    sardina = _cba(checks("sardina_austral 2014", "Tabla 12"), "F60", (0.1, 0.5))
    caballa = _cba(checks("caballa_sur", "Tabla 7, CBA"), "BRL30")
    eggs = checks("egg surveys", "Tabla 36, P0", "Tabla 36, biomass", "Tabla 38, P0", "Tabla 38, biomass")
    rows += [
        ["Sardina austral 2014", "CBA at 10 % to 50 % risk (t)", *sardina],
        ["Caballa 2010", "CBA (t), from a fit that its data do not determine", *caballa],
        ["Egg surveys, 2002 to 2005", "P0 and biomass within 6 %", "", _share(eggs)],
    ]
    return _table(["Report", "Quantity", "Printed", "Ours"], rows, text_columns=2)


def section(result: Verification) -> list[str]:
    index, checks = result.published.index, result.checks
    parts = [f"## {result.title}", f"Against {index.short_citation}."]
    if result.notes:
        parts[-1] += " " + " ".join(note.partition(" Run:")[0] for note in result.notes)
    names = dict.fromkeys(table.name for table in index.table)
    rows = [_counts(name, [check for check in checks if check.cell.table.name == name]) for name in names]
    header = ["Table", "Cells", *(outcome.capitalize() for outcome in OUTCOMES), "Largest gap"]
    parts.append(_table(header, [*rows, _counts("All", checks)]))
    if len(checks) <= MOST_CELLS_LISTED:
        cells = ([_place(check), check.cell.text, _ours(check)] for check in checks)
        parts.append(_table(["Cell", "Printed", "Ours"], cells))

    examples = {
        id(check.erratum): f" (printed {check.cell.text}, ours {_ours(check)})"
        for check in reversed(checks)
        if check.erratum
    }
    lists = {
        "Errata of the original": [f"{one.where}{examples.get(id(one), '')}: {one.reason}" for one in index.errata],
        "Tolerances": [f"{table.name}: {one.reason}" for table in index.table for one in table.tolerance.values()],
        "Never recomputed": [f"{name}: {reason}" for name, reason in index.not_recomputed.items()],
    }
    for title, entries in lists.items():
        if entries:
            parts += [f"{title}:", "\n".join(f"- {entry}" for entry in dict.fromkeys(entries))]
    return parts


def _cba(checks: Sequence[Check], strategy: str, risks: Sequence[float | None] = (None,)) -> list[str]:
    """Printed and ours, from the first risk to the last. A production model's rows name no risk."""
    rows = {(check.cell.true_row.get("strategy"), check.cell.true_row.get("risk")): check for check in checks}
    chosen = [rows[strategy, risk] for risk in risks]
    return [
        " to ".join(f"{check.cell.value:,.0f}" for check in chosen),
        " to ".join(f"{check.recomputed:,.0f}" for check in chosen),
    ]


def _share(checks: Sequence[Check]) -> str:
    return f"{sum(check.outcome == 'agrees' for check in checks)} of {len(checks)}"


def _counts(name: str, checks: Sequence[Check]) -> list[str]:
    counts = Counter[str](check.outcome for check in checks)
    gaps = [check.gap or 0 for check in checks if check.outcome == "agrees"]
    largest = f"{math.ceil(10 * max(gaps)) / 10:.1f}" if gaps else ""
    return [name, str(len(checks)), *(str(counts[outcome]) for outcome in OUTCOMES), largest]


def _place(check: Check) -> str:
    cell = check.cell
    return f"{cell.table.name}: " + ", ".join(f"`{part}`" for part in (*cell.row.values(), cell.column) if part)


def _ours(check: Check) -> str:
    """To the printed digits."""
    return "" if check.recomputed is None else f"{check.recomputed:.{len(check.cell.text.partition('.')[2])}f}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = "|" + "---|" * text_columns + "--:|" * (len(header) - text_columns)
    head, *body = ("|" + "".join(f" {cell} |" if cell else " |" for cell in row) for row in (header, *rows))
    return "\n".join([head, rule, *body])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    PAGE.write_text(page(verified(Path(sys.argv[1]))), encoding="utf-8")
