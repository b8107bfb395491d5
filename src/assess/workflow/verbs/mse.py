"""The verb `mse`: condition the operating models, simulate, store the run, and write its folder."""

import hashlib
import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.mse.design import Assessed, Design, condition
from assess.assessment.mse.performance import performance_tables
from assess.assessment.mse.settings import MseSettings
from assess.reporting.run_folder import Written
from assess.run import Run
from assess.workflow.catalogue.texts import plain_narrative
from assess.workflow.inputs.mse_design import MseRequest, Study, read_study
from assess.workflow.runs.parallel import Cluster, Workers
from assess.workflow.runs.simulations import Simulations
from assess.workflow.runs.snapshot import Snapshot
from assess.workflow.runs.versions import code_version, versions
from assess.workflow.runs.write import Result, check_ready, write_results
from assess.workflow.workspace import Workspace


def evaluate_strategies(
    workspace: Workspace,
    stock_key: str,
    choice: MseRequest,
    workers: Workers,
    scheduler: str | None,
    out: Path | None,
    formats: Sequence[str],
    progress: Callable[[str], None],
) -> Written:
    stock = workspace.catalogue.stock(stock_key)
    with workspace.reading() as connection:
        study = read_study(connection, stock, choice)
    folder = out or workspace.folder / "informes" / f"{stock_key}_mse{'_quick' * study.is_illustration}"
    # What would fail at the end is better found before the simulations.
    cluster = Cluster(scheduler, progress) if scheduler else None
    if cluster:
        cluster.connect().close()
    check_ready(workspace, formats)
    narrative, inputs = plain_narrative(stock, study.subject.edition.report), _inputs(study)
    tables = simulated_tables(inputs, workspace.folder / "simulations", workers, cluster, progress)
    run = Run.identified(tables, _manifest(study, inputs))
    return write_results(workspace, [Result(run, inputs, narrative)], formats, folder, workers, progress)


def simulated_tables(
    inputs: Snapshot, keep_in: Path, workers: Workers, cluster: Cluster | None, progress: Callable[[str], None]
) -> dict[str, pl.DataFrame]:
    settings, assessment = MseSettings.model_validate(inputs["design"]), inputs["assessment"]
    assessed = Assessed(
        Observations(**inputs["data"], timings={(series, year): timing for series, year, timing in inputs["timings"]}),
        ModelSettings.model_validate(assessment["model"]),
        AdviceSettings.model_validate(assessment["advice"]),
        FitSettings.model_validate(assessment["fit"]),
    )
    progress(f"Conditioning {len(inputs['models'])} operating models...")
    workers.warm_up("assess.workflow.runs.simulations")
    design = Design.of(_design_key(inputs), settings, assessed)
    tasks = [
        partial(condition, name, ModelSettings.model_validate(model), settings, assessed)
        for name, model in inputs["models"].items()
    ]
    models, points, summaries = zip(*workers.run(tasks, "Operating models"), strict=True)
    simulations = Simulations(keep_in / f"{inputs['stock']}_{design.key}", design, [*zip(models, points, strict=True)])
    simulations.complete(cluster or workers, progress)
    tables = performance_tables(simulations.by_operating_model(), settings, assessed.advice.zones)
    tables["mse_conditioning"] = pl.concat(summaries)
    return tables | ({"mse_rule_points": inputs["rule_points"]} if inputs["rule_points"].height else {})


def _inputs(study: Study) -> Snapshot:
    data = dict(vars(study.assessed.data))
    return {
        "stock": study.subject.stock.key,
        "design": study.settings.model_dump(exclude={"quick", "edition"}),
        "assessment": study.subject.edition.model_dump(include={"model", "advice", "fit"}, exclude_none=True),
        "models": {name: model.model_dump(exclude_none=True) for name, model in study.models.items()},
        "timings": [[*key, timing] for key, timing in sorted(data.pop("timings").items())],
        "data": data,
        "rule_points": study.rule_points,
    }


def _manifest(study: Study, inputs: Snapshot) -> dict[str, Any]:
    subject = study.subject
    return {
        "estimates": "simulated",
        "objective": None,
        "stock": subject.stock.key,
        "year": subject.year,
        "milestone": subject.edition.milestone,
        "is_illustration": study.is_illustration,
        "borrowed_lengths_from": study.borrowed_lengths_from,
        "seed": study.settings.seed,
        "identity": subject.edition.stock.model_dump(),
        "data": study.files.select("name", "origin", "sha256").unique(maintain_order=True).to_dicts(),
        "load_ids": sorted(set(study.files["load_id"])),
        "settings": {"mse": inputs["design"], "assessment": inputs["assessment"]},
        "versions": versions("casadi"),
    }


def _design_key(inputs: Snapshot) -> str:
    """Operating models and procedures have keys of their own, so that changing one repeats only its simulations."""
    shared = [inputs["design"][name] for name in ("years", "seed", "cycle")]
    frames = [rows.write_csv() for rows in inputs["data"].values()]
    described = [shared, inputs["assessment"], frames, inputs["timings"], code_version(), versions("casadi")]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()[:12]
