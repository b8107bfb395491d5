"""The verb `pin`: an edition's reported figures and its inputs, written under stocks/."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from assess.errors import Refusal
from assess.run import Run
from assess.workflow.catalogue.printed.cells import Rows
from assess.workflow.catalogue.printed.tables import typed_figures
from assess.workflow.comparison.bridge import fit_or_failure
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.pins.changes import (
    changed_data,
    changed_gathering,
    changed_model,
    changed_programs,
    changed_settings,
    record_of,
)
from assess.workflow.pins.checks import Tables, Verification
from assess.workflow.pins.figures import added_checks, figure_rows, own_checks, recorded_figures, tables_of
from assess.workflow.pins.folders import (
    LIST,
    Pin,
    PinFolder,
    pin_list,
    read_pin,
    read_record,
    table_files,
    typed_digests,
)
from assess.workflow.pins.inputs import input_rows, loaded_inputs, restored
from assess.workflow.pins.typed import Explained, explained_by, typed_verification
from assess.workflow.runs.parallel import Workers
from assess.workflow.runs.snapshot import inputs_snapshot
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting

# A table that is this near its pin, as a share of the tolerance, keeps its text: the rest is another machine's noise.
_UNMOVED = 0.2
_Inputs = tuple[EditionInputs, dict[str, Rows]]


@dataclass(frozen=True)
class Pinned:
    title: str
    folder: Path
    inputs: list[str]
    tables: int
    cells: int
    moves: list[str] | None  # from the pin that it replaced
    typed: list[Verification]
    keeps_inputs: bool  # those of the pin that it replaced, for lack of a warehouse


def pin(
    workspace: Workspace,
    stock_key: str,
    year: int,
    milestone: str | None = None,
    replace: bool = False,
    is_own_fit: bool = False,
    worker_count: int = 1,
) -> Pinned:
    """Of the edition as its files define it, and never of a stored run, which might be a trial."""
    kept = _from_its_pin(workspace, stock_key, year, milestone)
    subject, inputs = kept or _from_the_warehouse(workspace, stock_key, year, milestone, is_own_fit)
    folder = PinFolder.of(workspace.catalogue.own_stocks, stock_key, year, subject.edition.milestone)
    typed = [*map(typed_figures, folder.typed_folders())]
    tables = _fitted_both_ways(subject, inputs, folder, Workers(worker_count))
    explained: Explained = {}
    with suppress(Refusal):
        explained = read_record(folder).get("errata", {})
    compared = [typed_verification(folder.title, one, tables, explained) for one in typed]
    of_typed = {"typed": typed_digests(typed), "errata": explained_by(compared, explained)}
    new = Pin(record_of(subject, inputs) | of_typed, inputs, figure_rows(tables))
    moves = _moves(folder, subject, new, tables) if any(folder.path.glob("[!.]*")) else None
    if moves is not None and not replace:
        listed = "".join(f"\n- {line}" for line in moves)
        raise Refusal(
            f"{folder.title} is already pinned. {'Pinning it again changes:' if moves else 'Nothing moves.'}{listed}\n"
            "To pin it again, add --replace."
        )
    files, listed_with = new.files(), pin_list(folder)
    with drafting(folder.path.parent, workspace.folder) as drafts:
        for stale in set(table_files(folder.path)) - set(files):
            drafts.remove(f"{folder.name}/{stale}")
        for name, content in files.items():
            drafts.put(f"{folder.name}/{name}", content)
        drafts.put(LIST, listed_with)
    cells = len(recorded_figures(new.figures, folder.path).cells)
    return Pinned(folder.title, folder.path, list(inputs), len(new.figures), cells, moves, compared, bool(kept))


def _from_the_warehouse(
    workspace: Workspace, stock_key: str, year: int, milestone: str | None, is_own_fit: bool
) -> _Inputs:
    subject = EditionInputs.read(workspace, stock_key, year, milestone=milestone)
    subject.stock.edition(year, subject.edition.milestone)  # imported results may have none
    if subject.default_estimates == "imported" and not subject.missing and not is_own_fit:
        raise Refusal(
            f"The report of {stock_key} {year} shows ADMB's results, which assess cannot compute again. To pin its own "
            "fit to the same inputs, add --estimates fitted. To keep ADMB's, archive their run with: assess export"
        )
    if subject.missing:
        raise Refusal(
            f"{stock_key} {year} cannot be pinned: a pin is fitted again from its inputs, and it lacks "
            f"{'; '.join(subject.missing)}. Bring them with:{subject.remedy}"
        )
    return subject, input_rows(subject)


def _from_its_pin(workspace: Workspace, stock_key: str, year: int, milestone: str | None) -> _Inputs | None:
    """Where nothing is loaded for an edition that has a pin. As in `verify`, its inputs come before bundled data."""
    stock = workspace.catalogue.stock(stock_key)
    if not (editions := [one for one in stock.edition_files(year) if milestone in (None, one)]):
        return None
    folder = PinFolder.of(workspace.catalogue.own_stocks, stock_key, year, editions[-1])
    if not any(folder.path.glob("[!.]*")) or loaded_inputs(workspace, stock, year, milestone):
        return None
    edition = stock.edition(year, folder.milestone)
    try:
        old = read_pin(folder)
        changes = [*changed_gathering(old.record, stock, edition), *changed_model(old.record, edition)]
        obstacles = [*old.damage, *(f"{one}, which can change the data that a pin keeps." for one in changes)]
    except Refusal as refusal:
        obstacles = [str(refusal)]
    if not obstacles:
        subject = restored(stock, year, edition, old.inputs, folder.path)
        if not subject.missing:
            return subject, old.inputs
        obstacles = [f"Its pin lacks {'; '.join(subject.missing)}."]
    with suppress(Refusal):
        if not EditionInputs.read(workspace, stock_key, year, milestone=milestone).missing:
            return None  # its data are bundled
    raise Refusal(
        f"Pinning {folder.title} again needs the warehouse, and this folder has none with its data. {obstacles[0]} "
        f"Run this where {workspace.warehouse.name} has them, or undo that change."
    )


def _fitted_both_ways(subject: EditionInputs, inputs: dict[str, Rows], folder: PinFolder, workers: Workers) -> Tables:
    """The figures are those of the warehouse's data, as a report's are. The pin's own must give them too."""
    pinned = restored(subject.stock, subject.year, subject.edition, inputs, folder.path)
    run, again = workers.run([partial(fit_or_failure, inputs_snapshot(one)) for one in (subject, pinned)], "Fits")
    if not isinstance(run, Run):
        raise Refusal(run)
    if not isinstance(again, Run):
        raise Refusal(f"{folder.title} cannot be pinned, as its yearly totals cannot be fitted. {again}")
    tables = tables_of(run)
    checks = own_checks(recorded_figures(figure_rows(tables), folder.path), tables_of(again))
    for check in (one for one in checks if one.outcome == "differs"):
        raise Refusal(
            f"{folder.title} cannot be pinned: a second fit, to the inputs as a pin keeps them, gives other figures "
            f"({check.place}: {check.comparison}). The data may not determine the fit; see the cautions of: "
            f"assess fit {subject.stock.flags(subject.year, subject.edition.milestone)}"
        )
    return tables


