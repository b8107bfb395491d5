"""What `new` wrote, and what is still missing."""

from assess.cli.output import loads
from assess.workflow.inputs.row_defaults import RowDefault
from assess.workflow.verbs.new import Started


def describe(started: Started) -> str:
    lines = [loads.describe(started.loaded)] if started.loaded else []
    lines += [*(f"Wrote {path}" for path in started.created), *started.notes, ""]
    if started.defaults:
        lines += ["New rows that bring no value of their own take:", *map(_default, started.defaults), ""]
    lists = {"Needed for a fit:": started.data.needed, "Not needed, but expected:": started.data.usual}
    for title, items in ((title, items) for title, items in lists.items() if items):
        lines += [title, *(f"  - {what}" + f" [{kind}]" * bool(kind) for what, kind in items)]
    lines += started.data.notes
    lines += [f"Public inputs that it carries are not loaded. Bring them with: {one}" for one in started.fetches]
    if any(kind for items in lists.values() for _, kind in items):
        lines.append(f"Load each with: assess ingest FILE {started.flags}")
        lines.append("For a blank table of a kind in brackets: assess ingest --template KIND")
    if not started.data.needed:
        lines.append(f"It has the data for a fit: assess report {started.flags}")
    return "\n".join(lines)


def _default(one: RowDefault) -> str:
    line = f"  - {one.key}" + (" is not set" if one.value is None else f" = {one.value:g}")
    if not one.breaks:
        return line
    last = " and ".join(f"{value:g}" for value in one.last_values)
    return f"{line}, but {one.last_year} has {last}. To go on so, give new rows a {one.column} column."
