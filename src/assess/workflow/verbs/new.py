"""The verb `new`: the files that start a stock or its next edition. It changes no settings that a user wrote."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import reduce
from pathlib import Path

import tomlkit

from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES, comes_before
from assess.readers.admb.inputs import is_admb_input, read_admb_inputs
from assess.reporting.analyst.checklist import OPEN_STATES, recommendation_history, standing
from assess.source_file import SourceFile
from assess.workflow.catalogue.edition_writer import toml_text
from assess.workflow.catalogue.examples import example, identity
from assess.workflow.catalogue.stock import DEFINITION, Stock
from assess.workflow.catalogue.texts import checklists
from assess.workflow.catalogue.toml_layers import Layer, Table, flatten, merge
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.missing_data import MissingData, missing_data
from assess.workflow.inputs.public_inputs import commands_for_carried_inputs
from assess.workflow.inputs.row_defaults import RowDefault, row_defaults
from assess.workflow.loading.planned_load import PlannedLoad
from assess.workflow.verbs.data.ingest import Ingested, Request, files_in, plan_model_inputs, store_plans
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting

# These are true of one edition only.
_NOT_CARRIED = (
    "decision",
    "accepted_cautions",
    "catch_options",
    "data.pinned",
    "data.carried_from",
    "data.landings_are_catches",
    "data.earlier_lengths_from",
    "data.accept_part_years",
    "data.standardised_cpue.run",
    "advice.status_quo_spr",
    "advice.fixed_mortalities.Fsq",
    "advice.carry_over.previous_quota_t",
    "report.date",
    "report.remarks",
    "report.risk_reason",
    "report.original",
    "report.without_cap",
    "report.other_catch",
    "report.last_landings_assumed",
)
# These are carried, but were estimated or chosen for the edition before.
_TO_REVIEW = (
    "data.omit",
    *(f"data.{name}_{change}" for name in ("cv", "sample_size") for change in ("override", "multiplier")),
    "advice.fixed_mortalities",
    "advice.discard_rate",
    "model.conventions",
    "yields.recruits_millions",
    "report.title",
)


@dataclass(frozen=True)
class Started:
    flags: str
    created: list[Path]
    notes: list[str]
    data: MissingData
    defaults: list[RowDefault]  # of an edition that carries on from another
    fetches: list[str]  # the commands that bring public data which it would carry
    loaded: Ingested | None = None

    def __repr__(self) -> str:
        lines = [f"Edition {self.flags}", *(f"Wrote {path}" for path in self.created), *self.notes]
        return "\n".join(lines + [repr(self.loaded)] * bool(self.loaded))


def new(
    workspace: Workspace,
    key: str,
    year: int,
    milestone: str | None = None,
    name: str | None = None,
    model: str | None = None,
    sources: Sequence[Path] = (),
    layout: Path | None = None,
) -> Started:
    if layout and not sources:
        raise Refusal("--layout describes the file that --from names. Add --from FILE.dat.")
    if model and sources:
        raise Refusal("--from takes the model from its files. Leave --model out.")
    if sources:
        return start_from(workspace, sources, Request(key, year, milestone=milestone, layout=layout), name)
    return start(workspace, key, year, milestone, name, model)


def start(
    workspace: Workspace, key: str, year: int, milestone: str | None, name: str | None, model: str | None
) -> Started:
    folder, notes = workspace.catalogue.own_stocks / key, list[str]()
    files: dict[str, str] = {}
    is_known = key in workspace.catalogue.keys
    if not is_known:
        _check_key(key, workspace.catalogue.keys, name)
    elif name:
        raise Refusal(f"{key} exists, and --name is for a new stock. Leave it out, or choose another --stock.")
    stock = workspace.catalogue.stock(key) if is_known else Stock(key, [])
    existing = stock.edition_files(year)
    if existing and milestone in (None, *existing):
        notes.append(f"{key} {year} exists, and is left as it is.")
    else:
        milestone = milestone or FIRST.name
        file = f"editions/{year}{f'-{milestone}' * bool(existing)}.toml"
        earlier = [one for one in stock.editions if comes_before(one, (year, milestone))]
        has_model = bool(earlier) or any("model" in layer.values for layer in stock.definition_layers())
        if model and has_model:
            raise Refusal(
                f"{key} has a model, and --model is for a stock without one. Change it in the edition's file."
            )
        files[file] = (
            _next_edition(workspace, stock, year, milestone, earlier[-1], notes)
            if earlier
            else example("edition", milestone=milestone)
        )
        if not has_model:
            target = file if is_known else DEFINITION
            opening = "" if is_known else identity(key, name)
            files[target] = files.get(target, opening) + "\n" + example(model or "age")
            notes.append(f"{folder / target} has an example's values. Replace them with this stock's.")
        files |= _checklist(stock, year)
        _check_valid(stock, files, file, milestone, folder)
    created = []
    if files:
        with drafting(folder, workspace.folder) as drafts:
            created = [drafts.put(one, text.encode()) for one, text in files.items() if not (folder / one).exists()]
    stock = workspace.catalogue.stock(key)
    missing = missing_data(workspace, stock, year, milestone)
    return Started(stock.flags(year, milestone), created, notes, missing, *_carrying(workspace, stock, year, milestone))


def start_from(workspace: Workspace, paths: Sequence[Path], request: Request, name: str | None) -> Started:
    """From another program's files, which are loaded too: all of it, or nothing."""
    catalogue, key, year = workspace.catalogue, request.stock, request.year
    assert key and year
    is_known = key in catalogue.keys
    if not is_known:
        _check_key(key, catalogue.keys, name)
    elif name and name != catalogue.stock(key).ownership().stock.name:
        raise Refusal(f"{key} exists, and --name is for a new stock. Leave it out, or choose another --stock.")
    plan, notes = _plan_from(workspace, paths, request, None if is_known else identity(key, name))
    folder = catalogue.own_stocks / key
    if plan.new_edition:
        lists = _checklist(catalogue.stock(key) if is_known else Stock(key, []), year)
        plan = replace(plan, other_files=plan.other_files | {folder / one: text for one, text in lists.items()})
    else:
        notes.append(f"{key} {year} exists, and keeps its settings.")
    loaded = store_plans(workspace, [plan], notes, request)
    stock, milestone = catalogue.stock(key), plan.load.milestone
    missing = missing_data(workspace, stock, year, milestone)
    return Started(stock.flags(year, milestone), list(plan.other_files), [], missing, [], [], loaded)


