"""A fitted run with the diagnostics that were asked for, computing only what the warehouse does not hold yet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from assess.errors import Refusal
from assess.run import Run
from assess.warehouse.runs import run_with_key
from assess.workflow.assessable import Assessable
from assess.workflow.editions import Edition
from assess.workflow.inputs import observations_for
from assess.workflow.parallel import Workers
from assess.workflow.runs import cache_key, fitted_run
from assess.workflow.workspace import Workspace

POSTERIOR = "posterior_"


@dataclass(frozen=True)
class Effort:
    diagnostics: bool = False
    mcmc: bool = False
    refit: bool = False  # even if the same run is stored
    worker_count: int | None = None
    progress: Callable[[str], None] = lambda step: None
    bridge: bool = True  # in a report, from the edition before

    @property
    def workers(self) -> Workers:
        return Workers(self.worker_count)


def diagnosed_run(workspace: Workspace, subject: Assessable, effort: Effort) -> Run:
    edition, scenarios, advice = subject.edition, [], None
    if isinstance(edition, Edition):
        advice = edition.advice
        scenarios = [(name, edition.under(name), changes) for name, changes in edition.scenarios.items() if changes]
    elif effort.mcmc:
        raise Refusal(
            "The production model's uncertainty is in its risk analysis, and it has no MCMC. Leave out --mcmc."
        )
    elif len(edition.model.recruitment.assumed) > 1:
        effort = replace(effort, diagnostics=False)  # with K and h assumed, they would only test the assumption
    stored = None
    if not effort.refit and not subject.missing:
        with workspace.reading() as connection:
            stored = run_with_key(connection, cache_key(subject))
    held = stored.tables if stored else {}
    needs_diagnostics = effort.diagnostics and "diagnostics" not in held
    needs_posterior = effort.mcmc and f"{POSTERIOR}draws" not in held
    if (needs_diagnostics or needs_posterior) and not subject.missing:
        effort.workers.warm_up("assess.assessment.diagnostics.suite")
    if stored:
        effort.progress(f"Run {stored.run_id} has these data and settings, so it is not fitted again.")
        run = _as_asked(stored, subject, effort)
    else:
        run = fitted_run(subject)
    if not (needs_diagnostics or needs_posterior):
        return run

    from assess.assessment.diagnostics.case import Case
    from assess.assessment.diagnostics.scenario_data import own_discards
    from assess.assessment.diagnostics.suite import diagnose
    from assess.assessment.diagnostics.variants import Variant

    data = observations_for(edition, subject.year, subject.data.datasets)
    case = Case.fitted_as(run.tables["parameters"], data, edition.model, advice, edition.fit, subject.year)
    if needs_diagnostics:
        effort.progress("Running the diagnostics...")
        variants = [Variant("scenario", name, other.model, other.advice, changes) for name, other, changes in scenarios]
        discards = own_discards(subject.data.datasets["discards"], edition.stock.name)
        runner = partial(effort.workers.run, title="Refits")
        run = run.with_supplement(diagnose(case, run.tables, edition.diagnostics, variants, discards, runner))
    if needs_posterior:
        from assess.assessment.diagnostics.posterior import sample_posterior

        effort.progress("Sampling the posterior, which takes a minute or more...")
        runner = partial(effort.workers.run, title="Chains")
        run = run.with_supplement(sample_posterior(case, edition.diagnostics, runner))
    return run


def _as_asked(stored: Run, subject: Assessable, effort: Effort) -> Run:
    """Without the supplements that an earlier command added and this one did not ask for."""
    wanted = {
        name: table
        for name, table in stored.tables.items()
        if name in stored.manifest["fit_tables"] or (effort.mcmc if name.startswith(POSTERIOR) else effort.diagnostics)
    }
    return Run({}, {**stored.manifest, "load_ids": sorted(set(subject.data.files["load_id"]))}).with_supplement(wanted)
