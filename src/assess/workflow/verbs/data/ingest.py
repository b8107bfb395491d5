"""The verb `ingest`. All files are read and checked first, and then stored together or not at all."""

import shlex
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from assess.errors import Refusal
from assess.readers.admb.inputs import is_admb_input
from assess.readers.admb.outputs import SUFFIXES, is_admb_output
from assess.readers.tables.kinds import KINDS
from assess.readers.tables.options import ReadOptions
from assess.source_file import SourceFile
from assess.warehouse.database import Connection
from assess.warehouse.effects import Effect, effects_of
from assess.warehouse.history import superseding_loads
from assess.warehouse.loads import Load, repeated_load, store_load
from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.comparison.load_consequences import consequences
from assess.workflow.inputs.datasets import hidden_by_editions
from assess.workflow.inputs.landings_gained import Gain, landings_gained
from assess.workflow.loading.planned_load import PlannedLoad
from assess.workflow.loading.species_notes import species_notes
from assess.workflow.loading.tables import Destination, plan_table_loads
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting, write_file

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_SLOW_BYTES = 5_000_000


@dataclass(frozen=True)
class Request:
    stock: str | None = None
    year: int | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    encoding: str | None = None
    is_partial: bool = False
    is_dry_run: bool = False
    progress: Callable[[str], None] = lambda step: None
    milestone: str | None = None
    layout: Path | None = None
    paths: Sequence[Path] = ()  # as the user named them


@dataclass(frozen=True)
class Stored:
    plan: PlannedLoad
    load_id: int
    is_repeat: bool
    effects: list[Effect]
    superseded_by: list[int]  # of a repeat
    change_id: int | None = None


@dataclass(frozen=True)
class Ingested:
    loads: list[Stored]
    notes: list[str]
    is_dry_run: bool
    gains: list[Gain] | None = None  # None unless it has landings that were loaded for no stock

    def __repr__(self) -> str:
        lines = []
        for one in self.loads:
            load = one.plan.load
            outcome = "already loaded" if one.is_repeat else "not stored" if self.is_dry_run else "stored"
            counts = ", ".join(f"{rows.height:,} {name}" for name, rows in load.datasets.items() if rows.height)
            names = ", ".join(file.name for file in load.files)
            lines.append(f"Load {one.load_id} of {names}, {outcome}" + f"; rows: {counts}" * bool(counts))
        return "\n".join([*lines, *(note for one in self.loads for note in one.plan.notes), *self.notes])


def ingest(workspace: Workspace, paths: Sequence[Path], request: Request) -> Ingested:
    files, passed_over = [], []
    for path in paths:
        chosen, others = files_in(path, request) if path.is_dir() else ([SourceFile.read(path, request.encoding)], [])
        files += chosen
        passed_over += others
    files = list({file.sha256: file for file in files}.values())
    ingested = ingest_files(workspace, files, replace(request, paths=paths))
    left = [f"Passed over, as they are not inputs: {', '.join(passed_over)}"] if passed_over else []
    if {".rep", ".std"} <= {Path(name).suffix.lower() for name in passed_over}:
        left.append("To report ADMB's own results, ingest the .rep and the .std by name.")
    return replace(ingested, notes=left + ingested.notes)


def files_in(folder: Path, request: Request) -> tuple[list[SourceFile], list[str]]:
    """A folder's ADMB inputs, or else its ADMB results, or else its tables; and the names of its other files."""
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$")))
    names = [entry for entry in entries if entry.is_file()]
    candidates = [entry for entry in names if entry.suffix.lower() in (*_TABLE_SUFFIXES, ".dat", ".ctl", *SUFFIXES)]
    files = [SourceFile.read(entry, request.encoding) for entry in candidates]
    files = [file for file in files if is_admb_input(file)] or list(filter(is_admb_output, files)) or files
    if not files:
        subfolders = ", ".join(str(entry) for entry in entries if entry.is_dir())
        hint = f"Subfolders are not searched; name one of: {subfolders}" if subfolders else "Check the path."
        raise Refusal(f"{folder} holds no table and no ADMB file. {hint}")
    return files, [entry.name for entry in names if entry.name not in {file.name for file in files}]


def ingest_files(workspace: Workspace, files: Sequence[SourceFile], request: Request) -> Ingested:
    return store_plans(workspace, *_plan(workspace, files, request), request)


def store_plans(workspace: Workspace, plans: Sequence[PlannedLoad], notes: list[str], request: Request) -> Ingested:
    stored: list[Stored] = []
    with ExitStack() as stack:
        for plan in (plan for plan in plans if not request.is_dry_run):
            if plan.new_edition:
                folder = workspace.catalogue.own_stocks / str(plan.load.stock)
                drafts = stack.enter_context(drafting(folder, workspace.folder))
                for path, text in (*plan.other_files.items(), plan.new_edition):
                    drafts.put(path.relative_to(folder).as_posix(), text.encode())
        connection = stack.enter_context(workspace.rehearsing() if request.is_dry_run else workspace.writing())
        for plan in plans:
            if len(plan.load.files[0].content) > _SLOW_BYTES:
                request.progress(f"Storing {sum(rows.height for rows in plan.load.datasets.values()):,} rows...")
            stored.append(_store(connection, plan, stored))
            if (key := plan.load.stock) and (change_id := stored[-1].change_id) and not plan.new_edition:
                notes += consequences(connection, workspace.catalogue.stock(key), plan.load, change_id)
        notes += [note for plan in plans for note in hidden_by_editions(connection, plan.load)]
        notes += species_notes(connection, {one.load_id for one in stored if not one.plan.load.stock})
        new = {one.load_id: one.plan.load for one in stored if not one.is_repeat}
        general = {load_id for load_id, load in new.items() if "landings" in load.datasets and not load.stock}
        gains = landings_gained(connection, workspace.catalogue, general) if general else None
    return Ingested(stored, notes, request.is_dry_run, gains)


