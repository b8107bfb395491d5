"""A stock's egg surveys: each stratum's biomass, and whatever qualifies it."""

import polars as pl

from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.workflow.runs.index_run import ComputedIndex
from assess.years import spans

_ORIGINS = {
    "derived": "DERIVED from the printed P0, areas and adult parameters of {source}. No stations were fitted.",
    "published": "PUBLISHED by {source}, which prints no adult parameters to recompute them from.",
    "parameters": "From LOADED PARAMETERS. No stations were fitted, and the CV lacks their covariances.",
    "reported": "REPORTED: the biomass as it was loaded, since a parameter is lacking to recompute it.",
    "simulated": "SIMULATED data, which are never stored as an index.",
}
_OF_MANY_SURVEYS = ("p0_unit_assumed", "no_cv", "partial_cv")  # said once
_NO_BIOMASS = ", so there is no biomass for it, and no total."
_NOTES = {
    "no_eggs": "no station has eggs, so its biomass is zero.",
    "too_few_eggs": "its {value:.0f} stations with eggs are too few, or too alike in age, to give P0" + _NO_BIOMASS,
    "no_adults": "it has fewer than two adult hauls" + _NO_BIOMASS + " Load them, or merge the strata.",
    **{
        f"no_{name}": f"fewer than two of its hauls give {name}, or it is zero" + _NO_BIOMASS
        for name in ("weight_g", "female_share", "batch_fecundity", "spawning_fraction")
    },
    **{
        f"lacks_{name}": f"its parameters lack {name}" + _NO_BIOMASS + " Load it."
        for name in ("p0", "spawning_area_km2", "weight_g", "female_share", "batch_fecundity", "spawning_fraction")
    },
    "no_parameters": "it has no parameters" + _NO_BIOMASS + ' If it is not to count, set it to "none" in eggs.strata.',
    "usual_stratum": "other surveys have this stratum, and this one's total lacks it.",
    "shared_parameters": "it takes {value:.0f} of its parameters from those given for the whole survey.",
    "no_cv": "P0 or S has no error, so the biomass has no CV.",
    "partial_cv": "W, F or R has no error, and counts as exact in the CV.",
    "p0_unit_assumed": "P0 had no unit, and was read by m². By 0.05 m², the biomass would be 20 times this.",
    "given_agrees": "the loaded biomass, {value:,.0f} t, agrees with its parameters within 5 %.",
    "given_differs": "the loaded biomass, {value:,.0f} t, is over 5 % from that of its parameters, which is used.",
    "given_contradicts": "the loaded biomass, {value:,.0f} t, is over twice or under half that of its parameters, so "
    "there is no total. Check the units of P0 and the area, and load them again.",
    "parameters_unused": "it has stations, so its loaded parameters are not used.",
    "stations_unused": "its stations give no total, so its loaded parameters are used instead.",
    "wrong_sign": "the mortality has the wrong sign ({value:.2f} a day), so P0 and the biomass are probably too low.",
    "no_stages": "the eggs have no stages, so they are mapped, and give no P0 or biomass.",
    "stations_without_density": "{value:.0f} stations lack their eggs or their sampled area, and were left out. "
    "If they had no eggs, write 0.",
    "no_stations": "it has no usable station"
    + _NO_BIOMASS
    + ' If it is not to count, set it to "none" in eggs.strata.',
    "replaces_printed": "it replaces that year's printed figures, also in the index, even if it gives no total.",
    "eggs_outside": "{value:.1%} of the eggs are in no stratum, and the total leaves them out.",
    "females_outside": "{value:.0f} females are of no haul in a stratum that has stations, and were left out.",
    "stations_not_aged": "{value:.0f} stations lack a time, an area or any staged egg, and were left out of P0.",
    "stations_outside": "{value:.0f} stations are in no stratum, and were left out. See eggs.strata.",
    "hauls_outside": "{value:.0f} adult hauls are in no stratum that has stations, and were left out.",
    "temperatures_filled": "{value:.0f} stations have no temperature, and take that of the nearest.",
    "temperatures_extrapolated": "{value:.0f} stations are outside the incubation's temperatures, so their ages are "
    "extrapolated.",
    "clock_offset": "the young eggs were spawned {value:+.1f} h from the stated peak, which agrees with it.",
    "clock_doubtful": "the young eggs were spawned {value:+.1f} h from the stated peak, but they are too few to be "
    "sure. Check that the times are GMT.",
    "clock_unchecked": "too few stations have young eggs to check the clock. Make sure that the times are GMT.",
}


def describe(result: ComputedIndex) -> str:
    manifest, tables = result.run.manifest, result.run.tables
    keys = ["year", "survey", "stratum"]
    found = tables["egg_biomass"].join(
        tables["egg_production"], on=keys, how="left", nulls_equal=True, maintain_order="left"
    )
    columns = {"p0": ".1f", "z": ".2f", "spawning_area_km2": ",.0f", "spawning_biomass_t": ",.0f", "cv": ".2f"}
    rows = [
        [
            _survey(row),
            row["stratum"],
            *(None if row[name] is None else format(row[name], form) for name, form in columns.items()),
        ]
        for row in found.iter_rows(named=True)
    ]
    source = (manifest["publication"] or {}).get("short_citation")
    lines = [f"{manifest['stock']}: the daily egg production method.", *result.notes]
    for (origin,), surveys in found.group_by("origin", maintain_order=True):
        if origin in _ORIGINS:
            years = ", ".join(map(str, surveys["year"].unique().sort()))
            lines.append(f"{years}: {_ORIGINS[origin].format(source=source)}")
    header = ["survey", "stratum", "P0 (/m2/day)", "Z (/day)", "area (km2)", "biomass (t)", "cv"]
    lines += ["", aligned(header, rows, [False, False] + [True] * 5, missing="-"), ""]
    if truth := manifest["true_biomass_t"]:
        lines.append(
            f"The true biomass is {truth:,.0f} t. The survey's files are in {result.written.folder / 'inputs'}"
        )
    notes = tables.get("egg_notes", pl.DataFrame()).to_dicts()
    for kind in _OF_MANY_SURVEYS:
        if affected := [note["year"] for note in notes if note["note"] == kind]:
            lines.append(f"{spans(affected)}: {_NOTES[kind]}")
    for note in (note for note in notes if note["note"] not in _OF_MANY_SURVEYS):
        place = ", ".join(filter(None, (_survey(note), note["stratum"])))
        lines.append(f"{place}: {_NOTES[note['note']].format(**note)}")
        if note["note"] == "parameters_unused" and note["value"] is not None:
            lines[-1] += f" They give {note['value']:,.0f} t."
    if result.load_id:
        stored = "Stored" if result.is_new else "Already stored"
        lines.append(f"{stored} as the series eggs, load {result.load_id}. An edition fits it as model.indices.eggs.")
    return "\n".join([*lines, describe_files(result.written)])


def _survey(row: dict[str, object]) -> str:
    return " ".join(str(part) for part in (row["year"], row["survey"]) if part)
