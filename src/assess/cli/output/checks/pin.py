"""What was pinned, and what it moved."""

from assess.cli.output.checks import verify
from assess.cli.plural import counted
from assess.workflow.verbs.pin import Pinned


def describe(found: Pinned) -> str:
    lines = []
    if found.moves is not None:
        lines += ["Pinning again changes:" if found.moves else "Nothing moves.", *(f"- {one}" for one in found.moves)]
    lines += [
        f"Pinned {found.title}, in {found.folder}",
        f"Figures: {counted(found.cells, 'cell')} of {counted(found.tables, 'table')}.",
        f"Inputs: {', '.join(found.inputs)}.",
    ]
    return "\n".join([*lines, *(f"\n{verify.describe(one)}" for one in found.typed)])
