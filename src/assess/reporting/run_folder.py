"""A run's folder: its tables, its manifest and its documents, which always belong to the same run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from assess.run import Run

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


def write_run_folder(run: Run, documents: Mapping[str, bytes], folder: Path) -> Written:
    """`documents` are by format."""
    tables, manifest = folder / "tables", dict(run.manifest)
    tables.mkdir(parents=True, exist_ok=True)
    earlier = read_manifest(folder)
    is_same_run = earlier.get("run_id", run.run_id) == run.run_id
    is_other_advice = any(earlier.get(key, manifest.get(key)) != manifest.get(key) for key in ("stock", "milestone"))
    paths, kept = {name: folder / f"informe.{name}" for name in FORMATS}, []
    for name, path in paths.items():
        if path.exists() and ((_is_edited(path) or is_other_advice) if name in documents else not is_same_run):
            kept.append(path.replace(_free_name(path, earlier.get("run_id", "anterior"))))
    if not earlier and (foreign := folder / MANIFEST).exists():
        names = (foreign.with_stem(f"manifest_{number}") for number in count(1))
        kept.append(foreign.replace(next(name for name in names if not name.exists())))
    if is_same_run and any(path.exists() for name, path in paths.items() if name not in documents):
        # The same run without its diagnostics: the document that stays still rests on them.
        staying = [name for name in earlier.get("tables", []) if (tables / f"{name}.csv").exists()]
        manifest["tables"], earlier = sorted({*run.tables, *staying}), {}
    # The earlier run's tables are in the warehouse. Any other file here is the user's.
    for path in tables.glob("*.csv"):
        if path.stem in earlier.get("tables", []):
            path.unlink()

    for name, table in run.tables.items():
        table.write_csv(tables / f"{name}.csv")
    (folder / MANIFEST).write_bytes(manifest_text(manifest))
    for name, content in documents.items():
        paths[name].write_bytes(content)
    return Written(run, folder, [paths[name] for name in documents], kept)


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


def _free_name(path: Path, run_id: str) -> Path:
    names = (path.with_stem(f"informe_{run_id}" + f"_{number}" * (number > 1)) for number in count(1))
    return next(name for name in names if not (name.exists() and _is_edited(name)))
