"""A run's folder: its tables, its manifest and its documents, which always belong to the same run."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, Literal

from assess.run import Run, is_table_name
from assess.writes.drafts import Drafts

DOCUMENTS = ("pdf", "html", "docx", "xlsx")
FORMATS = (*DOCUMENTS, "png")  # which is of the figures alone
MANIFEST = "manifest.json"
# The comment at the end of the Word and Excel files that we write. An editor drops it when it saves.
UNEDITED = b"As written by assess"
# Every web page of ours has this policy, and every PDF this second line, which is WeasyPrint's.
NOTHING_FROM_OUTSIDE = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"
_PDF_MARK = b"%\xf0\x9f\x96\xa4"
_FIGURE = re.compile(r"figures/[a-z0-9_]{1,120}\.(svg|png)")

Reason = Literal["earlier", "edited", "foreign"]


@dataclass(frozen=True, repr=False)
class Written:
    run: Run
    folder: Path
    documents: list[Path]
    kept: list[Path]  # an earlier run's documents, edited ones and files that no run wrote, renamed
    parts: list[Run] = field(default_factory=list)  # each stock's run, where `run` joins several
    reasons: Mapping[Path, tuple[str, Reason]] = field(default_factory=dict)  # each kept file's old name, and why
    moved: Path | None = None  # where the folder of the year's earlier advice went
    figures: list[Path] = field(default_factory=list)

    def __repr__(self) -> str:
        names = [path.name for path in self.documents] + [f"{len(self.figures)} figures"] * bool(self.figures)
        lines = [*map(repr, self.parts or [self.run]), f"Written to {self.folder}: {', '.join([*names, 'tables'])}"]
        return "\n".join(lines + [f"{name} is now {path.name}" for path, (name, _) in self.reasons.items()])

    @property
    def document(self) -> Path | None:
        return next(iter(self.documents), None)

    @property
    def set_aside(self) -> Path | None:
        return next(iter(self.kept), None)


def draft_run_folder(
    drafts: Drafts,
    run: Run,
    documents: Mapping[str, bytes],
    other_files: Mapping[str, bytes] | None = None,
    figures: Mapping[str, bytes] | None = None,
) -> Written:
    """`documents` are by format, and `figures` by path. The manifest comes last, so a folder that has one is whole."""
    folder, manifest = drafts.folder, dict(run.manifest)
    earlier = read_manifest(folder) if drafts.has(MANIFEST) else {}
    is_same_run = earlier.get("run_id") == run.run_id
    names = {name: f"informe.{name}" for name in DOCUMENTS}
    files = {f"tables/{name}.csv": table.write_csv().encode() for name, table in run.tables.items()}
    files |= other_files or {}
    kept: dict[Path, tuple[str, Reason]] = {}

    def keep(name: str, ending: str, reason: Reason) -> None:
        kept[drafts.rename(name, _free_name(drafts, name, ending))] = name, reason

    for kind, name in names.items():
        if not drafts.has(name):
            if not is_same_run:
                drafts.remove(name)  # a link, which would pass for this run's
        elif reason := _reason_to_keep(folder / name, documents.get(kind), earlier, manifest):
            keep(name, earlier.get("run_id", "anterior"), reason)
    if not earlier and drafts.has(MANIFEST):
        free = (f"manifest_{number}.json" for number in count(1))
        new_name = next(name for name in free if not os.path.lexists(folder / name))
        kept[drafts.rename(MANIFEST, new_name)] = MANIFEST, "foreign"
    # A manifest lists only its tables, so a run's other files are known by being in a run's folder.
    replaceable = {*(f"tables/{name}.csv" for name in listed_tables(earlier)), *(other_files or {} if earlier else ())}
    for name, content in files.items():
        if name not in replaceable and drafts.has(name) and not _holds(folder / name, content):
            keep(name, "anterior", "foreign")
    # The earlier run's tables are in the warehouse. Any other file here is the user's.
    its_tables = [name for name in listed_tables(earlier) if drafts.has(f"tables/{name}.csv")]
    renamed = {name for name, _ in kept.values()}
    staying = (name for kind, name in names.items() if kind not in documents and name not in renamed)
    has_staying = is_same_run and any(map(drafts.has, staying))
    if has_staying:
        # The same run without its diagnostics: the document that stays still rests on them.
        manifest["tables"], its_tables = sorted({*run.tables, *its_tables}), []
    for name in its_tables:
        drafts.remove(f"tables/{name}.csv")
    figures = figures or {}
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in figures.items()}
    listed = _listed_figures(earlier)
    for name in [*listed, *(name for name in figures if name not in listed)]:
        if not drafts.has(name):
            continue
        # A PNG is as current as its SVG. Any other figure lasts while the document that shows it does.
        drawing = name.removesuffix(".png").removesuffix(".svg") + ".svg"
        is_current = hashes[drawing] == listed.get(drawing) if drawing in hashes else has_staying or not figures
        if is_same_run and is_current and name not in figures:
            hashes[name] = listed[name]
        elif hashlib.sha256((folder / name).read_bytes()).hexdigest() in (listed.get(name), hashes.get(name)):
            drafts.remove(name)
        elif name in listed:
            keep(name, earlier["run_id"], "edited")
        else:
            keep(name, "anterior", "foreign")
    if hashes:
        manifest["figures"] = dict(sorted(hashes.items()))

    for name, content in (*files.items(), *figures.items()):
        drafts.put(name, content)
    written = [drafts.put(names[kind], content) for kind, content in documents.items()]
    drafts.put(MANIFEST, manifest_text(manifest))
    return Written(run, folder, written, list(kept), reasons=kept, figures=[folder / name for name in figures])


def is_file_of_a_run(path: Path) -> bool:
    """Whether its name is one that the run in its folder has, or keeps for a document."""
    folder, name = path.parent.resolve(), path.name.lower()
    with suppress(OSError):
        if name in (MANIFEST, *(f"informe.{kind}" for kind in DOCUMENTS)):
            return bool(read_manifest(folder))
        if folder.name.lower() == "tables":
            return name in (f"{table}.csv" for table in listed_tables(read_manifest(folder.parent)))
    return False


def listed_tables(manifest: Mapping[str, Any]) -> list[str]:
    """A folder's manifest may be anybody's, so only plain names count."""
    listed = manifest.get("tables")
    return [name for name in listed if is_table_name(name)] if isinstance(listed, list) else []


def _listed_figures(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """With their hashes as they were written, which tell an edited one."""
    listed = manifest.get("figures")
    return {name: one for name, one in listed.items() if _FIGURE.fullmatch(name)} if isinstance(listed, dict) else {}


def manifest_text(manifest: Mapping[str, Any]) -> bytes:
    return (json.dumps(dict(manifest), indent=2, ensure_ascii=False) + "\n").encode()


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) and str(manifest.get("run_id", "")).isalnum() else {}


def _reason_to_keep(
    path: Path, new: bytes | None, earlier: Mapping[str, Any], manifest: Mapping[str, Any]
) -> Reason | None:
    """Why a document must change its name. `new` is what would replace it."""
    if new is not None and _holds(path, new):
        return None
    if not earlier:
        return "foreign"
    stays = new is None and earlier["run_id"] == manifest["run_id"]
    if path.suffix in (".docx", ".xlsx"):
        if not stays and not path.read_bytes().endswith(UNEDITED):
            return "edited"
    elif not _is_our_page(path):
        return "foreign"
    is_other_advice = any(earlier.get(key, manifest.get(key)) != manifest.get(key) for key in ("stock", "milestone"))
    return "earlier" if not stays and (new is None or is_other_advice) else None


def _is_our_page(path: Path) -> bool:
    content = path.read_bytes()
    return _PDF_MARK in content[:20] if path.suffix == ".pdf" else NOTHING_FROM_OUTSIDE.encode() in content


def _holds(path: Path, content: bytes) -> bool:
    return path.stat().st_size == len(content) and path.read_bytes() == content


def _free_name(drafts: Drafts, name: str, ending: str) -> str:
    """Or one that has the same bytes already."""
    path, content = Path(name), (drafts.folder / name).read_bytes()
    names = (path.with_stem(f"{path.stem}_{ending}" + f"_{number}" * (number > 1)).as_posix() for number in count(1))
    return next(
        one
        for one in names
        if not os.path.lexists(drafts.folder / one) or (drafts.has(one) and _holds(drafts.folder / one, content))
    )
