"""Typed figures against a run's, with each erratum held to the difference that it was pinned for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isclose

from assess.workflow.catalogue.printed.tables import Erratum, Published
from assess.workflow.comparison.agreement import ABSOLUTE, RELATIVE
from assess.workflow.pins.checks import Check, Tables, Verification, as_text, matching_rows
from assess.workflow.pins.figures import own_checks
from assess.workflow.pins.folders import digest

# By an erratum's digest, the cells that it explained when it was first pinned, each with its recomputed figure.
Explained = Mapping[str, Mapping[str, str]]


def typed_verification(
    title: str, typed: Published, tables: Tables, explained: Explained, changes: Sequence[str] = ()
) -> Verification:
    unmatched = _unmatched(typed, tables)
    checks = [_tied(one, typed, explained) for one in own_checks(typed, tables) if one.cell.table.name not in unmatched]
    differing = [one for one in checks if one.outcome == "differs"]
    outdated = (known for one in differing if one.recomputed is not None for known in typed.errata_for(one.cell))
    problems = [f"{name}: {one}" for name, one in unmatched.items()] + [
        f"The erratum '{where}' was pinned for another difference. If it explains this one too, rewrite its reason, "
        "and pin again."
        for where in dict.fromkeys(known.where for known in outdated)
    ]
    used = [one.erratum for one in checks if one.erratum]
    unused = [one for one in typed.index.errata if one.table not in (None, *unmatched) and one not in used]
    return Verification(title, typed, checks, [], problems, [*changes] * bool(differing), unused)


def explained_by(verifications: Sequence[Verification], before: Explained) -> Explained:
    """An erratum keeps its figures for as long as it keeps its words, so that pinning again excuses nothing."""
    return {
        _key(known): before.get(
            _key(known), {_cell(check): as_text(check.recomputed) for check in one.checks if check.erratum == known}
        )
        for one in verifications
        for known in one.published.index.errata
        if known.table
    }


def unpinned_errata(typed: Sequence[Published], explained: Explained) -> list[str]:
    errata = (known for one in typed for known in one.index.errata)
    return [repr(known.where) for known in errata if known.table and _key(known) not in explained]


def _key(erratum: Erratum) -> str:
    return digest(erratum.model_dump(exclude_defaults=True))


def _cell(check: Check) -> str:
    return f"{check.place}: printed {check.cell.text}"


def _tied(check: Check, typed: Published, explained: Explained) -> Check:
    def explains(erratum: Erratum) -> bool:
        if _key(erratum) not in explained:
            return True
        then, now = explained[_key(erratum)].get(_cell(check)), check.recomputed
        if then is None or not isinstance(now, float):
            return then == now
        return isclose(float(then), now, rel_tol=RELATIVE, abs_tol=ABSOLUTE)

    if not check.erratum:
        return check
    erratum = next(filter(explains, typed.errata_for(check.cell)), None)
    return replace(check, outcome="erratum" if erratum else "differs", erratum=erratum)


def _unmatched(typed: Published, tables: Tables) -> dict[str, str]:
    problems = {}
    for cell in typed.cells:
        name, results = cell.table.name, cell.table.results
        if results not in tables:
            problems[name] = f"a pin's run has no table {results!r}. Correct `results`: it has {', '.join(tables)}."
        elif absent := [one for one in (*cell.true_row, cell.quantity) if one not in tables[results].columns]:
            problems[name] = f"{results} has no column {absent[0]!r}. Use: {', '.join(tables[results].columns)}."
        elif len(rows := matching_rows(cell, tables)) > 1:
            differing = (key for key in rows[0] if isinstance(rows[0][key], str) and rows[0][key] != rows[1][key])
            key = next(differing, "another column")
            problems[name] = f"its keys fit several rows of {results}. Add {key} to its `keys` or its `constant`."
    return problems
