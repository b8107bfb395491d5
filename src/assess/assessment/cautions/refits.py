"""What the diagnostics and the posterior found."""

from collections.abc import Iterator, Mapping

import polars as pl

from assess.assessment.cautions.caution import Caution

Tables = Mapping[str, pl.DataFrame]
# A reweighting that moves the CBA by more fails, and a convention that does is a caution.
LARGEST_CBA_CHANGE = 0.2
HIGHEST_R_HAT = 1.01
LOWEST_EFFECTIVE_SIZE = 400
_TITLES = {
    "base": "Refitting the",
    "scenario": "In the scenario",
    "weighting": "With the weighting",
    "convention": "Without the convention",
}
_LIMITS = ("fishing_mortality_cap", "parameter_bounds")


def diagnostic_cautions(tables: Tables) -> Iterator[Caution]:
    judged = tables["diagnostics"].drop_nulls("passed")
    if (failed := judged.filter(~pl.col("passed"))).height:
        by_test = failed.group_by("test", maintain_order=True).agg(pl.col("subject").drop_nulls()).rows()
        names = "; ".join(test + f" ({', '.join(subjects)})" * bool(subjects) for test, subjects in by_test)
        yield Caution("failed_diagnostics", "warning", "diagnostics", failed.height, judged.height, detail=names)
    for variant in tables.get("variants", pl.DataFrame()).to_dicts():
        title = f"{_TITLES[variant['kind']]} {variant['name']}".replace("the convention all", "any convention")
        if variant["failure"]:
            yield Caution("failed_refit", "note", title, detail=variant["failure"])
            continue
        is_limit = variant["kind"] == "convention" and variant["name"] in _LIMITS
        if variant["changes_status"] or (is_limit and abs(variant["cba_change"] or 0) > LARGEST_CBA_CHANGE):
            yield Caution(
                "convention_decides" if is_limit else "status_changes",
                "serious" if is_limit else "note",
                variant["name"] if is_limit else title,
                variant["depletion"],
                variant["cba_mean_t"],
                detail=f"{variant['zone'].replace('_', ' ')}, {'no ' * (not variant['overfishing'])}overfishing",
                cba_effect=variant["cba_change"],
                changes_status=variant["changes_status"],
            )
    yield from _weightings(tables.get("variants", pl.DataFrame()))
    if "peels" in tables:
        for year, failure in tables["peels"].drop_nulls("failure").select("last_year", "failure").rows():
            yield Caution("failed_refit", "note", f"In the peel to {year}", detail=failure)
    if "jitter" in tables and "better" in tables["jitter"]["outcome"]:
        yield Caution("better_optimum", "serious", "jitter", fitted=min(tables["jitter"]["objective"].drop_nulls()))


def _weightings(variants: pl.DataFrame) -> Iterator[Caution]:
    if variants.is_empty():
        return
    rows = variants.filter(pl.col("kind").is_in(["base", "weighting"])).drop_nulls("cba_mean_t")
    effect = max(rows["cba_change"].drop_nulls(), key=abs, default=0.0)
    if abs(effect) > LARGEST_CBA_CHANGE or rows["changes_status"].any():
        lowest, highest = min(rows["cba_mean_t"]), max(rows["cba_mean_t"])
        changes_status = bool(rows["changes_status"].any())
        yield Caution(
            "weights_decide",
            "warning",
            "sample_size",
            lowest,
            highest,
            cba_effect=effect,
            changes_status=changes_status,
        )


def posterior_cautions(mixing: pl.DataFrame) -> Iterator[Caution]:
    criteria = {
        "R-hat": pl.col("r_hat") > HIGHEST_R_HAT,
        "effective sample size": pl.col("effective_size") < LOWEST_EFFECTIVE_SIZE,
    }
    short = {name: ", ".join(mixing.filter(fails)["quantity"]) for name, fails in criteria.items()}
    if detail := " and ".join(f"{name} ({quantities})" for name, quantities in short.items() if quantities):
        yield Caution("unmixed_chains", "warning", "posterior", detail=detail)
    if divergences := mixing["divergences"][0]:
        yield Caution("divergences", "warning", "posterior", divergences)
