"""The bridge that a report shows: from the advice before."""

import polars as pl

from assess.errors import Refusal
from assess.milestone import comes_before, in_time
from assess.workflow.catalogue.stock import Stock
from assess.workflow.comparison.bridge import End, bridge_tables, end_of, end_snapshot, obstacle_between
from assess.workflow.inputs.earlier_assessments import advice_runs
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.find import Record, stored_record
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.snapshot import Snapshot, inputs_snapshot, restored_inputs
from assess.workflow.workspace import Workspace


def bridge_from_previous(
    workspace: Workspace, stock: Stock, record: Record, options: RunOptions
) -> tuple[dict[str, pl.DataFrame], Snapshot | None]:
    """From the advice before, if it is this year's or last year's: its stored run or, failing that, its inputs.

    With the tables goes that start, for `reproduce`.
    """
    new = end_of(record)
    year, milestone = new.subject.year, new.subject.edition.milestone
    with workspace.reading() as connection:
        stored = advice_runs(connection, stock)
    earlier = [one for one in {*stock.editions, *stored} if one[0] >= year - 1 and comes_before(one, (year, milestone))]
    if not earlier or new.subject.missing:
        return {}, None
    previous = max(earlier, key=in_time)
    try:
        if previous in stored:
            old = end_of(stored_record(workspace, stored[previous]))
        else:
            subject = EditionInputs.read(workspace, stock.key, previous[0], milestone=previous[1])
            old = End(restored_inputs(inputs_snapshot(subject)), None, is_current=False)
        if obstacle := obstacle_between(old, new):
            raise Refusal(obstacle)
        tables = bridge_tables(old, new, options)
        if failure := tables["bridge"]["failure"][0]:
            raise Refusal(failure)
    except Refusal as refusal:
        options.progress(f"The report has no bridge from {previous[0]}. {refusal}")
        return {}, None
    return (tables, end_snapshot(old)) if tables["bridge"].height > 1 else ({}, None)
