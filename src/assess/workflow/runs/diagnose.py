"""A fitted run with the diagnostics that were asked for, computing only what the warehouse does not hold yet."""

from dataclasses import replace
from functools import partial

from assess.errors import Refusal
from assess.run import QUALIFIERS, Run
from assess.warehouse.runs import run_with_key
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.weighting import fitted_observations
from assess.workflow.runs.make import cache_key, fitted_run
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.qualify import qualified
from assess.workflow.workspace import Workspace

POSTERIOR = "posterior_"


def diagnosed_run(workspace: Workspace, subject: EditionInputs, options: RunOptions) -> Run:
    edition, scenarios = subject.edition, []
    if edition.advice is not None:
        scenarios = [(name, edition.under(name), changes) for name, changes in edition.scenarios.items() if changes]
    elif options.mcmc:
        raise Refusal(
            "The production model's uncertainty is in its risk analysis, and it has no MCMC. Leave out --mcmc."
        )
    options = replace(options, diagnostics=options.diagnostics and edition.kind.is_diagnosable)
    stored = None
    if not options.refit and not subject.missing:
        with workspace.reading() as connection:
            stored = run_with_key(connection, cache_key(subject))
    held = stored.tables if stored else {}
    needs_diagnostics = options.diagnostics and "diagnostics" not in held
    # An earlier release could store chains that Ctrl-C had cut.
    draws = len(held.get(f"{POSTERIOR}draws", ()))
    needs_posterior = options.mcmc and draws != edition.diagnostics.chains * edition.diagnostics.draws
    if (needs_diagnostics or needs_posterior) and not subject.missing:
        options.workers.warm_up("assess.assessment.diagnostics.suite")
    if stored:
        options.progress(f"Run {stored.run_id} has these data and settings, so it is not fitted again.")
        run = qualified(_as_asked(stored, subject, options), subject)
    else:
        run = fitted_run(subject)
    if not (needs_diagnostics or needs_posterior):
        return run

    from assess.assessment.diagnostics.scenario_data import own_discards
    from assess.assessment.diagnostics.setup import FitSetup
    from assess.assessment.diagnostics.suite import diagnose
    from assess.assessment.diagnostics.variants import Variant

    data = fitted_observations(subject, run.tables)
    setup = FitSetup.fitted_as(run.tables["parameters"], data, edition.model, edition.advice, edition.fit, subject.year)
    if needs_diagnostics:
        options.progress("Running the diagnostics...")
        variants = [Variant("scenario", name, other.model, other.advice, changes) for name, other, changes in scenarios]
        discards = own_discards(subject.data.datasets["discards"], edition.stock.name)
        runner = partial(options.workers.run, title="Refits")
        run = run.with_supplement(diagnose(setup, run.tables, edition.diagnostics, variants, discards, runner))
    if needs_posterior:
        from assess.assessment.diagnostics.posterior import sample_posterior

        options.progress("Sampling the posterior, which takes a minute or more...")
        runner = partial(options.workers.run, title="Chains")
        run = run.with_supplement(sample_posterior(setup, edition.diagnostics, runner))
    return qualified(run, subject)


def _as_asked(stored: Run, subject: EditionInputs, options: RunOptions) -> Run:
    """Without the supplements that an earlier command added and this one did not ask for."""
    wanted = {
        name: table
        for name, table in stored.tables.items()
        if name in (*stored.manifest["fit_tables"], *QUALIFIERS)
        or (options.mcmc if name.startswith(POSTERIOR) else options.diagnostics)
    }
    return Run({}, {**stored.manifest, "load_ids": sorted(set(subject.data.files["load_id"]))}).with_supplement(wanted)
