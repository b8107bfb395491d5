"""What a command wrote."""

from assess.reporting.run_folder import Written

_REASONS = {"earlier": "was an earlier run's", "edited": "had been edited", "foreign": "was not a run's file"}


def describe_files(written: Written) -> str:
    ids = ", ".join(run.run_id for run in written.parts or [written.run])
    lines = [f"Run {ids}: wrote {', '.join(map(str, written.documents or [written.folder]))}"]
    if written.moved:
        lines.append(f"{written.folder} held the year's earlier advice, which is now in {written.moved}")
    lines += [f"{name} {_REASONS[reason]}, and is now {path}" for path, (name, reason) in written.reasons.items()]
    return "\n".join(lines)
