"""A stored or exported run with all that was kept of it, and the ways to name one."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.reporting.run_folder import read_manifest
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.archives import is_sealed, is_unzipped, unpack
from assess.warehouse.runs import named_trials, read_pack, read_run, run_log
from assess.workflow.runs.archive_checks import checked_archive
from assess.workflow.runs.snapshot import Snapshot, restored_run, snapshot_from_history
from assess.workflow.workspace import Workspace
from assess.writes.recovery import repair

ASSESSMENTS = ("fitted", "imported", "published")
_SHORTEST_ID = 4


@dataclass(frozen=True)
class Record:
    run: Run
    inputs: Snapshot | None
    report: Snapshot | None  # the words of its last report, its tables' names and its documents' hashes
    folder: Path | None = None  # if it was named by one
    archive: str | None = None
    is_unchecked: bool = False  # its archive has no checksum of its index

    def needed_inputs(self) -> Snapshot:
        if not self.inputs:
            raise Refusal(
                f"Run {self.run.run_id} was stored without its inputs, by an earlier assess. Repeat its command, with "
                "--as-of if its data have changed since, and compare the tables."
            )
        return self.inputs


def find_record(workspace: Workspace, name: str) -> Record:
    """`name` is a run's id or its beginning, a trial's name, a folder that a run was written to, or an archive."""
    path = next((one for one in (Path(name), workspace.folder / name) if name and one.exists()), None)
    is_a_runs_path = path and (path.is_file() or read_manifest(path))
    if not is_a_runs_path and (trial := _trial_named(workspace, name)):
        return stored_record(workspace, trial)
    if path and path.is_file() and path.name != "manifest.json":
        packed = SourceFile.read(path).content
        content = checked_archive(unpack(packed, name), name)
        return Record(restored_run(content), content["inputs"], content["report"], None, name, not is_sealed(packed))
    if folder := path and (path if path.is_dir() else path.parent):
        repair(folder)
        if not (manifest := read_manifest(folder)):
            raise Refusal(f"{name} has no manifest.json of a run. Give a run's id; `assess runs` lists them.")
        if parts := manifest.get("runs"):
            raise Refusal(f"{name} has several runs. Give one of: {', '.join(one['run_id'] for one in parts)}.")
        name = manifest["run_id"]
    with workspace.reading() as connection:
        found = run_log(connection).filter(pl.col("run_id").str.starts_with(name))["run_id"].to_list()
    if folder and not found:
        if is_unzipped(folder):
            raise Refusal(f"{folder} is an unzipped archive. Give the zip itself, or zip this folder and give that.")
        raise Refusal(
            f"{folder} holds run {name}, which this warehouse lacks. Give --dir the working folder that made it, "
            "or give its archive, from assess export."
        )
    if not found or len(name) < _SHORTEST_ID:
        with workspace.reading() as connection:
            names = [one["name"] for one in named_trials(connection)]
        guess = "".join(f" Did you mean {close}?" for close in get_close_matches(name, names, n=1))
        raise Refusal(f"There is no run or file '{name}'.{guess} List the runs with: assess runs")
    if len(found) > 1:
        raise Refusal(f"'{name}' begins several runs' ids. Give one of: {', '.join(found)}.")
    return replace(stored_record(workspace, found[0]), folder=folder)


def _trial_named(workspace: Workspace, name: str) -> str | None:
    with workspace.reading() as connection:
        found = [one for one in named_trials(connection) if one["name"].casefold() == name.casefold()]
    if len(found) > 1:
        ids = "; ".join("{run_id} for {stock} {year}, {milestone}".format(**one) for one in found)
        raise Refusal(f"Several editions have a trial {name}. Give its run's id: {ids}.")
    return found[0]["run_id"] if found else None


@contextmanager
def blaming_archives(*records: Record) -> Iterator[None]:
    """What an archive holds may be of any shape, and only using it shows that."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, pl.exceptions.PolarsError) as error:
        if not (names := [record.archive for record in records if record.archive]):
            raise
        cause = f"{type(error).__name__}: {str(error).splitlines()[0][:200] if str(error) else ''}"
        raise Refusal(f"{' or '.join(names)} does not hold a whole run ({cause}). Export it again.") from error


def stored_record(workspace: Workspace, run_id: str) -> Record:
    with workspace.reading() as connection:
        run = read_run(connection, run_id)
        inputs, report = (read_pack(connection, run_id, kind) for kind in ("inputs", "report"))
    return Record(run, inputs or snapshot_from_history(workspace, run), report)


def list_runs(workspace: Workspace, stock: str | None = None, year: int | None = None) -> pl.DataFrame:
    """Without the trials, so that none is ever picked for an edition's run."""
    wanted = {name: value for name, value in {"stock": stock, "year": year}.items() if value is not None}
    with workspace.reading() as connection:
        return run_log(connection).filter(~pl.col("is_trial"), **wanted).drop("is_trial")
