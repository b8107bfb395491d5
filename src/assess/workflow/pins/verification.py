"""Pins computed again from stocks/: the settings from the TOML, and the inputs from the pin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import polars as pl

from assess.errors import Refusal
from assess.milestone import FIRST
from assess.run import Run
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.printed.cells import without_conflict
from assess.workflow.catalogue.printed.tables import Published, typed_figures
from assess.workflow.catalogue.stock import DEFINITION, Stock, own_file
from assess.workflow.catalogue.toml_layers import read_typed_file
from assess.workflow.comparison.bridge import fit_or_failure
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.pins.changes import changed_data, changed_gathering, changed_programs, changed_settings, undoing
from assess.workflow.pins.checks import Check, Tables, Verification, no_figures
from assess.workflow.pins.figures import added_checks, own_checks, recorded_figures, tables_of, with_tables_of
from assess.workflow.pins.folders import Pin, PinFolder, Record, UnreadablePin, listed_pins, read_pin, typed_digests
from assess.workflow.pins.inputs import input_rows, loaded_inputs, restored
from assess.workflow.pins.typed import typed_verification, unpinned_errata
from assess.workflow.runs.parallel import Workers
from assess.workflow.runs.snapshot import Snapshot, inputs_snapshot
from assess.workflow.workspace import Workspace


@dataclass
class _Case:
    """All that is known of a pin before its fit."""

    folder: PinFolder
    figures: Published = field(default_factory=no_figures)
    record: Record = field(default_factory=dict)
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
        checks = [*own_checks(case.figures, tables), *_added_by_settings(case, tables)] if tables else []
        if not case.problems and any(one.outcome == "differs" for one in checks):
            case.changes += _other_cause(case)
        title, figures = case.folder.title, with_tables_of(checks, case.figures)
        yield Verification(title, figures, checks, case.notes, case.problems, case.changes)
        if tables:
            explained = case.record.get("errata", {})
            yield from (typed_verification(title, one, tables, explained, case.changes) for one in case.typed)


def unpinned(folders: Sequence[PinFolder]) -> Verification:
    """An edition may be a draft, so this fails nothing."""
    notes = [f"- {one.title}. Pin it with: {one.command}" for one in folders]
    return Verification("Not verified, as they have no pin:", no_figures(), [], notes)


def _added_by_settings(case: _Case, tables: Tables) -> list[Check]:
    """Figures that the pin lacks fail it if a setting brings them, and not if a newer assess has more to give."""
    if not (subject := case.subject) or not (added := added_checks(case.figures, tables)):
        return []
    undone = undoing(case.record, subject.edition)
    brought = added if undone else []
    if undone and case.programs and (before := _tables_with(subject, undone, case.is_damaged)):
        anyway = {one.place for one in added_checks(case.figures, before)}
        brought = [one for one in added if one.place not in anyway]
    if case.programs and not case.problems and len(brought) < len(added):
        case.notes.append(f"This assess gives figures that the pin lacks. To add them: {case.folder.command} --replace")
    return brought


def _tables_with(subject: EditionInputs, changes: Record, is_damaged: bool) -> Tables | None:
    try:
        edition = subject.stock.edition(subject.year, subject.edition.milestone, changes)
    except Refusal:
        return None
    run = _fit(inputs_snapshot(replace(subject, edition=edition)), is_damaged)
    return tables_of(run) if isinstance(run, Run) else None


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


def _case(workspace: Workspace, folder: PinFolder) -> _Case:
    case = _Case(folder)
    if not folder.year:
        example = "2024-initial" if folder.kind == "pins" else "2024 or 2024-revised"
        case.problems.append(f"{folder.path} is not named as an edition, as {example} is. Rename it.")
    elif folder.path.is_dir():
        case.figures = no_figures("its pin")
        try:
            _prepare(workspace, case, folder.year)
        except Refusal as refusal:
            case.problems += refusal.faults if isinstance(refusal, UnreadablePin) else [str(refusal)]
        if case.is_damaged:
            case.problems.append(
                "Restore the pin's whole folder from version control or, where the warehouse is, make it anew: "
                f"{folder.command} --replace"
            )
    elif folder.name in listed_pins(folder.list_path):
        case.problems.append(
            f"{folder.path} is missing. Restore it or, if it was withdrawn, remove its line from {folder.list_path}."
        )
    else:
        case.problems.append(f"It has typed figures, and no pinned inputs to compute them from. Run: {folder.command}")
    return case


def _definition(workspace: Workspace, folder: PinFolder, year: int) -> tuple[Stock, AnyEdition]:
    """A pin shows that its stock and its edition were there, so neither is to be started anew."""
    own, restore = folder.root / folder.stock, "is missing, and the pin takes its settings from it. Restore it."
    try:
        stock = workspace.catalogue.stock(folder.stock)
        if folder.milestone not in stock.edition_files(year):
            name = year if folder.milestone == FIRST.name else folder.name
            raise Refusal(f"{own / 'editions' / f'{name}.toml'} {restore}")
        return stock, stock.edition(year, folder.milestone)
    except Refusal as refusal:
        if folder.stock not in workspace.catalogue.keys:
            raise Refusal(f"{own / DEFINITION} {restore}") from refusal
        for path in (*own.glob(DEFINITION), *own.glob(f"editions/{year}*.toml")):
            without_conflict(read_typed_file(own_file(path, own)), path)
        raise


def _prepare(workspace: Workspace, case: _Case, year: int) -> None:
    folder = case.folder
    stock, edition = _definition(workspace, folder, year)
    case.is_damaged = True  # until it has been read
    pin = read_pin(folder)
    case.record = pin.record
    case.problems += pin.damage
    case.changes += changed_data(pin.record, {}, pin.inputs, "in the pin's inputs")
    case.figures = recorded_figures(pin.figures, folder.path)
    case.subject = restored(stock, year, edition, pin.inputs, folder.path)
    case.is_damaged = bool(pin.damage)
    case.programs = changed_programs(pin.record)
    case.changes += [*changed_settings(pin.record, edition), *case.programs]
    case.problems += [
        f"{change}. It can change which data are taken from the warehouse, and the pinned inputs cannot show its "
        f"effect. Put it back or, where the warehouse is, run: {folder.command} --replace"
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
    elif loose := unpinned_errata(case.typed, pin.record.get("errata", {})):
        case.notes.append(f"The erratum {', '.join(loose)} came after the pin, so it has no figure yet. Run: {again}")


def _compare_with_warehouse(workspace: Workspace, case: _Case, pin: Pin) -> None:
    """If its data differ, they are the ones fitted, so that the figures that they move can be named."""
    if not workspace.warehouse.exists() or not (pinned := case.subject):
        return
    if not (loaded := loaded_inputs(workspace, pinned.stock, pinned.year, case.folder.milestone)):
        case.notes.append("The warehouse has nothing loaded for this edition, so it was not compared with the pin.")
    elif changed := changed_data(pin.record, pin.inputs, input_rows(loaded), "in the warehouse"):
        case.changes[:0] = changed
        case.problems.append(
            f"The warehouse's data for this edition are no longer the pinned ones. If they are right, run: "
            f"{case.folder.command} --replace"
        )
        if not loaded.missing:
            case.subject = loaded
            case.notes.append("The figures were recomputed from the warehouse's data.")
