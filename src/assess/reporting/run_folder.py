"""A run's folder: its tables, its manifest and its documents, which always belong to the same run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from assess.run import Run, is_table_name
from assess.writes.drafts import Drafts

FORMATS = ("pdf", "html", "docx", "xlsx")
MANIFEST = "manifest.json"
# The comment at the end of the Word and Excel files that we write. An editor drops it when it saves.
UNEDITED = b"As written by assess"


@dataclass(frozen=True)
class Written:
    run: Run
    folder: Path
    documents: list[Path]
    kept: list[Path]  # an earlier run's documents and edited ones, renamed
    parts: list[Run] = field(default_factory=list)  # each stock's run, where `run` joins several

    @property
    def document(self) -> Path | None:
        return next(iter(self.documents), None)

    @property
    def set_aside(self) -> Path | None:
        return next(iter(self.kept), None)


def draft_run_folder(
    drafts: Drafts, run: Run, documents: Mapping[str, bytes], other_files: Mapping[str, bytes] | None = None
) -> Written:
    """`documents` are by format. The manifest comes last, so a folder that has one is whole."""
    folder, manifest = drafts.folder, dict(run.manifest)
    earlier = read_manifest(folder) if drafts.has(MANIFEST) else {}
    is_same_run = earlier.get("run_id", run.run_id) == run.run_id
    is_other_advice = any(earlier.get(key, manifest.get(key)) != manifest.get(key) for key in ("stock", "milestone"))
    names, kept = {name: f"informe.{name}" for name in FORMATS}, []
    for kind, name in names.items():
        if not drafts.has(name):
            if not is_same_run:
                drafts.remove(name)  # a link, which would pass for this run's
        elif (_is_edited(folder / name) or is_other_advice) if kind in documents else not is_same_run:
            kept.append(drafts.rename(name, _free_name(folder / name, earlier.get("run_id", "anterior"))))
    if not earlier and drafts.has(MANIFEST):
        free = (f"manifest_{number}.json" for number in count(1))
        kept.append(drafts.rename(MANIFEST, next(name for name in free if not (folder / name).exists())))
    # The earlier run's tables are in the warehouse. Any other file here is the user's.
    its_tables = [name for name in listed_tables(earlier) if drafts.has(f"tables/{name}.csv")]
    if is_same_run and any(drafts.has(name) for kind, name in names.items() if kind not in documents):
        # The same run without its diagnostics: the document that stays still rests on them.
        manifest["tables"], its_tables = sorted({*run.tables, *its_tables}), []
    for name in its_tables:
        drafts.remove(f"tables/{name}.csv")

    for name, table in run.tables.items():
        drafts.put(f"tables/{name}.csv", table.write_csv().encode())
    for name, content in (other_files or {}).items():
        drafts.put(name, content)
    written = [drafts.put(names[kind], content) for kind, content in documents.items()]
    drafts.put(MANIFEST, manifest_text(manifest))
    return Written(run, folder, written, kept)


def listed_tables(manifest: Mapping[str, Any]) -> list[str]:
    """A folder's manifest may be anybody's, so only plain names count."""
    listed = manifest.get("tables")
    return [name for name in listed if is_table_name(name)] if isinstance(listed, list) else []


def manifest_text(manifest: Mapping[str, Any]) -> bytes:
    return (json.dumps(dict(manifest), indent=2, ensure_ascii=False) + "\n").encode()


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) and str(manifest.get("run_id", "")).isalnum() else {}


def _is_edited(path: Path) -> bool:
    return path.suffix in (".docx", ".xlsx") and not path.read_bytes().endswith(UNEDITED)


def _free_name(path: Path, run_id: str) -> str:
    names = (path.with_stem(f"informe_{run_id}" + f"_{number}" * (number > 1)) for number in count(1))
    return next(name.name for name in names if not (name.exists() and _is_edited(name)))
