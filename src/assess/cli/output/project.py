"""A stored run's projection, and what it assumes."""

from pathlib import Path
from typing import Any

from assess.assessment.advice.catch_options import HIGHEST_OPTION_F
from assess.cli.output import cautions
from assess.cli.output.tables import aligned
from assess.workflow.verbs.project import Projected
from assess.years import spans

# Beyond this CV, a linear approximation says little of a stock's tails.
_ROUGH_CV = 0.5


def describe(found: Projected, path: Path) -> str:
    run = found.run
    edition = "{stock} {year}, {milestone} advice".format(**run.manifest)
    title = f"Run {run.run_id}, {edition}."
    if run.trial:
        title = f"Run {run.run_id}, TRIAL {run.trial['name']}. It changes {edition}, and is not that advice."
    opening = [title, *cautions.outdated("this run", found.outdated), *_assumptions(found)]
    blocks = [opening, [_table(found)], cautions.serious(run), [*_limits(found), f"Wrote {path}"]]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _assumptions(found: Projected) -> list[str]:
    manifest, first = found.run.manifest, found.table.row(0, named=True)
    advice, year = manifest["settings"].get("advice", {}), manifest["year"]
    if first["is_projected"]:
        when = f"The first catch is that of all {year}, in place of the one that was fitted."
    else:
        when = f"The first catch is taken in {year}; {first['year']} keeps its fitted {first['catch_t']:,.0f} t."
    if rate := advice.get("discard_rate"):
        discards = f"Catches are before the {100 * rate:g} % deduction for discards: a CBA after it is that much less."
    elif "catches" in found.run.tables or manifest["settings"].get("data", {}).get("landings_are_catches"):
        discards = "Catches include discards, as the fitted ones do."
    else:
        discards = "Nothing is added or deducted for discards."
    return [when, discards, _recruits(found, advice)]


def _recruits(found: Projected, advice: dict[str, Any]) -> str:
    name, later = found.table["recruitment"][0], found.table.slice(1).drop_nulls("recruits_millions")
    if found.span:
        source = f"the mean of {spans(range(found.span[0], found.span[1] + 1))}"
    elif name == "mean" and "base_recruitment" in advice:
        source = f"the run's base, of the years {advice['base_recruitment']['years']}"
    else:
        source = "those that the model expects" if name == "mean" else f"the run's {name} level"
    if later.is_empty():
        return "That year's recruits are already estimated."
    return f"Recruits are {source}: {_figure(later['recruits_millions'][0])} millions in {later['year'][0]}."


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _chance(share: float | None) -> str:
    return "" if share is None else "<1" if share < 0.01 else ">99" if share > 0.99 else f"{100 * share:.0f}"


def _table(found: Projected) -> str:
    zones = found.run.manifest["settings"].get("advice", {}).get("zones", {})
    rows = [
        {
            "Year": str(row["year"]),
            "Catch (t)": _figure(row["catch_t"]),
            "F": f"{row['fishing_mortality']:.2f}",
            "F/F_RMS": "" if row["fishing_ratio"] is None else f"{row['fishing_ratio']:.2f}",
            "BD (t)": _figure(row["spawning_biomass_t"]),
            "SE": _figure(row["spawning_biomass_t_sd"]) if row["spawning_biomass_t_sd"] else "",
            "BD/B0": "" if zones else f"{row['depletion']:.2f}",
            "BD/BD_RMS": "" if row["biomass_ratio"] is None else f"{row['biomass_ratio']:.2f}",
            "Status": (row["zone"] or "").replace("_", " "),
            "F>F_RMS": _chance(row["probability_above_f_msy"]) * (zones.get("overfishing_above") != 1),
            "Overfishing": _chance(row["probability_overfishing"]),
            "Overexploited": _chance(row["probability_overexploited"]),
        }
        for row in found.table.filter("is_projected", "is_attainable").to_dicts()
    ]
    names = [name for name in rows[0] if any(row[name] for row in rows)]
    return aligned(names, [[row[name] for name in names] for row in rows], [name != "Status" for name in names])


def _limits(found: Projected) -> list[str]:
    settings, lines = found.run.manifest["settings"], []
    if short := found.shortfall:
        lines.append(
            f"The stock cannot give {short.wanted_t:,.0f} t in {short.year}: an F of {HIGHEST_OPTION_F:g} takes "
            f"{short.most_t:,.0f} t. The projection ends there."
        )
    if "advice" not in settings:
        lines.append("A production model has no zones, and these errors leave out whatever it assumes, such as K.")
        if found.long_term_risk is not None:
            risk = settings["risk"]
            lines.append(
                f"With the first year's F held for {risk['years']} years, the risk of ending under "
                f"{100 * risk['main_limit']:g} % of B0 is {_chance(found.long_term_risk)} %."
            )
        return lines
    lines.append("Risks are in %; overexploited includes depleted. They leave out the variation of future recruits.")
    rows = found.table.filter("is_projected", "is_attainable")
    if (rough := rows.filter(rows["biomass_ratio_sd"] > _ROUGH_CV * rows["biomass_ratio"])).height:
        lines.append(f"In {spans(rough['year'])} the error is over half of BD, and the risks are only rough.")
    return lines
