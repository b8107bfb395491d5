"""The advice tables of a report's printed estimates: what was printed, and what follows from it."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.advice.cba import risk_table, with_discard_deduction
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.advice.status import classify, probabilities, with_zone
from assess.assessment.advice.trends import TRAJECTORY_COLUMNS, trends

_NO_VALUE = pl.lit(None, dtype=pl.Float64)


def advice_from_published(printed: Mapping[str, pl.DataFrame], settings: AdviceSettings) -> dict[str, pl.DataFrame]:
    """Needs the trajectory, the last year's ratios to the reference points, and each strategy's mean and error."""
    trajectory = _with_columns(printed["trajectory"].sort("year"), ["year"], TRAJECTORY_COLUMNS)
    last = trajectory.row(-1, named=True)
    ratios = printed["status"].filter(year=last["year"]).row(0, named=True)
    # The reference points are not printed, so they carry the rounding of the ratios that they come from.
    target_biomass = last["spawning_biomass_t"] / ratios["biomass_ratio"]
    points = {
        "b0_t": target_biomass / settings.msy_depletion,
        "b_msy_t": target_biomass,
        "b_limit_t": settings.zones.depleted_below * target_biomass,
        "f_msy": last["fishing_mortality"] / ratios["fishing_ratio"],
    }
    derived = trajectory.select(
        "year",
        depletion=pl.col("spawning_biomass_t") / points["b0_t"],
        depletion_sd=pl.col("spawning_biomass_t_sd") / points["b0_t"],
        biomass_ratio=pl.col("spawning_biomass_t") / target_biomass,
        biomass_ratio_sd=pl.col("spawning_biomass_t_sd") / target_biomass,
        fishing_ratio=pl.col("fishing_mortality") / points["f_msy"],
        fishing_ratio_sd=pl.col("fishing_mortality_sd") / points["f_msy"],
    )
    status = classify(derived.update(printed["status"], on="year"), settings.zones)

    strategies = printed["strategies"].select(
        "strategy",
        spr=pl.col("strategy").replace_strict(settings.strategies, default=None, return_dtype=pl.Float64),
        fishing_mortality=pl.when(strategy=settings.msy_strategy).then(points["f_msy"]),
        cba_mean_t="cba_mean_t",
        cba_sd_t="cba_sd_t",
    )
    base = risk_table(strategies, settings.risks)
    if "cba" in printed:
        base = base.update(printed["cba"], on=["strategy", "scenario", "risk"])
    tables = {
        "trajectory": trajectory,
        "reference_points": pl.DataFrame({"name": list(points), "value": list(points.values())}).with_columns(
            sd=_NO_VALUE
        ),
        "status": status,
        "status_probabilities": probabilities(status, settings.zones),
        "strategies": strategies,
        "cba": with_discard_deduction(base, settings.discard_rate),
        "trends": trends(trajectory),
    }
    if "projections" in printed:
        paths = printed["projections"].with_columns(biomass_ratio=pl.col("spawning_biomass_t") / target_biomass)
        paths = _with_columns(
            paths, ["strategy", "recruitment", "year"], ("catch_t", "spawning_biomass_t", "biomass_ratio")
        )
        tables["projections"] = with_zone(paths, settings.zones)
    return tables


def _with_columns(rows: pl.DataFrame, keys: list[str], names: tuple[str, ...]) -> pl.DataFrame:
    """Each name and its `_sd` twin, empty where it was not printed."""
    wanted = [column for name in names for column in (name, f"{name}_sd")]
    return rows.select(*keys, *(column if column in rows.columns else _NO_VALUE.alias(column) for column in wanted))
