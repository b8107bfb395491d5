"""Whether a run came out the same again."""

from collections import Counter

from assess.cli.output.written import describe_files
from assess.workflow.comparison.agreement import RELATIVE, Agreement
from assess.workflow.verbs.reproduce import Reproduction

_OUTCOMES = {
    "identical": "identical",
    "agrees": f"within {100 * RELATIVE:g} %",
    "another path": "from another path of the search or the sampler",
    "differs": "different",
}


def _tally(title: str, tables: list[Agreement]) -> list[str]:
    counts = Counter[str](one.outcome for one in tables)
    tally = [f"{counts[name]} {words}" for name, words in _OUTCOMES.items() if counts[name]]
    details = (f"  {one.table}: {one.detail}" for one in tables if one.detail)
    return [f"{title.format(len(tables))}: {', '.join(tally)}.", *details]


def describe(found: Reproduction) -> str:
    manifest = found.run.manifest
    verdict = "agrees" if found.agrees else "DIFFERS"
    lines = [
        f"Run {found.run.run_id} ({manifest['stock']} {manifest['year']}, {manifest['estimates']}) {verdict}.",
        *_tally("Of {} tables", found.tables),
    ]
    if found.bridge:
        lines += _tally("Of the bridge's {} tables", found.bridge)
    if found.copied:
        lines.append(f"Only copied: {', '.join(found.copied)}.")
    if found.left_out:
        lines.append(f"Not recomputed: {', '.join(found.left_out)}.")
    if found.is_unchecked:
        lines.append("This archive has no checksum of its settings and texts, so a change to its words would not show.")
    if found.changes:
        lines.append(f"Since the run: {'; '.join(found.changes)}.")
    if found.written:
        lines.append(describe_files(found.written))
        if not found.written.documents:
            lines.append("This run was never reported, so it has only its tables.")
    for name, is_same in (found.same_documents or {}).items():
        lines.append(f"informe.{name} is {'' if is_same else 'not '}byte for byte the one last written from this run.")
    return "\n".join(lines)
