"""Picking a stock's landings out of its species', by its definition and never by a guess."""

import polars as pl

from assess.errors import Refusal
from assess.vocabulary import AQUACULTURE
from assess.workflow.catalogue.ownership import LandingsRule, Ownership


def without_aquaculture(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("fleet").ne_missing(AQUACULTURE)) if "fleet" in rows.columns else rows


def own_landings(rows: pl.DataFrame, stock: str, ownership: Ownership) -> pl.DataFrame:
    """Rows that have a `management_unit` must be of the stock's, if it has one. They need no region."""
    rule, unit = ownership.landings, ownership.landings.management_unit
    if not unit:
        return _by_rule(rows, stock, rule)
    is_of_unit = pl.col("management_unit").is_not_null()
    as_given = LandingsRule(fleets=rule.fleets, farmed=rule.farmed)
    if rule.regions is None and not rule.needs_allocation:
        rule = rule.model_copy(update={"needs_allocation": f"it is only the management unit {unit}"})
    return pl.concat(
        [_by_rule(rows.filter(is_of_unit), stock, as_given), _by_rule(rows.remove(is_of_unit), stock, rule)]
    )


def _by_rule(rows: pl.DataFrame, stock: str, rule: LandingsRule) -> pl.DataFrame:
    definition = f"stocks/{stock}/stock.toml"
    rows = without_aquaculture(rows)
    if rows.is_empty():
        return rows
    if rule.needs_allocation and rule.allocation is None:
        raise Refusal(
            f"Landings by region cannot be assigned to {stock}: {rule.needs_allocation}. Give its share of each region "
            f"in {definition}, as in landings.allocation = {{ REGION = 0.5 }}, or ingest its own series with --stock."
        )
    if (
        rule.farmed
        and "may_include_aquaculture" in rows.columns
        and (mixed := rows.filter("may_include_aquaculture")).height
    ):
        raise Refusal(
            f"The landings of {min(mixed['year'])} are a total that may include aquaculture. Load a source by fleet "
            f"or, if this species is never farmed, set landings.farmed = false in {definition}."
        )
    if rule.fleets is not None:
        rows = _broken_down(rows, "fleet", stock).filter(pl.col("fleet").is_in(rule.fleets))
    if rule.allocation is not None:
        rows = _broken_down(rows, "region", stock)
        if unallocated := sorted(set(rows["region"]) - set(rule.allocation)):
            raise Refusal(
                f"landings.allocation of {stock} has no share for {', '.join(unallocated)}. "
                f"Add each to {definition}, with 0 for a region that is not the stock's."
            )
        share = pl.col("region").replace_strict(rule.allocation, return_dtype=pl.Float64)
        return rows.filter(share > 0).with_columns(pl.col("tonnes") * share)
    if rule.regions is not None:
        return _broken_down(rows, "region", stock).filter(pl.col("region").is_in(rule.regions))
    return rows


def _broken_down(rows: pl.DataFrame, column: str, stock: str) -> pl.DataFrame:
    lacking = rows.filter(pl.col(column).is_null()) if column in rows.columns else rows
    if lacking.height:
        raise Refusal(
            f"{stock} is defined by {column}, but some landings of {min(lacking['year'])} have none. "
            f"Load a source by {column} for that year."
        )
    return rows