def _moves(folder: PinFolder, subject: EditionInputs, new: Pin, tables: Tables) -> list[str]:
    """It also gives `new` the old text of the tables that do not move."""
    try:
        old = read_pin(folder)
        figures = recorded_figures(old.figures, folder.path)
    except Refusal as refusal:
        return [f"The old pin cannot be compared: {refusal}"]
    checks = own_checks(figures, tables)
    moved = {one.cell.table.name for one in checks if one.outcome == "differs" or (one.gap or 0) > _UNMOVED}
    for name in set(old.figures) & set(new.figures) - moved:
        if not old.damage and _outline(old.figures[name]) == _outline(new.figures[name]):
            new.figures[name] = old.figures[name]
    checks += [one for one in added_checks(figures, tables) if one.cell.table.name in old.figures]
    then, now = old.record["typed"], new.record["typed"]
    return [
        *old.damage,
        *changed_data(old.record, old.inputs, new.inputs, "in the warehouse"),
        *changed_settings(old.record, subject.edition),
        *changed_programs(old.record),
        *(f"the typed {name}" for name in then | now if then.get(name) != now.get(name)),
        *["the errata"] * (old.record.get("errata", {}) != new.record["errata"]),
        *(f"{name}: a new table" for name in new.figures if name not in old.figures),
        *Verification(folder.title, figures, checks, []).differences(),
    ]


def _outline(rows: Rows) -> list[object]:
    return [rows[0], *([*map(bool, row)] for row in rows)]
