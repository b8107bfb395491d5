"""The earlier runs whose figures an analyst's text names."""

from collections.abc import Collection, Mapping

from assess.errors import Refusal
from assess.milestone import comes_before, in_time
from assess.reporting.analyst.narrative import EARLIER
from assess.run import Run
from assess.source_file import SourceFile
from assess.warehouse.archives import pack, unpack
from assess.warehouse.runs import read_run
from assess.workflow.catalogue.printed.tables import published_for
from assess.workflow.catalogue.stock import own_file
from assess.workflow.inputs.earlier_assessments import advice_runs
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.make import published_run
from assess.workflow.runs.snapshot import restored_run, run_snapshot
from assess.workflow.workspace import Workspace


def cited_runs(workspace: Workspace, subject: EditionInputs, wanted: Collection[str]) -> dict[str, Run]:
    """The one that was unpacked with the edition, its stored advice, or its published estimates. Never an older one."""
    if not wanted:
        return {}
    stock, now = subject.stock, (subject.year, subject.edition.milestone)
    with workspace.reading() as connection:
        stored = advice_runs(connection, stock)
    before = [one for one in {*stock.editions, *stored} if one[0] >= subject.year - 1 and comes_before(one, now)]
    candidates = {"previous": before, "previous_year": [one for one in before if one[0] < subject.year]}
    found = _carried(subject, wanted)
    for name in sorted(name for name in wanted if candidates[name] and name not in found):
        year, milestone = edition = max(candidates[name], key=in_time)
        if edition in stored:
            with workspace.reading() as connection:
                found[name] = read_run(connection, stored[edition])
        elif (published := published_for(stock, year, milestone)) and "cba" in published.estimates():
            found[name] = published_run(EditionInputs.read(workspace, stock.key, year, milestone=milestone))
    return dict(sorted(found.items()))


def carried_files(stem: str, runs: Mapping[str, Run]) -> dict[str, bytes]:
    """For an unpacked edition, by their path in its stock's folder. Stored, they would pass for the user's advice."""
    return {
        f"editions/{stem}/{name}.zip": pack(run_snapshot(run), seal=True)
        for name, run in runs.items()
        if name in EARLIER
    }


def _carried(subject: EditionInputs, wanted: Collection[str]) -> dict[str, Run]:
    found = {}
    for edition in subject.stock.edition_files(subject.year).get(subject.edition.milestone, []):
        for name in wanted:
            if (path := edition.with_suffix("") / f"{name}.zip").is_file():
                content = SourceFile.read(own_file(path, edition.parents[1])).content
                try:
                    found[name] = restored_run(unpack(content, str(path)))
                except (Refusal, LookupError, TypeError, ValueError) as error:
                    raise Refusal(
                        f"{path} is not the earlier run that `assess unpack` wrote. Delete it to cite this folder's "
                        "earlier advice, or unpack the archive again in another folder, and copy it from there."
                    ) from error
    return found
