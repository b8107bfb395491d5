"""From one run to another a change at a time, with a fit at each step."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import polars as pl

from assess.assessment.long_term.settings import BASE_RECRUITMENT
from assess.errors import Refusal
from assess.run import Run
from assess.workflow.comparison.agreement import agreement
from assess.workflow.comparison.bridge_steps import Change, Steps
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.runs.find import Record
from assess.workflow.runs.make import fitted_run
from assess.workflow.runs.options import RunOptions
from assess.workflow.runs.snapshot import Snapshot, inputs_snapshot, restored_inputs, restored_run, run_snapshot
from assess.workflow.runs.versions import code_version

_FIGURES: dict[str, Any] = {
    "last_year": pl.Int64,
    **dict.fromkeys(("common_spawning_biomass_t", "depletion", "biomass_ratio", "fishing_ratio"), pl.Float64),
    **dict.fromkeys(("risk", "cba_t", "deduction_t"), pl.Float64),
}
_STEP: dict[str, Any] = {
    **dict.fromkeys(("kind", "dataset", "subject", "together_with", "years", "milestone", "failure"), pl.String),
    "year": pl.Int64,
}

_READ_OF_AN_END = ("status", "trajectory", "cba", "risk_cba")


@dataclass(frozen=True)
class End:
    subject: EditionInputs
    run: Run | None  # None if the edition has none yet
    is_current: bool  # the run is what a fit would give today


def headline(run: Run, common_year: int) -> dict[str, Any]:
    """The CBA is at F_RMS and the lowest risk advised; for a production model, at its main limit."""
    settings, tables, status = run.manifest["settings"], run.tables, run.tables["status"].row(-1, named=True)
    if advice := settings.get("advice"):
        advised = tables["cba"].filter(strategy=run.manifest["msy_strategy"], risk=advice["advised_risks"][0])
        by_scenario = dict(advised.select("scenario", "cba_t").rows())
        catch = by_scenario["base"]
        net = by_scenario.get("less_discards", catch)
    else:
        net = catch = (
            tables["risk_cba"]
            .filter(recruitment=BASE_RECRUITMENT, limit=settings["risk"]["main_limit"])["cba_t"]
            .item()
        )
    return {
        "last_year": status["year"],
        "common_spawning_biomass_t": next(
            iter(tables["trajectory"].filter(year=common_year)["spawning_biomass_t"]), None
        ),
        **{name: status[name] for name in ("depletion", "biomass_ratio", "fishing_ratio")},
        "risk": advice["advised_risks"][0] if advice else settings["risk"]["level"],
        "cba_t": catch,
        "deduction_t": catch - net,
    }


def bridge_tables(old: End, new: End, options: RunOptions) -> dict[str, pl.DataFrame]:
    common_year = min(end.subject.edition.last_data_year(end.subject.year) for end in (old, new))
    states = Steps(old.subject, new.subject, common_year).states()
    known = {0: old.run if old.is_current else None} | ({len(states) - 1: new.run} if new.is_current else {})
    tasks = [
        partial(fit_or_failure, inputs_snapshot(subject))
        for place, (_, subject) in enumerate(states)
        if not known.get(place)
    ]
    options.progress(f"Bridging from {old.subject.year}, in {len(states) - 1} steps...")
    fitted = iter(list(options.workers.run(tasks, "Bridge")))
    steps = [(change, subject, known.get(place) or next(fitted)) for place, (change, subject) in enumerate(states)]
    # An end's own figures stand, and a step shows what fitting it here and now changes in them.
    if old.run and not _is_same(old.run, steps[0][2], common_year):
        steps[:1] = [
            (Change("start", old.run.manifest["estimates"]), old.subject, old.run),
            (Change("refit"), *steps[0][1:]),
        ]
    if new.run and not _is_same(new.run, steps[-1][2], common_year):
        steps.append((Change("end"), new.subject, new.run))
    rows = [
        vars(change)
        | {
            "years": " ".join(map(str, filter(None, change.years))),
            "together_with": change.companion and change.companion.subject,
            "year": subject.year,
            "milestone": subject.edition.milestone,
        }
        | ({"failure": run} if isinstance(run, str) else headline(run, common_year))
        for change, subject, run in steps
    ]
    table = pl.DataFrame(rows, _STEP | _FIGURES).with_columns(
        common_year=pl.lit(common_year, pl.Int64),
        cba_change_t=pl.col("cba_t") - pl.col("cba_t").forward_fill().shift(),
        from_run=pl.lit(old.run and old.run.run_id, pl.String),
    )
    paths = [
        run.tables["trajectory"].select(pl.lit(step, pl.Int64).alias("step"), "year", "spawning_biomass_t")
        for step, (_, _, run) in enumerate(steps)
        if isinstance(run, Run)
    ]
    return {
        "bridge": table.insert_column(0, pl.Series("step", range(table.height))),
        "bridge_trajectories": pl.concat(paths, how="vertical_relaxed") if paths else pl.DataFrame(),
    }


def fit_or_failure(snapshot: Snapshot) -> Run | str:
    """From plain values: settings that come from another process can no longer be dumped."""
    try:
        return fitted_run(restored_inputs(snapshot))
    except Refusal as refusal:
        return str(refusal)


def _is_same(run: Run, other: Run | str, common_year: int) -> bool:
    if isinstance(other, str):
        return False
    return agreement("", *(pl.DataFrame([headline(one, common_year)]) for one in (run, other))).outcome != "differs"


def end_of(record: Record) -> End:
    inputs = record.needed_inputs()
    is_current = record.run.manifest["estimates"] == "fitted" and inputs["code"] == code_version()
    return End(restored_inputs(inputs), record.run, is_current)


def end_snapshot(end: End) -> Snapshot:
    """As much as it takes to build a bridge from it again."""
    run = end.run and Run(
        {name: end.run.tables[name] for name in _READ_OF_AN_END if name in end.run.tables}, end.run.manifest
    )
    return {"inputs": {**inputs_snapshot(end.subject), "cpue_tables": {}}, "run": run and run_snapshot(run)}


def restored_end(snapshot: Snapshot, stock: str) -> End:
    run = restored_run(snapshot["run"]) if snapshot["run"] else None
    return End(restored_inputs({**snapshot["inputs"], "stock": stock}), run, is_current=False)


def obstacle_between(old: End, new: End) -> str | None:
    if old.subject.stock.key != new.subject.stock.key:
        return "They are of different stocks."
    for subject in (end.subject for end in (old, new) if end.subject.missing):
        return f"A bridge refits both ends, and that of {subject.year} lacks {'; '.join(subject.missing)}."
    return None
