"""A run's status and CBA, with everything that qualifies them."""

import polars as pl

from assess.run import Run
from assess.terminal.tables import aligned
from assess.workflow.assessing import Written

_SCENARIOS = {"base": "", "less_discards": ", less discards"}


def describe(written: Written) -> str:
    run = written.run
    lines = [*_origin(run), *_departures(run), "", *_status(run), "", *_cba(run), *_warnings(run), ""]
    lines.append(f"Run {run.run_id}: wrote {written.document or written.folder}")
    if written.set_aside:
        lines.append(f"The PDF there belonged to an earlier run, and is now {written.set_aside}")
    return "\n".join(lines)


def _origin(run: Run) -> list[str]:
    manifest = run.manifest
    title = f"{manifest['stock']} {manifest['year']}, {manifest['milestone']} advice"
    if manifest["estimates"] == "published":
        return [
            f"{title}: PUBLISHED estimates, from {manifest['publication']['short_citation']}. No model was fitted.",
            f"To fit it, bring the inputs with: {manifest['command_for_inputs']}",
        ]
    fit = manifest["convergence"]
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
    last = run.tables["status"].row(-1, named=True)
    biomass = run.tables["trajectory"]["spawning_biomass_t"][-1]
    fishing = "overfishing" if last["overfishing"] else "no overfishing"
    return [
        f"Status in {last['year']}: {last['zone'].replace('_', ' ')}, {fishing}.",
        f"BD {biomass:,.0f} t; BD/B0 {last['depletion']:.2f}; BD/BD_RMS {last['biomass_ratio']:.2f}; "
        f"F/F_RMS {last['fishing_ratio']:.2f}.",
    ]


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
    for (scenario,), limits in advised.group_by("scenario", maintain_order=True):
        at = " to ".join(f"{100 * risk:g} %" for risk in limits["risk"])
        tonnes = " to ".join(f"{limit:,.0f}" for limit in limits["cba_t"])
        lines.append(f"CBA {run.manifest['year']} at {strategy}, risk {at}{_SCENARIOS[scenario]}: {tonnes} t.")
    return lines


def _warnings(run: Run) -> list[str]:
    if "parameters" not in run.tables:
        return []
    lines = []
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
