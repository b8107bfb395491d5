"""The advice as a committee reads it: one headline, the steps that lead to it, and what lies ahead."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from assess.assessment.advice.catch_options import LAST_CATCH, LAST_QUOTA
from assess.assessment.advice.settings import MEAN_RECRUITMENT, Zones
from assess.assessment.advice.status import ZONES, with_zone
from assess.assessment.advice.trends import recent_years
from assess.assessment.long_term.settings import BASE_RECRUITMENT

Tables = Mapping[str, pl.DataFrame]
Manifest = Mapping[str, Any]
# Chile's fisheries law, article 153: the committee's range runs from its maximum down to 20 % less.
_LEGAL_FLOORS = {"CL": 0.8}


def advice_summaries(tables: Tables, manifest: Manifest) -> dict[str, pl.DataFrame]:
    if "cba" not in tables:
        return {}
    if not (advice := manifest["settings"].get("advice")):
        limit = manifest["settings"]["risk"]["main_limit"]
        catch = tables["risk_cba"].filter(recruitment=BASE_RECRUITMENT, limit=limit)["cba_t"].item()
        decided = manifest["settings"].get("decision", {}).get("catch_t", catch)
        return {
            "headline": _headline(tables, "base", catch, catch),
            "decided": _headline(tables, "base", decided, decided),
        }
    # With a legal range, the committee sets the maximum CBA, from which the law deducts the discards.
    scenario = "less_discards" if advice["discard_rate"] and "legal_range_floor" in advice else "base"
    cascade = _cascade(tables, manifest, scenario)
    low, high = cascade.filter("is_headline").select("low_t", "high_t").row(0)
    found = {
        "cascade": cascade,
        "headline": _headline(tables, scenario, low, high, cascade["high_t"][0]),
        "recent_recruitment": _recent_recruitment(tables["trajectory"], manifest["settings"]["model"]),
        "expected_status": _expected_status(tables, manifest),
    }
    if "catch_options" in tables:
        found["catch_options"] = _as_advised(tables, manifest, scenario)
    chances = dict(tables["status_probabilities"].rows())
    if "overexploited" in chances and "fully_exploited" not in chances:  # as some reports print them
        rows = list(chances.items())
        rows.insert(
            list(chances).index("overexploited") + 1,
            ("not_overexploited", 1 - chances.get("depleted", 0) - chances["overexploited"]),
        )
        found["status_probabilities"] = pl.DataFrame(rows, ["name", "value"], orient="row")
    if "projections" in tables:
        found["projection_paths"] = _paths(tables["projections"].filter(pl.col("year") >= manifest["year"]))
    return found


def _cascade(tables: Tables, manifest: Manifest, headline: str) -> pl.DataFrame:
    """At the lower and the upper risk advised. `deducted` is what a step takes, so that the printed figures add up."""
    advice, strategy = manifest["settings"]["advice"], manifest["msy_strategy"]
    mean = tables["strategies"].filter(strategy=strategy)["cba_mean_t"].item()
    scenarios = {"buffer": "base", **({"discards": "less_discards"} if advice["discard_rate"] else {})}
    if "carry_over" in tables:
        for name in tables["carry_over"].filter("applies")["deduction"]:
            scenarios["carry_over"] = f"less_{name}"
    rows = [("msy", mean, mean, False)]
    for step, scenario in scenarios.items():
        catches = dict(tables["cba"].filter(strategy=strategy, scenario=scenario).select("risk", "cba_t").rows())
        low, high = (catches[risk] for risk in advice["advised_risks"])
        rows.append((step, low, high, scenario == headline))
    floor = advice.get("legal_range_floor", _LEGAL_FLOORS.get(manifest["identity"].get("country")))
    return pl.DataFrame(rows, ["step", "low_t", "high_t", "is_headline"], orient="row").with_columns(
        -pl.col("low_t", "high_t").round(0 if mean > 100 else 3).diff().name.prefix("deducted_"),
        (pl.col("low_t", "high_t") * pl.lit(floor, pl.Float64)).name.prefix("legal_minimum_"),
    )


def _headline(tables: Tables, scenario: str, low: float, high: float, at_msy: float = 0.0) -> pl.DataFrame:
    row: dict[str, Any] = {"scenario": scenario, "low_t": low, "high_t": high}
    known = dict(tables["catch_options"].select("option", "catch_t").rows()) if "catch_options" in tables else {}
    for name in (LAST_QUOTA, LAST_CATCH):
        tonnes = row[f"{name}_t"] = known.get(name)
        for end, catch in (("low", low), ("high", high)):
            row |= {
                f"{end}_over_{name}": tonnes and catch / tonnes - 1,
                f"{end}_less_{name}": tonnes and catch - tonnes,
            }
    if "strategies" in tables and (reference := known.get(LAST_QUOTA) or known.get(LAST_CATCH)):
        row["msy_less_reference"] = at_msy - reference
    return pl.DataFrame([row])


def _as_advised(tables: Tables, manifest: Manifest, scenario: str) -> pl.DataFrame:
    """A CBA's row is set against the quota as the headline is, so that both give the same change."""
    options = tables["catch_options"]
    advised = tables["cba"].filter(strategy=manifest["msy_strategy"], scenario=scenario)
    by_risk = advised.select(kind=pl.lit("risk"), level="risk", advised_t="cba_t")
    quota = pl.col("catch_t").filter(option=LAST_QUOTA).first()
    zones = with_zone(
        options.select(biomass_ratio="next_biomass_ratio"), Zones(**manifest["settings"]["advice"]["zones"])
    )
    options = options.with_columns(next_zone=zones["zone"])
    return options.join(by_risk, on=["kind", "level"], how="left", maintain_order="left").with_columns(
        quota_change=pl.coalesce("advised_t", "catch_t") / quota - 1
    )