def _plan_from(
    workspace: Workspace, paths: Sequence[Path], request: Request, definition: str | None
) -> tuple[PlannedLoad, list[str]]:
    """Which program the files are of is told by their content."""
    files, others = list[SourceFile](), list[str]()
    for path in paths:
        chosen, left = files_in(path, request) if path.is_dir() else ([SourceFile.read(path, request.encoding)], [])
        files, others = files + chosen, others + left
    files = list({file.sha256: file for file in files}.values())
    if request.layout or all(map(is_admb_input, files)):
        files += _controls_beside(paths, files, request)
        notes = [f"Passed over, as they are not inputs: {', '.join(others)}"] * bool(others)
        return plan_model_inputs(workspace.catalogue, files, request, definition), notes
    stranger = next(file for file in files if not is_admb_input(file))
    raise Refusal(
        f"{stranger.name} is not a model's input. --from takes an ADMB .dat with its .ctl, or their folder. "
        "For tables or results, leave --from out, and then load them with assess ingest."
    )


def _controls_beside(paths: Sequence[Path], files: Sequence[SourceFile], request: Request) -> list[SourceFile]:
    """The .ctl of the same name as a lone data file that needs one."""
    from assess.workflow.loading.admb_layouts import read_layout

    beside = [paths[0].with_suffix(suffix) for suffix in (".ctl", ".CTL")] if paths[0].is_file() else []
    found = [path for path in beside if len(files) == 1 and path.is_file() and not path.samefile(paths[0])][:1]
    if not found:
        return []
    layout = read_layout(request.layout).layout if request.layout else None
    is_needed = layout.has_control_file if layout else not read_admb_inputs(files).controls
    return [SourceFile.read(found[0], request.encoding)] * is_needed


def _carrying(
    workspace: Workspace, stock: Stock, year: int, milestone: str | None
) -> tuple[list[RowDefault], list[str]]:
    try:
        subject = EditionInputs.read(workspace, stock.key, year, milestone=milestone)
    except Refusal:
        return [], []  # it is listed among what a fit needs
    if not subject.edition.data.carried_from:
        return [], []
    with workspace.reading() as connection:
        fetches = commands_for_carried_inputs(connection, subject)
    return row_defaults(subject.edition, subject.data.datasets), fetches


