"""What `new` wrote, and what is still missing."""

from assess.workflow.verbs.new import Started


def describe(started: Started) -> str:
    lines = [*(f"Wrote {path}" for path in started.created), *started.notes, ""]
    lists = {"Needed for a fit:": started.data.needed, "Not needed, but expected:": started.data.usual}
    for title, items in ((title, items) for title, items in lists.items() if items):
        lines += [title, *(f"  - {what}" + f" [{kind}]" * bool(kind) for what, kind in items)]
    if any(kind for items in lists.values() for _, kind in items):
        lines.append(f"Load each with: assess ingest FILE {started.flags}")
        lines.append("For a blank table of a kind in brackets: assess ingest --template KIND")
    if not started.data.needed:
        lines.append(f"It has the data for a fit: assess report {started.flags}")
    return "\n".join(lines)
