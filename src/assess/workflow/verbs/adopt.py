"""The verb `adopt`: a trial's changes, written into its edition."""

import json
from dataclasses import dataclass
from pathlib import Path

from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.runs import store_pack
from assess.workflow.catalogue.changes import as_layer, as_table, describe_changes
from assess.workflow.catalogue.edition import settings_of
from assess.workflow.catalogue.edition_writer import rewritten
from assess.workflow.catalogue.toml_layers import Table, read_typed_file
from assess.workflow.comparison.differences import setting_changes
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.trials import trial_of
from assess.workflow.runs.find import Record, find_record
from assess.workflow.runs.make import trial_record
from assess.workflow.runs.snapshot import inputs_snapshot
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting


@dataclass(frozen=True)
class Adopted:
    run: Run  # the trial
    path: Path
    changes: str
    next_command: str


def adopt(workspace: Workspace, name: str) -> Adopted:
    """`name` is a trial's, or whatever else names its run."""
    record = find_record(workspace, name)
    run, manifest = record.run, record.run.manifest
    if not run.trial:
        raise Refusal(f"Run {run.run_id} is no trial, so it has no changes to adopt. `assess runs` lists the trials.")
    if record.archive:
        raise Refusal(f"{name} is an archive. Make its trial in this folder, with --set, and adopt that.")
    stock, year, milestone = workspace.catalogue.stock(manifest["stock"]), manifest["year"], manifest["milestone"]
    trial, flags = (
        trial_of(stock, year, milestone, run.trial["name"], run.trial["changes"]),
        stock.flags(year, milestone),
    )
    with workspace.reading() as connection:
        subject = EditionInputs.of(connection, stock, year, milestone, trial)
    if as_table(subject.edition) == as_table(stock.edition(year, milestone)):
        raise Refusal(f"{stock.key} {year} already has the settings of {trial.name}. There is nothing to adopt.")
    if moved := _moved(record, subject):
        raise Refusal(
            f"{stock.key} {year} has changed since trial {trial.name} was run, in {moved}, so adopting it may give "
            f"other results. Run it again, and then adopt it: assess fit {flags} --name {trial.name}"
        )

    layers, last = stock.edition_layers(year, milestone), stock.edition_files(year)[milestone][-1]
    path = stock.folders[-1] / "editions" / last.name
    if path == last:
        text, below = read_typed_file(path), layers[:-1]
    else:
        text, below = f'# Laid over the {year} edition that this stock comes with.\nmilestone = "{milestone}"\n', layers
    wanted = settings_of([*layers, as_layer(trial.changes)])
    changes = describe_changes(trial.changes)
    if not (edited := rewritten(text, below, wanted, f"Adopted from trial {trial.name}, run {run.run_id}.")):
        raise Refusal(f"{path} is laid out in a way that assess cannot edit. Write these in it yourself: {changes}")
    # A link is followed, so that whoever shares the file gets the change.
    with drafting(path.resolve().parent, workspace.folder) as drafts:
        drafts.put(path.resolve().name, edited.encode())
        with workspace.writing() as connection:
            store_pack(connection, run.run_id, "adopted", {"file": path.name})
    refits = manifest["estimates"] == "fitted" and subject.default_estimates == "imported"
    return Adopted(run, path, changes, f"assess report {flags}" + " --estimates fitted" * refits)


def _deciding(edition: Table) -> Table:
    """The report's words may change."""
    return edition | {"report": {"last_landings_assumed": edition["report"]["last_landings_assumed"]}}


def _moved(record: Record, subject: EditionInputs) -> str | None:
    run, now = record.run, trial_record(subject)
    assert run.trial
    then, since = record.needed_inputs()["edition"], json.loads(json.dumps(inputs_snapshot(subject)["edition"]))
    keys = [".".join(path) for path, _, _ in setting_changes(_deciding(then), _deciding(since))]
    keys += [key for key, value in run.trial["before"].items() if now["before"][key] != value]
    return ", ".join(keys[:3]) or ("its data" if now["data_sha256"] != run.trial["data_sha256"] else None)