def _check_key(key: str, known: list[str], name: str | None) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,59}", key):
        raise Refusal(f"'{key}' cannot name a stock. Use lower-case letters without accents, digits and underscores.")
    if name and not name.isprintable():
        raise Refusal("--name has a character that cannot be read. Type it again, or write it in stock.toml.")
    if not name and (close := get_close_matches(key, known, n=1, cutoff=0.85)):
        raise Refusal(f"There is no stock '{key}'. Did you mean {close[0]}? To start a new one, add its --name.")


def _check_valid(stock: Stock, files: dict[str, str], edition_file: str, milestone: str, folder: Path) -> None:
    names = [name for name in (DEFINITION, edition_file) if name in files]
    stock.edition_from(
        milestone, [Layer(f"{folder / name} (not written)", tomlkit.parse(files[name]).unwrap()) for name in names]
    )


def _next_edition(
    workspace: Workspace, stock: Stock, year: int, milestone: str, previous: tuple[int, str], notes: list[str]
) -> str:
    before = EditionInputs.read(workspace, stock.key, previous[0], milestone=previous[1])
    layers = [Layer.read(path).values for path in stock.edition_files(previous[0])[previous[1]]]
    settings: Table = tomlkit.parse(tomlkit.dumps(reduce(merge, layers))).unwrap()  # a copy, as it is changed here
    scenarios = before.edition.scenarios
    dated = [
        f"scenarios.{name}"
        for name, one in scenarios.items()
        if one and (one.landings or one.index_cv or one.omit or one.omit_lengths)
    ]
    # An edition that never had those lengths cannot hand them on.
    kept = ["data.earlier_lengths_from"] * before.data.datasets["length_compositions"].is_empty()
    dropped = [path for path in (*_NOT_CARRIED, *dated) if path not in kept and _remove(settings, path.split("."))]
    review = [path for path in _TO_REVIEW if any(key.startswith(path) for key, _ in flatten(settings))]
    data = {"carried_from": {"year": previous[0], "milestone": previous[1]}}
    if (landings := before.data.datasets["landings"]).height:
        # Or official landings would lengthen the series backwards.
        data["first_year"] = min(landings["year"])
    is_assumed = MILESTONES[milestone].refishes or (before.edition.report.last_landings_assumed and year > previous[0])
    settings = merge(settings, {"milestone": milestone, "data": data, "report": {"last_landings_assumed": is_assumed}})
    following = [one for one in row_defaults(before.edition, before.data.datasets) if one.can_follow]
    for one in following:
        settings = merge(settings, one.as_last())
    examples = example("age")
    if warnings := [remark for remark in before.edition.report.remarks if f'["{remark}"]' in examples]:
        settings["report"]["remarks"] = warnings  # the example's values are carried, so its warning is too
    remarks = [
        *[f"Not carried over from {previous[0]}: {', '.join(dropped)}."] * bool(dropped),
        *[f"Carried over, and to be reviewed: {', '.join(review)}."] * bool(review),
        *[f"Set as in each series' last year: {', '.join(one.key for one in following)}."] * bool(following),
        *["The last landings are marked as assumed. If they are final, set report.last_landings_assumed = false."]
        * is_assumed,
    ]
    notes += remarks
    return toml_text(
        settings,
        [f"The {milestone} advice for {year}, started from the {previous[1]} one for {previous[0]}.", *remarks],
    )


def _remove(table: Table, path: list[str]) -> bool:
    """Whether it held anything that differs from the default."""
    if len(path) == 1:
        return bool(table.pop(path[0], None)) and path[0] not in ("carried_from", "pinned", "last_landings_assumed")
    return isinstance(inner := table.get(path[0]), dict) and _remove(inner, path[1:])


def _checklist(stock: Stock, year: int) -> dict[str, str]:
    """The open recommendations, commented out: only what is reviewed should count as this year's."""
    written = checklists(stock, year)
    if year in written:
        return {}
    entries = [
        f"{one['text']}\n[[recommendations]]\n{tomlkit.dumps({'id': one['id'], 'state': one['state'], 'evidence': ''})}"
        for one in standing(recommendation_history(written), year).to_dicts()
        if one["state"] in OPEN_STATES
    ]
    listed = "".join("\n" + re.sub(r"(?m)^(?=.)", "# ", entry) for entry in entries)
    return {f"checklists/{year}.toml": example("checklist") + listed}
