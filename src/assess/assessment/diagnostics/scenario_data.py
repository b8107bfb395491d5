"""A scenario's changes to the data."""

from dataclasses import replace

import polars as pl

from assess.assessment.diagnostics.settings import Correction, Scenario
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import Omitted, touching_no_row, with_weights
from assess.errors import Refusal

_RAMP_PER_YEAR = 0.01


def scenario_data(data: Observations, scenario: Scenario, discards: pl.DataFrame, rate: float) -> Observations:
    """`discards` has each observed `year`, and the stock's `retained_t` and `discarded_t` in it.

    Its landings get the edition's correction for discards, or its own in place of that.
    """
    landings, indices = data.landings, data.indices
    added = 1 + (pl.col("discard_rate") if "discard_rate" in landings.columns else pl.lit(0.0))
    for year, tonnes in scenario.landings.items():
        landings = _set(landings, "tonnes", tonnes * added, f"landings of {year}", year=int(year))
    for series, by_year in scenario.index_cv.items():
        for year, cv in by_year.items():
            indices = _set(indices, "cv", cv, f"{series} of {year}", series=series, year=int(year))
    ratios, lengths = data.sex_ratios, data.lengths
    for series, omitted in scenario.omit.items():
        if series == "female_share":
            ratios = _without(ratios, pl.lit(True), omitted, series)
        else:
            indices = _without(indices, pl.col("series") == series, omitted, series)
    for source, omitted in (scenario.omit_lengths or {}).items():
        lengths = _without(lengths, pl.col("source") == source, omitted, f"{source} lengths")
    if scenario.discards:
        landings = corrected_landings(
            landings.with_columns(pl.col("tonnes") / added), discards, scenario.discards, rate
        )
    data = replace(data, landings=landings, indices=indices, sex_ratios=ratios, lengths=lengths)
    for key in touching_no_row(data, scenario):
        raise Refusal(f"The data have no row for {key} to change. Correct the scenario.")
    return with_weights(data, scenario)


def _without(rows: pl.DataFrame, is_own: pl.Expr, omitted: Omitted, what: str) -> pl.DataFrame:
    held = set(rows.filter(is_own)["year"])
    years = held if omitted == "all" else set(omitted)
    if not held or years - held:
        when = f" of {min(years - held)}" if years - held else ""
        raise Refusal(f"The data have no {what}{when} to change. Correct the scenario.")
    return rows.remove(is_own & pl.col("year").is_in(sorted(years)))


def _set(rows: pl.DataFrame, column: str, value: pl.Expr | float, what: str, **keys: str | int) -> pl.DataFrame:
    if rows.filter(**keys).is_empty():
        raise Refusal(f"The data have no {what} to change. Correct the scenario.")
    return rows.with_columns(pl.when(**keys).then(value).otherwise(column).alias(column))


def corrected_landings(landings: pl.DataFrame, discards: pl.DataFrame, method: Correction, rate: float) -> pl.DataFrame:
    """The four corrections of IFOP (2017), Anexo III."""
    tonnes = pl.col("tonnes")
    if method == "constant":
        if not rate:
            raise Refusal("A constant correction needs advice.discard_rate. Set it, in the scenario if need be.")
        return landings.with_columns(tonnes * (1 + rate))
    observed = discards.filter(pl.col("retained_t") > 0, pl.col("year").is_in(landings["year"].to_list())).sort("year")
    if observed.is_empty():
        raise Refusal("No year of the landings has both the stock's retained catch and its discards. Load them.")
    share = pl.col("discarded_t") / pl.col("retained_t")
    first_year, first_share = observed.select("year", share).row(0)
    before = first_year - pl.col("year")
    earlier = pl.when(before > 0).then((first_share - _RAMP_PER_YEAR * before).clip(lower_bound=0))
    corrected = {
        "observed_catch": pl.coalesce(pl.col("retained_t") + pl.col("discarded_t"), tonnes),
        "observed_shares": tonnes * (1 + share.fill_null(0)),
        "ramp": tonnes * (1 + pl.coalesce(share, earlier, 0)),
    }
    joined = landings.join(
        observed.cast({"year": landings["year"].dtype}), on="year", how="left", maintain_order="left"
    )
    return joined.with_columns(tonnes=corrected[method]).select(landings.columns)


def own_discards(discards: pl.DataFrame, species: str) -> pl.DataFrame:
    """By year: what the stock's own fishery retained, and what every fishery discarded of it."""
    is_own = pl.col("target_species").is_null() | (pl.col("target_species").str.to_lowercase() == species.lower())
    return (
        discards.group_by("year")
        .agg(pl.col("retained_t").filter(is_own).sum(), pl.sum("discarded_t"), estimates=pl.count("discarded_t"))
        .filter(pl.col("estimates") > 0)
        .drop("estimates")
    )
