"""What an ingest did."""

from collections.abc import Sequence
from pathlib import Path

from assess.workflow.ingest import Ingested


def describe(ingested: Ingested, passed_over: Sequence[Path]) -> str:
    load = ingested.load
    names, edition = ", ".join(file.name for file in load.files), f"{load.stock} {load.edition}"
    if ingested.is_repeat:
        lines = [f"{edition} already has the content of {names}, as load {ingested.load_id}. Nothing was stored."]
    else:
        lines = [f"Load {ingested.load_id}: {names} for {edition}."]
        for dataset, rows in load.datasets.items():
            span = f", {min(rows['year'])} to {max(rows['year'])}" if rows.height and "year" in rows.columns else ""
            lines.append(f"  {dataset}: {rows.height:,} rows{span}")
    if passed_over:
        lines.append(f"Passed over, as they are not ADMB inputs: {', '.join(path.name for path in passed_over)}")
    if ingested.written_edition:
        lines.append(f"Wrote the edition from the control values: {ingested.written_edition}")
    if ingested.differences:
        lines.append("The edition keeps its own settings, which differ from the controls:")
        lines += [f"  {difference}" for difference in ingested.differences]
    return "\n".join([*lines, *ingested.warnings])
