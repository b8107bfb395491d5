"""From runs and their words to documents. Jinja and the rest are imported only for these."""

from collections.abc import Sequence
from functools import partial

from assess.assessment.cautions.ranking import with_cautions
from assess.assessment.summaries.derived import derived_tables
from assess.reporting.analyst.narrative import Narrative
from assess.reporting.page.draft import Report
from assess.reporting.render import Rendered, render
from assess.run import Run
from assess.workflow.runs.parallel import Workers


def report_of(run: Run, narrative: Narrative) -> Report:
    run = with_cautions(run)  # an earlier release may have stored it
    simulated = narrative.simulation.tables if narrative.simulation else {}
    earlier = {
        key: Report(one, narrative, derived_tables(one.tables, one.manifest))
        for key, one in narrative.earlier_runs.items()
    }
    return Report(run, narrative, derived_tables({**simulated, **run.tables}, run.manifest), earlier)


def render_runs(runs: Sequence[tuple[Run, Narrative]], formats: Sequence[str], workers: Workers) -> Rendered:
    return render([report_of(*one) for one in runs], formats, partial(workers.run, title="Figures"))
