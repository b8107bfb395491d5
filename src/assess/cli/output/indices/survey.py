"""A swept-area index, and whatever qualifies it."""

import polars as pl

from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.workflow.runs.index_run import ComputedIndex
from assess.years import spans

_REASONS = {
    "omitted": "of surveys in survey.omit",
    "outside_latitudes": "outside the stock's latitudes",
    "outside_depths": "outside survey.depths_m",
    "no_swept_area": "without a swept area",
    "no_catch": "with a blank catch",
    "repeated": "repeating another's position, area and catch",
    "no_stratum": "in no stratum",
}
_NOTES = {
    "too_little_coverage": "the strata sampled hold too little of the stock, so there is no index.",
    "raised": "strata with over 1 % of the stock were not sampled. The index is raised by that; its CV is not.",
    "zero": "nothing was caught, and a zero is left out of the series.",
    "no_cv": "no stratum with a catch has two hauls, so there is no CV.",
    "pooled": "the hauls of several surveys are pooled. survey.omit leaves one out.",
    "dominant_haul": "one haul gives over a quarter of the index.",
    "odd_areas": "{count:,.0f} hauls swept over five times the usual area, or under a fifth of it. They are used.",
    "no_empty_hauls": "every haul has a catch. If the empty ones were not loaded, the index is too high.",
}


def describe(result: ComputedIndex) -> str:
    manifest, tables = result.run.manifest, result.run.tables
    is_biomass, strata = manifest["unit"] == "t", tables["survey_strata"]
    columns = {"year": "d", "index": ",.0f" if is_biomass else ".3f", "cv": ".2f", "hauls": ",", "coverage": ".1%"}
    rows = [
        [None if row[name] is None else format(row[name], form) for name, form in columns.items()]
        for row in tables["survey_index"].iter_rows(named=True)
    ]
    lines = [
        f"{manifest['stock']}: swept area, from {strata['hauls'].sum():,} hauls in "
        f"{strata.height} {'stratum' if strata.height == 1 else 'strata'}.",
        f"The biomass is that of {strata['area_km2'].sum():,.0f} km2, if the net catches all in its path."
        if is_biomass
        else "A RELATIVE index: the strata have no areas, so each weighs as its share of all years' hauls.",
        "",
        aligned(
            ["year", "biomass (t)" if is_biomass else "density (t/km2)", "cv", "hauls", "coverage"],
            rows,
            [True] * 5,
            missing="-",
        ),
        "",
    ]
    if "survey_left_out" in tables:
        counts = (f"{count:,} {_REASONS[reason]}" for reason, count in tables["survey_left_out"].rows())
        lines.append(f"Hauls left out: {'; '.join(counts)}.")
    for notes in tables.get("survey_notes", pl.DataFrame({"note": []})).partition_by("note", maintain_order=True):
        lines.append(f"{spans(notes['year'])}: {_NOTES[notes['note'][0]].format(count=notes['value'].sum())}")
    if result.load_id:
        lines.append(
            f"{'Stored' if result.is_new else 'Already stored'} as the series swept_area, load {result.load_id}. "
            "An edition fits it as model.indices.swept_area."
        )
    return "\n".join([*lines, describe_files(result.written)])
