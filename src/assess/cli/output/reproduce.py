"""Whether a run came out the same again."""

from collections import Counter

from assess.cli.output.written import describe_files
from assess.workflow.comparison.agreement import RELATIVE
from assess.workflow.verbs.reproduce import Reproduction

_OUTCOMES = {
    "identical": "identical",
    "agrees": f"within {100 * RELATIVE:g} %",
    "another path": "from another path of the search or the sampler",
    "differs": "different",
}


def describe(found: Reproduction) -> str:
    manifest, counts = found.run.manifest, Counter[str](one.outcome for one in found.tables)
    verdict = "agrees" if found.agrees else "DIFFERS"
    tally = [f"{counts[name]} {words}" for name, words in _OUTCOMES.items() if counts[name]]
    lines = [
        f"Run {found.run.run_id} ({manifest['stock']} {manifest['year']}, {manifest['estimates']}) {verdict}.",
        f"Of {len(found.tables)} tables: {', '.join(tally)}.",
        *(f"  {one.table}: {one.detail}" for one in found.tables if one.detail),
    ]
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
