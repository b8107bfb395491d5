"""The verb `reproduce`: a run computed again from what was kept with it, and set beside the stored one."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from assess.reporting.run_folder import Written, draft_run_folder, listed_tables, read_manifest
from assess.run import QUALIFIERS, Run
from assess.workflow.comparison.agreement import Agreement, agreement
from assess.workflow.comparison.bridge import bridge_tables, end_of, restored_end
from assess.workflow.runs.diagnose import POSTERIOR, diagnosed_run
from assess.workflow.runs.find import ASSESSMENTS, Record, blaming_archives, find_record
from assess.workflow.runs.make import imported_run, tables_from_print
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.snapshot import Snapshot, restored_inputs, restored_narrative
from assess.workflow.runs.versions import FITTERS, code_version, versions
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting

_NOT_RESULTS = ("cpue_source",)  # it names the files


@dataclass(frozen=True)
class Reproduction:
    run: Run
    tables: list[Agreement]
    left_out: list[str]  # supplements that were not asked for
    changes: list[str]  # in the programs, since the run
    is_unchecked: bool = False  # its archive has no checksum of its settings and texts
    written: Written | None = None
    same_documents: Mapping[str, bool] | None = None  # by format, of those whose hash was kept
    bridge: list[Agreement] = field(default_factory=list)  # of its last report
    copied: list[str] = field(default_factory=list)  # the parts of it and its report that are taken as they were

    @property
    def agrees(self) -> bool:
        return all(one.outcome != "differs" for one in (*self.tables, *self.bridge))


def reproduce(
    workspace: Workspace, name: str, options: RunOptions, out: Path | None, formats: Sequence[str]
) -> Reproduction:
    """It stores nothing. With `out`, it also writes the run's folder."""
    record = find_record(workspace, name)
    with blaming_archives(record):
        return _reproduced(workspace, record, options, out, formats)


def _reproduced(
    workspace: Workspace, record: Record, options: RunOptions, out: Path | None, formats: Sequence[str]
) -> Reproduction:
    run, inputs = record.run, record.needed_inputs()
    own = run.manifest.get("fit_tables", run.tables)
    results = sorted(set(run.tables) - set(QUALIFIERS))
    wanted = [table for table in results if table in own or options.diagnostics]
    asked = replace(options, refit=True, diagnostics="diagnostics" in wanted, mcmc=f"{POSTERIOR}draws" in wanted)
    options.progress(f"Computing run {run.run_id} again...")
    tables = _recomputed(workspace, run, inputs, asked)
    missing = _missing_files(record)
    compared = [
        _changed_file(record, table, run.tables[table]) or agreement(table, run.tables[table], tables.get(table))
        for table in wanted
        if table not in missing and (table in tables or table not in _NOT_RESULTS)
    ]
    left_out = sorted(set(results) - set(wanted))
    found = Reproduction(run, [*compared, *missing.values()], left_out, _changes(run, inputs), record.is_unchecked)
    shown_bridge = record.report["words"]["bridge"] if record.report else {}
    rebuilt = _bridge_again(record, options)
    bridge = [
        _changed_file(record, name, shown_bridge[name]) or agreement(name, shown_bridge[name], table)
        for name, table in rebuilt.items()
    ]
    tables = {**tables, **rebuilt}
    found = replace(found, bridge=bridge, copied=_copied(record, has_bridge=bool(shown_bridge and not rebuilt)))
    if not out:
        return found
    shown, documents, figures, same = _rendered_again(record, formats, options)
    recomputed = {
        f"recomputed/{one.table}.csv": tables[one.table].write_csv().encode()
        for one in (*found.tables, *found.bridge)
        if one.outcome != "identical" and one.table in tables
    }
    with drafting(out, workspace.folder) as drafts:
        written = draft_run_folder(drafts, shown, documents, recomputed, figures)
    return replace(found, written=written, same_documents=same)


def _bridge_again(record: Record, options: RunOptions) -> dict[str, pl.DataFrame]:
    """An earlier release kept a report's bridge without its start."""
    if not options.bridge or not (start := record.report and record.report.get("bridge_start")):
        return {}
    new = replace(end_of(record), is_current=record.run.manifest["estimates"] == "fitted")
    return bridge_tables(restored_end(start, record.run.manifest["stock"]), new, options)


