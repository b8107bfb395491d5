"""Pins computed again from stocks/: the settings from the TOML, and the inputs from the pin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import polars as pl

from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.edition_data import ingested_datasets
from assess.workflow.catalogue.printed_tables import Index, Published, typed_figures
from assess.workflow.comparison.bridge import fit_or_failure
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.pins.changes import changed_data, changed_gathering, changed_programs, changed_settings
from assess.workflow.pins.checks import Tables, Verification, matching_rows
from assess.workflow.pins.figures import own_checks, recorded_figures, tables_of
from assess.workflow.pins.folders import Pin, PinFolder, read_pin, typed_digests
from assess.workflow.pins.inputs import input_rows, restored
from assess.workflow.runs.parallel import Workers
from assess.workflow.runs.snapshot import Snapshot, inputs_snapshot
from assess.workflow.workspace import Workspace


@dataclass
class _Case:
    """All that is known of a pin before its fit."""

    folder: PinFolder
    figures: Published = field(default_factory=lambda: Published(Index(short_citation="its pin", table=[]), []))
    typed: list[Published] = field(default_factory=list)
    subject: EditionInputs | None = None  # None if it cannot be fitted
    is_damaged: bool = False
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    programs: list[str] = field(default_factory=list)  # the changes that are in them


def verify_pins(workspace: Workspace, folders: Sequence[PinFolder], workers: Workers) -> Iterator[Verification]:
    """A pin that cannot be read or fitted fails, and the others go on."""
    cases = [_case(workspace, folder) for folder in folders]
    tasks = [partial(_fit, inputs_snapshot(case.subject), case.is_damaged) for case in cases if case.subject]
    runs = workers.run(tasks, "Pins") if tasks else iter(())
    for case in cases:
        run = next(runs) if case.subject else None
        if isinstance(run, str):
            case.problems.append(f"It can no longer be fitted. {run}")
        tables = tables_of(run) if isinstance(run, Run) else None
        checks = own_checks(case.figures, tables) if tables else []
        if not case.problems and any(one.outcome == "differs" for one in checks):
            case.changes += _other_cause(case)
        yield Verification(case.folder.title, case.figures, checks, case.notes, case.problems, case.changes)
        if tables:
            yield from (typed_verification(case.folder.title, one, tables, case.changes) for one in case.typed)


def _other_cause(case: _Case) -> list[str]:
    if case.changes != case.programs:
        return []
    if case.programs:
        return ["No datum or setting has changed, so the cause is the new version of assess or of its libraries."]
    return ["No datum, setting or program. The fit may be too poorly determined to come out alike on this machine."]


def _fit(snapshot: Snapshot, is_damaged: bool) -> Run | str:
    """Inputs that were edited by hand have passed none of a reader's checks."""
    try:
        return fit_or_failure(snapshot)
    except (LookupError, TypeError, ValueError, ArithmeticError, RuntimeError, pl.exceptions.PolarsError):
        if not is_damaged:
            raise
        return "Its inputs are not whole."


def typed_verification(title: str, typed: Published, tables: Tables, changes: list[str]) -> Verification:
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
    checks = [one for one in own_checks(typed, tables) if one.cell.table.name not in problems]
    is_moved = any(one.outcome == "differs" for one in checks)
    return Verification(
        title, typed, checks, [], [f"{name}: {one}" for name, one in problems.items()], changes * is_moved
    )


def _case(workspace: Workspace, folder: PinFolder) -> _Case:
    case = _Case(folder)
    if not folder.year:
        case.problems.append(
            f"{folder.path.resolve()} is not named as an edition, as 2024-initial is. Rename or move it."
        )
    elif not folder.path.is_dir():
        case.problems.append(f"It has typed figures, and no pinned inputs to compute them from. Run: {folder.command}")
    else:
        try:
            _prepare(workspace, case, folder.year)
        except Refusal as refusal:
            case.problems.append(str(refusal))
        if case.is_damaged:
            case.problems.append(f"Restore the pin from version control, or make it anew: {folder.command} --replace")
    return case


def _prepare(workspace: Workspace, case: _Case, year: int) -> None:
    folder = case.folder
    stock = workspace.catalogue.stock(folder.stock)
    edition = stock.edition(year, folder.milestone)
    case.is_damaged = True  # until it has been read
    pin = read_pin(folder)
    case.problems += pin.damage
    case.changes += changed_data(pin.record, {}, pin.inputs, "in the pin's inputs")
    case.figures = recorded_figures(pin.figures, folder.path)
    case.subject = restored(stock, year, edition, pin.inputs, folder.path)
    case.is_damaged = bool(pin.damage)
    case.programs = changed_programs(pin.record)
    case.changes += [*changed_settings(pin.record, edition), *case.programs]
    case.problems += [
        f"{change}. It decides which data are taken from the warehouse, so the pinned inputs no longer stand for "
        f"this edition. Put it back, or run: {folder.command} --replace"
        for change in changed_gathering(pin.record, stock, edition)
    ]
    for step in (_read_typed, partial(_compare_with_warehouse, workspace)):
        try:
            step(case, pin)
        except Refusal as refusal:
            case.problems.append(str(refusal))


def _read_typed(case: _Case, pin: Pin) -> None:
    case.typed = [*map(typed_figures, case.folder.typed_folders())]
    then, now = pin.record["typed"], typed_digests(case.typed)
    again = f"{case.folder.command} --replace"
    if lost := [name for name in then if then[name] != now.get(name)]:
        case.problems.append(f"The typed {', '.join(lost)} changed or went after the pin. Restore it, or run: {again}")
    if added := [name for name in now if name not in then]:
        case.notes.append(f"The typed {', '.join(added)} came after the pin, so a cut would not show. Run: {again}")


def _compare_with_warehouse(workspace: Workspace, case: _Case, pin: Pin) -> None:
    """If its data differ, they are the ones fitted, so that the figures that they move can be named."""
    if not workspace.warehouse.exists() or not (pinned := case.subject):
        return
    with workspace.reading() as connection:
        is_empty = not ingested_datasets(connection, pinned.stock.key)
        loaded = None if is_empty else EditionInputs.of(connection, pinned.stock, pinned.year, case.folder.milestone)
    inputs = input_rows(loaded) if loaded else {}
    if not loaded or not inputs:
        case.notes.append("The warehouse has nothing loaded for this edition, so it was not compared with the pin.")
    elif changed := changed_data(pin.record, pin.inputs, inputs, "in the warehouse"):
        case.changes[:0] = changed
        case.problems.append(
            f"The warehouse's data for this edition are no longer the pinned ones. If they are right, run: "
            f"{case.folder.command} --replace"
        )
        if not loaded.missing:
            case.subject = loaded
            case.notes.append("The figures were recomputed from the warehouse's data.")
