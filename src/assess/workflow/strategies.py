"""The verb `mse`: condition the operating models, simulate, store the run, and write its folder."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from assess.assessment.mse.design import Design, condition
from assess.assessment.mse.performance import performance_tables
from assess.reporting.folder import write_run_folder
from assess.reporting.narrative import Narrative
from assess.reporting.pango import load_weasyprint
from assess.run import Run
from assess.warehouse.runs import store_run
from assess.workflow.assessing import Written
from assess.workflow.mse_design import Choice, Study, read_study
from assess.workflow.parallel import Cluster, Workers
from assess.workflow.runs import code_version
from assess.workflow.simulations import Simulations
from assess.workflow.versions import versions
from assess.workflow.workspace import Workspace


def evaluate_strategies(
    workspace: Workspace,
    stock_key: str,
    choice: Choice,
    workers: Workers,
    scheduler: str | None,
    out: Path | None,
    with_pdf: bool,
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
    if with_pdf:
        load_weasyprint()
    run = simulated_run(study, workspace.folder / "simulations", workers, cluster, progress)
    pdf = None
    if with_pdf:
        progress(f"Rendering run {run.run_id}...")

        from assess.reporting.document import render_pdf

        narrative = Narrative(study.subject.edition.report, None, None)
        pdf = render_pdf(run, narrative, partial(workers.run, title="Figures"))
    with workspace.writing() as connection:
        store_run(connection, run)
        return Written(run, folder, *write_run_folder(run, pdf, folder))


def simulated_run(
    study: Study,
    keep_in: Path,
    workers: Workers,
    cluster: Cluster | None,
    progress: Callable[[str], None],
) -> Run:
    settings, assessed, subject = study.settings, study.assessed, study.subject
    progress(f"Conditioning {len(study.models)} operating models on {subject.stock.key} {subject.year}...")
    workers.warm_up("assess.workflow.simulations")
    design = Design.of(_design_key(study), settings, assessed)
    tasks = [partial(condition, name, model, settings, assessed) for name, model in study.models.items()]
    models, points, summaries = zip(*workers.run(tasks, "Operating models"), strict=True)
    simulations = Simulations(
        keep_in / f"{subject.stock.key}_{design.key}", design, [*zip(models, points, strict=True)]
    )
    simulations.complete(cluster or workers, progress)
    tables = performance_tables(simulations.by_operating_model(), settings, assessed.advice.zones)
    tables["mse_conditioning"] = pl.concat(summaries)
    if study.rule_points.height:
        tables["mse_rule_points"] = study.rule_points
    manifest = {
        "estimates": "simulated",
        "objective": None,
        "stock": subject.stock.key,
        "year": subject.year,
        "milestone": subject.edition.milestone,
        "is_illustration": study.is_illustration,
        "borrowed_lengths_from": study.borrowed_lengths_from,
        "seed": settings.seed,
        "identity": subject.edition.stock.model_dump(),
        "data": study.files.select("name", "origin", "sha256").unique(maintain_order=True).to_dicts(),
        "load_ids": sorted(set(study.files["load_id"])),
        "settings": {"mse": settings.model_dump(exclude={"quick", "edition"}), "assessment": _assessment(study)},
        "versions": versions("casadi"),
    }
    return Run.identified(tables, manifest)


def _assessment(study: Study) -> dict[str, Any]:
    return study.subject.edition.model_dump(include={"model", "advice", "fit"}, exclude_none=True)


def _design_key(study: Study) -> str:
    """Operating models and procedures have keys of their own, so that changing one repeats only its simulations."""
    shared = study.settings.model_dump(include={"years", "seed", "cycle"})
    data = study.assessed.data
    frames = [rows.write_csv() for rows in (data.landings, data.indices, data.sex_ratios, data.lengths, data.biology)]
    described = [shared, _assessment(study), frames, sorted(data.timings.items()), code_version(), versions("casadi")]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()[:12]