def _copied(record: Record, has_bridge: bool) -> list[str]:
    run, words = record.run, record.report["words"] if record.report else {}
    is_assessment = run.manifest["estimates"] in ASSESSMENTS
    parts = {
        "ADMB's estimates": run.manifest["estimates"] == "imported",
        "the published estimates": run.manifest["estimates"] == "published",
        "the standardisation of the CPUE": is_assessment and "cpue_source" in run.tables,
        "the earlier assessments": "earlier_assessments" in run.tables,
        "the cautions": "cautions" in run.tables,
        "the account of the data": "data_account" in run.tables,
        "the bridge": has_bridge,
        "the fishery's tables": bool(words.get("fishery")),
        "the strategy evaluation": bool(words.get("simulation")),
    }
    return [name for name, is_there in parts.items() if is_there]


def _missing_files(record: Record) -> dict[str, Agreement]:
    if not record.folder:
        return {}
    expected = {*listed_tables(read_manifest(record.folder)), *record.run.manifest.get("fit_tables", [])}
    paths = {name: record.folder / "tables" / f"{name}.csv" for name in sorted(expected)}
    return {
        name: Agreement(name, "differs", f"{path} is missing") for name, path in paths.items() if not path.is_file()
    }


def _changed_file(record: Record, name: str, stored: pl.DataFrame) -> Agreement | None:
    """Whoever names a run by its folder is asking about the tables there."""
    if not record.folder or not (path := record.folder / "tables" / f"{name}.csv").is_file():
        return None
    stored = stored.cast({pl.Null: pl.String})
    if path.read_bytes() == stored.write_csv().encode():
        return None
    try:
        found = agreement(name, stored, pl.read_csv(path, schema_overrides=stored.schema))
    except pl.exceptions.PolarsError:
        return Agreement(name, "differs", f"{path} can no longer be read as that table")
    return None if found.outcome == "identical" else Agreement(name, "differs", f"{path} was changed. {found.detail}")


def _recomputed(workspace: Workspace, run: Run, inputs: Snapshot, options: RunOptions) -> Mapping[str, pl.DataFrame]:
    match run.manifest["estimates"]:
        case "fitted":
            return diagnosed_run(workspace, restored_inputs(inputs, as_computed=True), options).tables
        case "imported":
            return imported_run(restored_inputs(inputs, as_computed=True)).tables
        case "published":
            return tables_from_print(restored_inputs(inputs, as_computed=True))
        case "standardised":
            from assess.assessment.cpue.settings import CpueSettings
            from assess.assessment.cpue.standardise import standardise

            return standardise(inputs["records"], CpueSettings.model_validate(inputs["settings"]))
        case "eggs":
            from assess.workflow.verbs.indices.eggs import egg_tables

            return egg_tables(inputs, options.progress)
        case "swept_area":
            from assess.workflow.verbs.indices.survey import survey_tables

            return survey_tables(inputs)
    from assess.workflow.verbs.mse import simulated_tables

    with TemporaryDirectory() as folder:  # so that no saved simulation is reused
        return simulated_tables(inputs, Path(folder), options.workers, None, options.progress)


def _changes(run: Run, inputs: Snapshot) -> list[str]:
    then = run.manifest["versions"]
    now = versions(*(set(then) & set(FITTERS)))
    changed = [
        f"{name} was {version}, and is {now[name]}"
        for name, version in then.items()
        if now.get(name, version) != version
    ]
    return changed + ["assess's code has changed"] * (inputs["code"] != code_version())


def _rendered_again(
    record: Record, formats: Sequence[str], options: RunOptions
) -> tuple[Run, dict[str, bytes], dict[str, bytes], dict[str, bool]]:
    """The stored run, its documents with the words that they last had, and whether each is the same as then."""
    run, report = record.run, record.report
    if not report:
        return run, {}, {}, {}

    from assess.workflow.runs.documents import render_runs

    options.progress(f"Rendering run {run.run_id}...")
    shown = Run({}, run.manifest).with_supplement({name: run.tables[name] for name in report["tables"]})
    rendered = render_runs([(shown, restored_narrative(report["words"]))], formats, options.workers)
    same = {
        name: hashlib.sha256(content).hexdigest() == report["sha256"][name]
        for name, content in rendered.documents.items()
        if name in report["sha256"]
    }
    return rendered.run, rendered.documents, rendered.figures, same
