"""The verb `export`: a run as one archive, or as ADMB's inputs."""

import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from assess.errors import Refusal
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.archives import begins_as_archive, is_in_a_folder, pack, unpack
from assess.workflow.catalogue.edition import fitted_to_lengths
from assess.workflow.inputs.weighting import fitted_observations
from assess.workflow.loading.admb_export import admb_files
from assess.workflow.loading.admb_layouts import read_layout
from assess.workflow.runs.find import Record, blaming_archives, find_record
from assess.workflow.runs.snapshot import restored_inputs, run_snapshot
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting, write_file

if TYPE_CHECKING:
    from assess.workflow.comparison.admb_refit import AdmbRefit


@dataclass(frozen=True, repr=False)
class AdmbExport:
    run: Run
    paths: list[Path]
    differences: list[str]  # in these, ADMB is given another model than the run's
    notes: list[str]
    refit: "AdmbRefit | None" = None  # of the files, if they have controls and differ from the run

    def __repr__(self) -> str:
        lines = [f"Run {self.run.run_id}: wrote {', '.join(map(str, self.paths))}", *self.notes]
        lines += self.refit.lines() if self.refit else []
        heading = "The files differ from the run in these, so ADMB's results may too:"
        return "\n".join([*lines, *[heading] * bool(self.differences), *(f"  {one}" for one in self.differences)])


def export_run(workspace: Workspace, name: str, out: Path | None) -> tuple[Path, Record]:
    record = find_record(workspace, name)
    manifest = record.run.manifest
    path = out or workspace.folder / f"{manifest['stock']}_{manifest['year']}_{record.run.run_id}.zip"
    if path.suffix.lower() != ".zip":
        raise Refusal(f"An archive is a zip file, and {path} is not named as one. Give --out a name that ends in .zip.")
    if path.exists() and not _is_archive(path):
        raise Refusal(f"{path} exists, and is no archive of `assess export`. Give --out another name.")
    content = pack({**run_snapshot(record.run), "inputs": record.needed_inputs(), "report": record.report}, seal=True)
    write_file(path, content)
    return path, record


def export_admb(
    workspace: Workspace, name: str, out: Path | None = None, layout: Path | None = None, fit: bool = True
) -> AdmbExport:
    """The data as they were fitted. `out` is a folder, in which no other file is replaced."""
    given, record = read_layout(layout).layout if layout else None, find_record(workspace, name)
    run = record.run
    if run.manifest["estimates"] != "fitted" or run.form != "status":
        raise Refusal(
            f"Run {run.run_id} is no fit by age or by length, which ADMB's layouts are for. "
            "Give such a run; `assess runs` lists them."
        )
    with blaming_archives(record):
        subject = restored_inputs(record.needed_inputs(), as_computed=True)
        edition, stem = fitted_to_lengths(subject.edition), f"{subject.stock.key}_{subject.year}"
        data = fitted_observations(subject, run.tables)
        title = (
            f"{subject.stock.key} {subject.year}, {edition.milestone} advice. Written by assess from run {run.run_id}."
        )
        found = admb_files(edition, data, stem, title, given)
    folder = out or workspace.folder / f"{stem}_{run.run_id}_admb"
    with drafting(folder, workspace.folder) as drafts:
        for file in (file for file in found.files if os.path.lexists(folder / file.name)):
            if not drafts.has(file.name) or SourceFile.read(folder / file.name).content != file.content:
                raise Refusal(f"{folder / file.name} exists, and is left as it is. Give --out another folder.")
        paths = [drafts.put(file.name, file.content) for file in found.files]
    refit = None
    if fit and found.read_back and found.differences:
        from assess.workflow.comparison.admb_refit import admb_refit

        with blaming_archives(record):
            refit = admb_refit(run, subject, found.read_back)
    return AdmbExport(run, paths, found.differences, found.notes, refit)


def _is_archive(path: Path) -> bool:
    """Whole, or cut short. A folder that someone zipped may hold other files of theirs."""
    content = SourceFile.read(path).content
    try:
        return bool(unpack(content, str(path))) and not is_in_a_folder(content)
    except Refusal:
        return begins_as_archive(content) and not zipfile.is_zipfile(path)
