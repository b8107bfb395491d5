"""What a command wrote."""

from assess.reporting.run_folder import Written


def describe_files(written: Written) -> str:
    ids = ", ".join(run.run_id for run in written.parts or [written.run])
    lines = [f"Run {ids}: wrote {', '.join(map(str, written.documents or [written.folder]))}"]
    return "\n".join(
        [
            *lines,
            *(f"A document there was an earlier run's or had been edited, and is now {path}" for path in written.kept),
        ]
    )
