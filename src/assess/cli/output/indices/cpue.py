"""A standardised index, and how it was reached."""

from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.workflow.runs.index_run import ComputedIndex

_LEFT_OUT = {
    "one_level": "The factor {} has only one level in these records, so it was left out.",
    "dropped": "The factor {} was dropped, as it does not lower the AIC.",
}


def describe(result: ComputedIndex) -> str:
    manifest, tables = result.run.manifest, result.run.tables
    own, *rivals = tables["cpue_families"].to_dicts()
    source, stored = tables["cpue_source"]["records"][0], "Stored" if result.is_new else "Already stored"
    factors, filters = tables["cpue_factors"], tables["cpue_filters"]
    terms = [name + " (random)" * (use == "random") for name, _, _, use in factors.rows() if use in ("fixed", "random")]
    has_kept_all = "cpue_steps" in tables and "dropped" not in factors["use"]
    index = [
        [year, f"{value:.5g}", f"{cv:.3f}", f"{nominal:.5g}", f"{count:,}"]
        for year, value, cv, nominal, count in tables["cpue_index"]
        .select("year", "index", "cv", "nominal", "records")
        .rows()
    ]
    removed = [
        [" ".join(filter(None, (name.replace("_", " "), subject, limit))), f"{count:,}", f"{left:,}"]
        for name, subject, limit, count, left in filters.rows()
    ]
    return "\n".join(
        [
            f"{manifest['stock']}: {own['family']} on {', '.join(terms)}, from its {source}.",
            *result.notes,
            *(_LEFT_OUT[use].format(name) for name, _, _, use in factors.rows() if use in _LEFT_OUT),
            *["The stepwise search kept every factor, as the AIC is no lower without any of them."] * has_kept_all,
            "",
            aligned(["filter", "removed", "remaining"], removed, [False, True, True]),
            "",
            aligned(["year", "index", "cv", "nominal", "records"], index, [True] * 5),
            "",
            f"AIC {own['aic']:,.1f}"
            + "".join(f"; {one['family']} has {one['aic']:,.1f}" for one in rivals)
            + (f". Tweedie's power is {own['power']:.3f}." if own["power"] else "."),
            f"{stored} as the series {manifest['series']}, load {result.load_id}. "
            f'An edition fits it with: data.standardised_cpue.family = "{own["family"]}"',
            describe_files(result.written),
        ]
    )