def _plan(workspace: Workspace, files: Sequence[SourceFile], request: Request) -> tuple[list[PlannedLoad], list[str]]:
    catalogue, plans, notes = workspace.catalogue, [], []
    is_described = request.options != ReadOptions()
    if is_described and request.layout:
        raise Refusal("--layout describes an ADMB file, and the other options a table. Load each on its own.")
    model_files = [file for file in files if not is_described and is_admb_input(file)]
    if request.layout and not model_files:
        model_files = list(files)
    result_files = [file for file in files if not is_described and is_admb_output(file) and file not in model_files]
    if request.milestone and request.year is None:
        raise Refusal("--milestone names one of a year's two editions, and needs --stock and --year.")
    if model_files:
        _check_known(catalogue, model_files, request)
        plans.append(plan_model_inputs(catalogue, model_files, request))
    if result_files:
        from assess.workflow.loading.model_results import plan_import

        plans.append(plan_import(catalogue, result_files, request.stock, request.year, request.milestone))
    table_files = [file for file in files if not any(file is other for other in model_files + result_files)]
    if table_files and request.year is not None and not request.stock:
        raise Refusal("--year names a stock's edition, and needs --stock. For the year of the data, use --set year=Y.")
    destination = (
        Destination.of(catalogue.stock(request.stock), request.year, request.milestone)
        if request.stock and table_files
        else None
    )
    for file in table_files:
        if len(file.content) > _SLOW_BYTES:
            request.progress(f"Reading and checking {file.name} ({len(file.content) / 1e6:,.0f} MB)...")
        of_file, left_out = plan_table_loads(
            file, request.options, destination or _known_owner(catalogue, file), request.is_partial, workspace.aliases
        )
        plans += of_file
        notes += left_out
    return plans, notes


def _check_known(catalogue: Catalogue, files: Sequence[SourceFile], request: Request) -> None:
    if request.stock and request.year and request.stock not in catalogue.keys:
        given = {"--milestone": request.milestone, "--layout": request.layout}
        paths = request.paths or [Path(file.name) for file in files]
        flags = [*(("--from", path) for path in paths), *((flag, value) for flag, value in given.items() if value)]
        name = ["--name", request.stock.replace("_", " ").capitalize()]
        words = ["--stock", request.stock, "--year", request.year, *name, *(word for pair in flags for word in pair)]
        try:
            catalogue.stock(request.stock)
        except Refusal as refusal:
            raise Refusal(f"{refusal} To start it from these files: assess new {shlex.join(map(str, words))}") from None


def plan_model_inputs(
    catalogue: Catalogue, files: Sequence[SourceFile], request: Request, identity: str | None = None
) -> PlannedLoad:
    """`identity` is the definition of a stock that they start."""
    from assess.workflow.inputs.observations import missing_inputs, observations_for
    from assess.workflow.loading.admb_inputs import Target, plan_admb_load
    from assess.workflow.loading.admb_layouts import read_layout

    target = Target(request.stock, request.year, request.milestone, identity)
    plan = plan_admb_load(catalogue, files, target, read_layout(request.layout) if request.layout else None)
    edition, year, datasets = plan.whole_inputs_of, plan.load.edition, plan.load.datasets
    assert edition and year
    try:
        if missing := missing_inputs(datasets, edition):
            remedy = "Load them from tables." if plan.may_be_incomplete else "Complete the .dat file."
            raise Refusal(f"The files hold no {' or '.join(missing)}, which the model needs. {remedy}")
        observations_for(edition, year, datasets)
    except Refusal as refusal:
        if not plan.may_be_incomplete:
            raise
        return replace(plan, notes=[*plan.notes, f"It cannot be fitted yet. {refusal}"])
    return plan


def _known_owner(catalogue: Catalogue, file: SourceFile) -> Destination | None:
    stocks = map(catalogue.bundled_stock, Catalogue(BUNDLED_STOCKS).keys)
    owner = next((stock.key for stock in stocks if stock.knows_table(file.sha256)), None)
    return Destination.of(catalogue.stock(owner), None, None) if owner else None


def _store(connection: Connection, plan: PlannedLoad, earlier: list[Stored]) -> Stored:
    if repeated := repeated_load(connection, plan.load):
        return Stored(plan, repeated, True, [], superseding_loads(connection, repeated))
    load_id, change_id = store_load(connection, plan.load)
    effects = effects_of(connection, change_id)
    for other in earlier:
        theirs, ours = other.plan.load, plan.load
        are_alike = theirs.files == ours.files and _columns(theirs) == _columns(ours)
        if are_alike and any(other.load_id in effect.supersedes for effect in effects):
            raise Refusal(
                f"{ours.files[0].name}: the sheets '{theirs.sheet}' and '{ours.sheet}' cover the same periods, so one "
                "would replace the other. Join them in one table, with a column that tells them apart; or load each "
                "with --sheet, and --set its port, zone, fleet or month."
            )
    return Stored(plan, load_id, False, effects, [], change_id)


def _columns(load: Load) -> dict[str, set[str]]:
    return {name: set(rows.columns) for name, rows in load.datasets.items()}


def write_template(kind: str, path: Path) -> Path:
    target = path / f"{kind}.csv" if path.is_dir() or not path.suffix else path
    if target.suffix.lower() != ".csv":
        raise Refusal(f"A template is a CSV file, so {target} must end in .csv.")
    if target.exists():
        raise Refusal(f"{target} already exists. Name another file.")
    write_file(target, f"{KINDS[kind].template}\n".encode())
    return target
