"""The verb `export`: a run as one archive."""

import zipfile
from pathlib import Path

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.warehouse.archives import begins_as_archive, is_in_a_folder, pack, unpack
from assess.workflow.runs.find import Record, find_record
from assess.workflow.runs.snapshot import run_snapshot
from assess.workflow.workspace import Workspace
from assess.writes.drafts import write_file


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


def _is_archive(path: Path) -> bool:
    """Whole, or cut short. A folder that someone zipped may hold other files of theirs."""
    content = SourceFile.read(path).content
    try:
        return bool(unpack(content, str(path))) and not is_in_a_folder(content)
    except Refusal:
        return begins_as_archive(content) and not zipfile.is_zipfile(path)
