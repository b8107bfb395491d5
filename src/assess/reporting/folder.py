"""A run's folder: its tables, its manifest and its document, which always belong to the same run."""

import json
from pathlib import Path
from typing import Any

from assess.run import Run

DOCUMENT = "informe.pdf"
MANIFEST = "manifest.json"


def write_run_folder(run: Run, pdf: bytes | None, folder: Path) -> tuple[Path | None, Path | None]:
    """Returns the new document's path, and where an earlier run's document was moved to make way."""
    tables, document = folder / "tables", folder / DOCUMENT
    tables.mkdir(parents=True, exist_ok=True)
    earlier = _earlier_manifest(folder)
    set_aside = None
    if pdf is None and document.exists() and earlier.get("run_id", run.run_id) != run.run_id:
        set_aside = document.replace(folder / f"informe_{earlier['run_id']}.pdf")
    if pdf is None and earlier.get("run_id") == run.run_id:
        # The same run without its diagnostics: the document that stays still rests on them.
        kept = [name for name in earlier.get("tables", []) if (tables / f"{name}.csv").exists()]
        run, earlier = Run(run.tables, {**run.manifest, "tables": sorted({*run.tables, *kept})}), {}
    # The earlier run's tables are in the warehouse. Any other file here is the user's.
    for path in tables.glob("*.csv"):
        if path.stem in earlier.get("tables", []):
            path.unlink()

    for name, table in run.tables.items():
        table.write_csv(tables / f"{name}.csv")
    manifest = json.dumps(dict(run.manifest), indent=2, ensure_ascii=False)
    (folder / MANIFEST).write_text(manifest + "\n", encoding="utf-8")
    if pdf is None:
        return None, set_aside
    document.write_bytes(pdf)
    return document, None


def _earlier_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) and str(manifest.get("run_id", "")).isalnum() else {}
