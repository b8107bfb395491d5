"""The verbs `fit` and `report`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from assess.errors import Refusal
from assess.reporting.run_folder import Written
from assess.warehouse.runs import latest_simulation
from assess.workflow.catalogue.texts import read_narrative
from assess.workflow.comparison.cited_runs import cited_runs
from assess.workflow.comparison.previous_advice import bridge_from_previous
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.fishery.description import fishery_tables
from assess.workflow.inputs.fishery.unfitted_lengths import unfitted_lengths
from assess.workflow.runs.diagnose import diagnosed_run
from assess.workflow.runs.find import Record
from assess.workflow.runs.folders import check_out, default_folder, folder_for_earlier_advice
from assess.workflow.runs.make import change_needing_a_fit, imported_run, published_run
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.snapshot import inputs_snapshot
from assess.workflow.runs.write import Result, check_ready, write_results
from assess.workflow.workspace import Workspace

__all__ = ["Written", "fit", "report"]


def fit(workspace: Workspace, subject: EditionInputs, options: RunOptions, out: Path | None = None) -> Written:
    check_out(workspace, [subject], out)
    check_ready(workspace, ())
    for note in unfitted_lengths(workspace, subject):
        options.progress(note)
    result = Result(diagnosed_run(workspace, subject, options), inputs_snapshot(subject))
    return _write(workspace, [subject], [result], (), out, options)


def report(
    workspace: Workspace,
    subject: EditionInputs | Sequence[EditionInputs],
    options: RunOptions,
    out: Path | None = None,
    estimates: str | None = None,
    formats: Sequence[str] = ("pdf",),
) -> Written:
    """Several subjects make one document."""
    subjects = [subject] if isinstance(subject, EditionInputs) else subject
    check_out(workspace, subjects, out)
    narratives = [read_narrative(one.stock, one.year, one.edition, options.progress) for one in subjects]
    options.workers.warm_up("assess.reporting.figures.catalogue")
    check_ready(workspace, formats)
    results = []
    for one, narrative in zip(subjects, narratives, strict=True):
        for note in unfitted_lengths(workspace, one):
            options.progress(note)
        record = _record(workspace, one, options, estimates)
        with workspace.reading() as connection:
            simulation = latest_simulation(connection, one.stock.key, one.year)
        bridge, start = bridge_from_previous(workspace, one.stock, record, options) if options.bridge else ({}, None)
        words = replace(
            narrative, simulation=simulation, bridge=bridge, fishery=fishery_tables(workspace, one, record.run)
        )
        words = replace(words, earlier_runs=cited_runs(workspace, one, narrative.earlier_named))
        results.append(Result(record.run, record.needed_inputs(), words, bridge_start=start))
    return _write(workspace, subjects, results, formats, out, options)


def _record(workspace: Workspace, subject: EditionInputs, options: RunOptions, estimates: str | None) -> Record:
    change = change_needing_a_fit(subject)
    if change and estimates not in (None, "fitted"):
        raise Refusal(f"A change in {change} needs a fit, and cannot use {estimates} estimates. Leave out --estimates.")
    estimates = estimates or ("fitted" if options.mcmc or change else subject.default_estimates or "fitted")
    if estimates == "fitted":
        run = diagnosed_run(workspace, subject, options)
    elif options.mcmc:
        raise Refusal(f"--mcmc needs a fit, and cannot use {estimates} estimates. Leave out one of the two flags.")
    else:
        run = imported_run(subject) if estimates == "imported" else published_run(subject)
    return Record(run, inputs_snapshot(subject), None)


def _write(
    workspace: Workspace,
    subjects: Sequence[EditionInputs],
    results: Sequence[Result],
    formats: Sequence[str],
    out: Path | None,
    options: RunOptions,
) -> Written:
    return write_results(
        workspace,
        results,
        formats,
        out or default_folder(workspace, subjects),
        options.workers,
        options.progress,
        move_to=lambda: None if out else folder_for_earlier_advice(workspace, subjects),
    )
