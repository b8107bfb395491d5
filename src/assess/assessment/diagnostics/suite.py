"""All the diagnostics of one fit. Its refits are independent tasks, which the caller may run in parallel."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.diagnostics import residuals, retrospective, surface
from assess.assessment.diagnostics.settings import DiagnosticSettings, Scenario
from assess.assessment.diagnostics.setup import FitSetup, Tables
from assess.assessment.diagnostics.variants import Variant, assess_variant, convention_variants
from assess.assessment.diagnostics.verdicts import verdict_table, with_changes

Task = Callable[[], Tables]
Runner = Callable[[Sequence[Task]], Iterable[Tables]]  # gives the results in the tasks' order
Result = TypeVar("Result")
_JITTERS_PER_TASK = 5
_FEWEST_YEARS = 3


def one_by_one(tasks: Sequence[Task]) -> Iterable[Tables]:
    return (task() for task in tasks)


def diagnose(
    setup: FitSetup,
    fitted: Mapping[str, pl.DataFrame],
    settings: DiagnosticSettings,
    scenarios: Sequence[Variant],
    discards: pl.DataFrame,
    run: Runner = one_by_one,
) -> Tables:
    """`fitted` are the tables of the case's own run."""
    tasks = _refits(setup, fitted["parameters"], settings, scenarios, discards)
    gathered: dict[str, list[pl.DataFrame]] = {}
    for result in run([partial(on_one_thread, task) for task in tasks]):
        for name, table in result.items():
            gathered.setdefault(name, []).append(table)
    tables = {name: pl.concat(parts, how="diagonal_relaxed") for name, parts in gathered.items()}

    if "variants" in tables:
        tables["variants"] = with_changes(tables["variants"])
    tables["residuals"] = residuals.log_residuals(fitted["series_fits"], fitted.get("mean_lengths"))
    tables["runs_tests"] = residuals.runs_tests(tables["residuals"])
    if "length_fits" in fitted and fitted["length_fits"]["sample_size"].sum():
        tables["length_residuals"] = residuals.length_residuals(fitted["length_fits"], setup.fitting.seed)
        tables["length_residual_spread"] = residuals.length_residual_spread(tables["length_residuals"])
    if "retrospective" in tables:
        tables["mohns_rho"] = retrospective.mohns_rho(fitted["trajectory"], tables["retrospective"])
    if "hindcast" in tables:
        tables["hindcast_skill"] = retrospective.hindcast_skill(tables["hindcast"])
    if "profile" in tables:
        tables["profile_conflicts"] = surface.profile_conflicts(tables["profile"])
    tables["diagnostics"] = verdict_table({**fitted, **tables}, settings)
    return {name: table.fill_nan(None) for name, table in tables.items() if table.height}


def on_one_thread(task: Callable[[], Result]) -> Result:
    """So that the digits are the same wherever it runs."""
    with threadpool_limits(1):
        return task()


def _refits(
    setup: FitSetup,
    parameters: pl.DataFrame,
    settings: DiagnosticSettings,
    scenarios: Sequence[Variant],
    discards: pl.DataFrame,
) -> list[Task]:
    variants = []
    if setup.advice:
        variants = [Variant("base", "base", *setup.with_advice())]
        variants += [
            Variant("weighting", method, *setup.with_advice(), Scenario(label=method, weighting=method))
            for method in dict.fromkeys(settings.weightings if setup.data.lengths.height else [])
        ]
        variants += [*scenarios, *(convention_variants(setup, parameters) if settings.conventions else [])]
    tasks: list[Task] = [partial(assess_variant, setup, variant, discards) for variant in variants]
    for estimate, sd in (
        parameters.filter(pl.col("parameter").is_in(surface.PROFILED)).select("estimate", "sd").drop_nulls().rows()
    ):
        tasks += [partial(surface.profile, setup, settings.profile_steps, sd / estimate)] * bool(settings.profile_steps)
    starts = list(range(1, settings.jitters + 1))
    tasks += [
        partial(surface.jitter, setup, starts[first : first + _JITTERS_PER_TASK])
        for first in range(0, len(starts), _JITTERS_PER_TASK)
    ]
    peels = range(1, min(settings.peels, len(setup.data.years) - _FEWEST_YEARS) + 1)
    return tasks + [
        partial(refit, setup, off) for refit in (retrospective.peel, retrospective.hindcast) for off in peels
    ]
