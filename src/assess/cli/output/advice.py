"""A run's status and CBA, with everything that qualifies them."""

import polars as pl

from assess.cli.output import diagnostics, risk
from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.run import Run
from assess.workflow.inputs.edition_inputs import one_a_line
from assess.workflow.verbs.report import Written

_CAUTIONS = {
    "stale_fixed_f": "The status and the CBA use a fixed {subject} of {used:.3g}, but this fit gives {fitted:.3g}. "
    "Update or remove advice.fixed_mortalities.",
    "misnamed_recruitment": "The '{subject}' recruitment is {used:,.0f} million, and the mean {fitted:,.0f}. "
    "Name another year in advice.{subject}_recruitment.",
    "strained_catch": "With its expected recruits the stock could supply only {fitted:,.0f} t of the {used:,.0f} t of "
    "{subject}, so the fit raised them. Check that catch, and model.recruitment.virgin_biomass_t.",
}


def describe(written: Written) -> str:
    lines = []
    for run in written.parts or [written.run]:
        lines += [*_origin(run), *_departures(run), "", *_advice(run), *diagnostics.describe(run), ""]
    return "\n".join([*lines, describe_files(written)])


def _advice(run: Run) -> list[str]:
    if run.form == "production":
        return [*risk.production(run), *_cautions(run)]
    return [*_status(run), "", *_cba(run), *risk.options(run), *_warnings(run)]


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


def _departures(run: Run) -> list[str]:
    manifest, lines = run.manifest, []
    if manifest["uses_pinned_inputs"] is False:
        lines.append("The data are not this edition's public inputs.")
    if changed := manifest["changed_settings"]:
        lines.append(f"Your settings change the bundled edition in: {', '.join(changed)}.")
    if overridden := manifest["overridden_settings"]:
        lines.append(f"The edition overrides your stock.toml in: {', '.join(overridden)}. Set them in the edition.")
    return lines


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
    return lines


def _cautions(run: Run) -> list[str]:
    return [_CAUTIONS[one["caution"]].format(**one) for one in run.tables.get("cautions", pl.DataFrame()).to_dicts()]


def _warnings(run: Run) -> list[str]:
    if "parameters" not in run.tables:
        return []
    lines = _cautions(run)
    bound = run.tables["parameters"].drop_nulls("at_bound")
    for (name, series, sex, side), rows in bound.group_by(
        "parameter", "series", "sex", "at_bound", maintain_order=True
    ):
        of = ", ".join(filter(None, (series, sex)))
        positions = ", ".join(str(position) for position in rows["position"].drop_nulls())
        lines.append(
            f"At its {side} bound of {rows['estimate'][0]:.4g}: {name}{f' ({of})' if of else ''}"
            f"{f' in {positions}' if positions else ''}. See {rows['setting'][0]}."
        )
    last = run.tables["series_fits"].filter(series="landings").row(-1, named=True)
    if bound.filter(parameter="fishing_mortality", at_bound="upper", position=last["year"]).height:
        lines.append(
            f"F is at its cap in the last year: the model removes {last['predicted']:,.0f} t of "
            f"{last['observed']:,.0f} t. The CBA may be too high, and its risk is understated."
        )
    if undetermined := run.manifest["convergence"]["undetermined"]:
        lines.append(f"Not determined by the data, without effect on the status: {'; '.join(undetermined)}.")
    best, *rivals = run.tables["optima"].to_dicts()
    lines += [
        f"Another optimum, {rival['objective'] - best['objective']:.3f} higher, gives BD "
        f"{rival['spawning_biomass_t']:,.0f} t and a mean CBA of {rival['cba_mean_t']:,.0f} t."
        for rival in rivals
    ]
    return ["", *lines] if lines else []
