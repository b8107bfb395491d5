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
        f"Inputs{', kept from the old pin' * found.keeps_inputs}: {', '.join(found.inputs)}.",
        *(f"\n{verify.describe(one)}" for one in found.typed),
    ]
    if any(one.failed for one in found.typed):
        lines.append(
            "The pin is written, but assess verify will fail on the typed figures above. Correct them or explain each "
            "difference with an erratum, and pin again."
        )
    return "\n".join(lines)
