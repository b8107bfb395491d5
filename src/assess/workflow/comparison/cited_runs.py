"""The earlier runs whose figures an analyst's text names."""

from collections.abc import Collection

from assess.milestone import comes_before, in_time
from assess.run import Run
from assess.warehouse.runs import read_run
from assess.workflow.catalogue.printed.tables import published_for
from assess.workflow.inputs.earlier_assessments import advice_runs
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.make import published_run
from assess.workflow.workspace import Workspace


def cited_runs(workspace: Workspace, subject: EditionInputs, wanted: Collection[str]) -> dict[str, Run]:
    """Each edition's stored advice or, failing that, its published estimates. An older one never stands in."""
    if not wanted:
        return {}
    stock, now = subject.stock, (subject.year, subject.edition.milestone)
    with workspace.reading() as connection:
        stored = advice_runs(connection, stock)
    before = [one for one in {*stock.editions, *stored} if one[0] >= subject.year - 1 and comes_before(one, now)]
    candidates = {"previous": before, "previous_year": [one for one in before if one[0] < subject.year]}
    found = {}
    for name in sorted(name for name in wanted if candidates[name]):
        year, milestone = edition = max(candidates[name], key=in_time)
        if edition in stored:
            with workspace.reading() as connection:
                found[name] = read_run(connection, stored[edition])
        elif (published := published_for(stock, year, milestone)) and "cba" in published.estimates():
            found[name] = published_run(EditionInputs.read(workspace, stock.key, year, milestone=milestone))
    return found