def _expected_status(tables: Tables, manifest: Manifest) -> pl.DataFrame:
    """In the year advised: under the upper CBA if the run can tell, or else under F_RMS."""
    advice = manifest["settings"]["advice"]
    candidates = {
        "catch_options": {"kind": "risk", "level": advice["advised_risks"][1]},
        "projections": {
            "strategy": manifest["msy_strategy"],
            "recruitment": MEAN_RECRUITMENT,
            "year": manifest["year"],
        },
        "outlook": {"recruitment": MEAN_RECRUITMENT},
    }
    for name, wanted in candidates.items():
        if name in tables and (found := tables[name].filter(**wanted).drop_nulls("biomass_ratio")).height:
            ratio = found.select("biomass_ratio", is_under_cba=name == "catch_options")
            return with_zone(ratio, Zones(**advice["zones"]))
    return pl.DataFrame()


def _recent_recruitment(trajectory: pl.DataFrame, model: Mapping[str, Any]) -> pl.DataFrame:
    mortality = list(model["life_history"].values())[-1]["natural_mortality"]
    count = recent_years(mortality["start"] if isinstance(mortality, Mapping) else mortality)
    recruits, year = pl.col("recruits_millions"), pl.col("year")
    recent = (recruits / recruits.mean()).tail(count)
    # The year that draws the recent mean away from its median.
    odd = pl.when(recent.mean() >= recent.median()).then(recent.arg_max()).otherwise(recent.arg_min())
    is_unsure = pl.lit(False)
    if "recruits_millions_lower" in trajectory.columns:
        lower, upper = (pl.col(f"recruits_millions_{end}").last() for end in ("lower", "upper"))
        is_unsure = ((lower <= recruits.mean()) & (recruits.mean() <= upper)).fill_null(False)
    return trajectory.drop_nulls("recruits_millions").select(
        first_year=year.tail(count).first(),
        last_year=year.last(),
        last_over_mean=recruits.last() / recruits.mean(),
        recent_over_mean=recruits.tail(count).mean() / recruits.mean(),
        median_over_mean=recent.median(),
        share_above=(recent > 1).mean(),
        odd_year=year.tail(count).get(odd),
        odd_over_mean=recent.get(odd),
        rest_over_mean=(recent.sum() - recent.get(odd)) / (recent.len() - 1),
        interval_has_mean=is_unsure,
        is_lowest=(recruits.last() == recruits.min()) & (recruits.min() < recruits.max()),
        is_highest=(recruits.last() == recruits.max()) & (recruits.min() < recruits.max()),
    )


def _paths(projections: pl.DataFrame) -> pl.DataFrame:
    """Where each projection ends, and the worst zone on its way."""
    rank = pl.col("zone").replace_strict(ZONES, range(len(ZONES)), return_dtype=pl.Int8)
    return (
        projections.drop_nulls("zone")
        .group_by("strategy", "recruitment", maintain_order=True)
        .agg(
            pl.col("year", "catch_t", "spawning_biomass_t", "biomass_ratio", "zone").last(),
            since=pl.col("year").filter((rank != rank.shift()).fill_null(True)).last(),
            worst_zone=pl.col("zone").get(rank.arg_min()),
            worst_years=pl.col("year").filter(rank == rank.min()),
        )
    )
