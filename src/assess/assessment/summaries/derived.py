"""A run's tables with what a report needs besides. None of it is stored, so a run of any release gets it."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from assess.assessment.cautions.messages import NEAR_OPTIMUM
from assess.assessment.cautions.ranking import shown_cautions
from assess.assessment.diagnostics.settings import SIGNIFICANT_RISE
from assess.assessment.summaries import curves
from assess.assessment.summaries.advice import advice_summaries
from assess.assessment.summaries.egg_change import egg_change
from assess.assessment.summaries.intervals import Z, observation_intervals, point_intervals, with_intervals

Tables = Mapping[str, pl.DataFrame]
# A model that omits more zeros than this may miss a trend in them.
_MANY_ZEROS = 0.05
_TWEEDIE_INTERIOR = 1.03, 1.97


def derived_tables(tables: Tables, manifest: Mapping[str, Any]) -> dict[str, pl.DataFrame]:
    found = {name: with_intervals(table) for name, table in tables.items()}
    for derive in (_estimates, advice_summaries, _refits, _cpue, _eggs):
        found |= derive(found, manifest)
    return found | {"summary": _summary(found)}


def _estimates(tables: Tables, manifest: Mapping[str, Any]) -> Tables:
    found = {}
    if "reference_points" in tables:
        found["reference_points"] = point_intervals(tables["reference_points"])
        if "alpha" in tables["reference_points"]["name"]:
            found["stock_recruit_curve"] = curves.stock_recruit(tables["trajectory"], tables["reference_points"])
    if "series_fits" in tables:
        found["series_fits"] = observation_intervals(tables["series_fits"])
    if "strategies" in tables:
        found["cba_risk_curve"] = curves.cba_risk(tables["strategies"])
    if "yield_curves" in tables and "strategies" in tables:
        found["spawning_per_recruit"] = curves.spawning_per_recruit(tables["yield_curves"])
    if "posterior_draws" in tables:
        found["cba_density"] = curves.cba_density(tables["strategies"].filter(strategy=manifest["msy_strategy"]))
    if "cautions" in tables:
        last = tables["trajectory"]["fishing_mortality"][-1]
        ratio = pl.when(caution="stale_fixed_f").then(last / pl.col("fitted"))
        gap = pl.when(caution="rival_optimum").then("detail").cast(pl.Float64)
        found["cautions"] = shown_cautions(tables["cautions"], manifest).with_columns(
            _listed_years(), fitted_fishing_ratio=ratio, gap=gap, is_near=gap < NEAR_OPTIMUM
        )
    if "data_account" in tables:
        found["data_account"] = tables["data_account"].with_columns(_listed_years())
    return found


def _listed_years() -> pl.Expr:
    return pl.col("years").str.split(" ").cast(pl.List(pl.Int64)).fill_null([])


def _refits(tables: Tables, manifest: Mapping[str, Any]) -> Tables:
    found = {}
    if "retrospective" in tables:
        names = ["spawning_biomass_t", "recruits_millions", "fishing_mortality"]
        ends = tables["retrospective"].group_by("peel", maintain_order=True).last()
        both = ends.join(tables["trajectory"].select("year", *names), on="year", suffix="_full", maintain_order="left")
        found["peel_errors"] = both.select("peel", *(pl.col(name) / pl.col(f"{name}_full") - 1 for name in names))
    if "residuals" in tables:
        scaled = tables["residuals"].with_columns(standardised=pl.col("residual") / pl.col("cv"))
        found["residuals"] = curves.with_normal_quantiles(scaled, "standardised", "series")
    if "length_residuals" in tables:
        found["length_residuals"] = curves.with_normal_quantiles(
            tables["length_residuals"], "one_step", "source", "sex"
        )
    return found


def _cpue(tables: Tables, manifest: Mapping[str, Any]) -> Tables:
    if "cpue_index" not in tables:
        return {}
    left = tables["cpue_filters"]["remaining"][-1]
    zeros = pl.when(filter="zero_catch").then(pl.col("removed") / (pl.col("removed") + left))
    is_interior = pl.col("power").cast(pl.Float64).is_between(*_TWEEDIE_INTERIOR, closed="none")
    return {
        "cpue_index": tables["cpue_index"].with_columns(
            (pl.col("index", "lower", "upper") / pl.mean("index")).name.prefix("relative_"),
            relative_nominal=pl.col("nominal") / pl.mean("nominal"),
        ),
        "cpue_filters": tables["cpue_filters"].with_columns(zero_share=zeros, has_many_zeros=zeros > _MANY_ZEROS),
        "cpue_families": tables["cpue_families"].with_columns(
            aic_difference=pl.col("aic") - pl.min("aic"), is_power_at_limit=~is_interior
        ),
    }


def _eggs(tables: Tables, manifest: Mapping[str, Any]) -> Tables:
    found = {}
    if "egg_production" in tables:
        is_unsure = pl.col("z").cast(pl.Float64) < Z * pl.col("z_sd").cast(pl.Float64)
        found["egg_production"] = tables["egg_production"].with_columns(z_may_be_zero=is_unsure)
        found["egg_change"] = egg_change(tables["egg_biomass"], tables["egg_production"])
    if "egg_fits" in tables and "egg_ages" in tables:
        found["egg_mortality_curves"] = curves.egg_mortality(tables["egg_fits"], tables["egg_ages"])
    return found


def _summary(tables: Tables) -> pl.DataFrame:
    figures: dict[str, Any] = {"interval_z": Z, "significant_rise": SIGNIFICANT_RISE}
    if "trajectory" in tables:
        recruits = tables["trajectory"]["recruits_millions"]
        figures |= {"mean_recruits": recruits.mean(), "mean_later_recruits": recruits[1:].mean()}
    return pl.DataFrame(list(figures.items()), {"name": pl.String, "value": pl.Float64}, orient="row")
