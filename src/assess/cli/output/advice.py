"""A run's status and CBA, with everything that qualifies them."""

import polars as pl

from assess.cli.output import cautions, diagnostics, risk
from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.run import Run
from assess.workflow.catalogue.changes import as_toml
from assess.workflow.inputs.edition_inputs import one_a_line
from assess.workflow.verbs.report import Written
from assess.years import spans


def describe(written: Written) -> str:
    lines = []
    for run in written.parts or [written.run]:
        lines += [
            *_trial(run),
            *_origin(run),
            *cautions.account(run),
            "",
            *_advice(run),
            *diagnostics.describe(run),
            *cautions.describe(run),
            "",
        ]
    return "\n".join([*lines, describe_files(written)])


def _advice(run: Run) -> list[str]:
    if run.form == "production":
        return risk.production(run)
    return [*_status(run), "", *_cba(run), *risk.options(run)]


def _trial(run: Run) -> list[str]:
    if not (trial := run.trial):
        return []
    changes = (
        f"  {key} = {as_toml(one)} (the edition: {as_toml(trial['before'][key])})"
        for key, one in trial["changes"].items()
    )
    return [f"TRIAL {trial['name']}, which is not the edition's advice. It changes:", *changes]


def _origin(run: Run) -> list[str]:
    manifest = run.manifest
    title = f"{manifest['stock']} {manifest['year']}, {manifest['milestone']} advice"
    if manifest["estimates"] == "published":
        lacking = f"It lacks {'; '.join(manifest['missing_inputs'])}."
        return [
            f"{title}: PUBLISHED estimates, from {manifest['publication']['short_citation']}. No model was fitted.",
            *(
                [lacking, f"To fit it, bring the inputs with:{one_a_line(manifest['command_for_inputs'])}"]
                * bool(manifest["missing_inputs"])
            ),
        ]
    if manifest["estimates"] == "imported":
        names = ", ".join(file["name"] for file in manifest["data"] if file["name"].lower().endswith((".rep", ".std")))
        return [f"{title}: IMPORTED estimates, from ADMB's {names or 'results'}. No model was fitted here."]
    fit = manifest["convergence"]
    if not fit["parameters"]:
        return [f"{title}: computed from its settings, with no parameter to estimate."]
    return [
        f"{title}: fitted. Objective {manifest['objective']:.3f}; {fit['parameters']} parameters; "
        f"{fit['starts']} starts; largest gradient {fit['max_projected_gradient']:.0e}."
    ]


def _status(run: Run) -> list[str]:
    advice, lines = run.manifest["settings"]["advice"], []
    titles = {-2: "Complete status", -1: "Preliminary status"} if advice["last_year_is_preliminary"] else {-1: "Status"}
    depletion = "RPR" if advice["unfished_biomass"] == "dynamic" else "BD/B0"
    for position, title in titles.items():
        year = run.tables["status"].row(position, named=True)
        biomass = run.tables["trajectory"]["spawning_biomass_t"][position]
        fishing = "overfishing" if year["overfishing"] else "no overfishing"
        lines += [
            f"{title} in {year['year']}: {year['zone'].replace('_', ' ')}, {fishing}.",
            f"BD {biomass:,.0f} t; {depletion} {year['depletion']:.2f}; BD/BD_RMS {year['biomass_ratio']:.2f}; "
            f"F/F_RMS {year['fishing_ratio']:.2f}.",
        ]
    return lines


def _cba(run: Run) -> list[str]:
    advice, strategy = run.manifest["settings"]["advice"], run.manifest["msy_strategy"]
    cba, risks = run.tables["cba"], advice["advised_risks"]
    rows = [
        [name, *(f"{tonnes:,.0f}" for tonnes in by_risk["cba_t"])]
        for (name,), by_risk in cba.filter(scenario="base").group_by("strategy", maintain_order=True)
    ]
    header = ["CBA (t) at risk", *(f"{100 * risk:g} %" for risk in advice["risks"])]
    lines = [aligned(header, rows, [False] + [True] * (len(header) - 1))]
    advised = cba.filter(pl.col("risk").is_in(risks), strategy=strategy)
    carried = run.tables["carry_over"].filter("applies").to_dicts() if "carry_over" in run.tables else []
    net = "discards" if advice["discard_rate"] else "none"
    shown = {("mean", "none"): "", ("mean", "discards"): ", less discards"}
    shown |= {("mean", one["deduction"]): f", less a carry-over of {one['carry_over_t']:,.0f} t too" for one in carried}
    shown |= {(level, net): f", {level} recruitment{shown['mean', net]}" for level in ("low", "high")}
    for (recruitment, deduction), words in shown.items():
        limits = advised.filter(recruitment=recruitment, deduction=deduction)
        if limits.is_empty():
            continue
        at = " to ".join(f"{100 * risk:g} %" for risk in limits["risk"])
        tonnes = " to ".join(f"{limit:,.0f}" for limit in limits["cba_t"])
        lines.append(f"CBA {run.manifest['year']} at {strategy}, risk {at}{words}: {tonnes} t.")
        if "legal_minimum_t" in limits.columns and (deduction != "none" or net == "none"):
            lines[-1] += f" Legal range: {limits['legal_minimum_t'][-1]:,.0f} to {limits['cba_t'][-1]:,.0f} t."
    if "base_recruitment" in advice and "recruitment_levels" in run.tables:
        base = run.tables["recruitment_levels"].row(by_predicate=pl.col("recruitment") == "mean", named=True)
        years = spans(range(base["first_year"], base["last_year"] + 1))
        millions = format(base["recruits_millions"], ",.0f" if base["recruits_millions"] >= 100 else ".3g")
        lines.append(f"Projected recruits are the mean of {years}: {millions} millions.")
    return lines
