"""The management cycle's rules, applied alike to fitted, imported and published estimates."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.advice.cba import decision_table
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.advice.status import probabilities

# Estimates bring these as risk tables. The second is a published one under another assumed catch.
_RISK_TABLES = ("cba", "cba_other_catch")


def apply_cycle(
    estimated: Mapping[str, pl.DataFrame], settings: AdviceSettings, advised_year: int, previous_quota: float | None
) -> dict[str, pl.DataFrame]:
    tables = dict(estimated)
    status = tables["status"]
    complete = status.head(-1) if settings.last_year_is_preliminary else status
    if settings.last_year_is_preliminary:
        tables["complete_status_probabilities"] = probabilities(complete, settings.zones)
    allowed = carry_over_options(settings, advised_year, previous_quota, complete["zone"][-1])
    if allowed.height:
        tables["carry_over"] = allowed
    tonnes = dict(allowed.select("deduction", "carry_over_t").rows())
    tables |= {name: decision_table(tables[name], settings, tonnes) for name in _RISK_TABLES if name in tables}
    if "series_fits" in tables:
        catches = tables["series_fits"].filter(series="landings").select("year", "observed")
        rates = tables["trajectory"].join(catches, on="year", how="left", maintain_order="left")
        tables["status"] = status.with_columns(exploitation_rate=rates["observed"] / rates["total_biomass_t"])
    return tables


def carry_over_options(settings: AdviceSettings, year: int, previous_quota: float | None, zone: str) -> pl.DataFrame:
    """Each share that the rule can allow, and whether it `applies` in this zone. None does to a depleted stock."""
    rule, rows = settings.carry_over, []
    if rule and year >= rule.from_year and (quota := rule.previous_quota_t or previous_quota):
        allowed = {"depleted": None, "overexploited": rule.overexploited_share}.get(zone, rule.share)
        rows = [
            (f"carry_over_{100 * share:g}", share, float(quota), share * quota, share == allowed)
            for share in dict.fromkeys([rule.share, rule.overexploited_share])
        ]
    return pl.DataFrame(rows, ["deduction", "share", "previous_quota_t", "carry_over_t", "applies"], orient="row")


def quota_uptake(quotas: pl.DataFrame, landings: pl.DataFrame) -> pl.DataFrame:
    """Each year's quota against what was landed. Quotas that do not say so take it from `landings`."""
    amounts = ["quota_t", "initial_quota_t", "advised_t", "landed_t"]
    yearly = quotas.group_by("year").agg(
        pl.when(pl.col(name).count() > 0).then(pl.sum(name)).alias(name) for name in amounts
    )
    return (
        yearly.join(landings.group_by("year").agg(pl.sum("tonnes")), on="year", how="left")
        .with_columns(pl.coalesce("landed_t", "tonnes"))
        .select("year", *amounts, landed_share=pl.col("landed_t") / pl.when(pl.col("quota_t") > 0).then("quota_t"))
        .sort("year")
    )
