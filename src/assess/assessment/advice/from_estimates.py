"""The advice tables of estimates made elsewhere, printed or imported: what they give, and what follows from it."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.advice.cba import moments_from_quantiles, risk_table
from assess.assessment.advice.settings import MEAN_RECRUITMENT, AdviceSettings
from assess.assessment.advice.status import classify, probabilities, with_zone
from assess.assessment.advice.trends import TRAJECTORY_COLUMNS, trends
from assess.errors import Refusal

_NO_VALUE = pl.lit(None, dtype=pl.Float64)
_KEPT_AS_GIVEN = ("status_probabilities", "outlook", "series_fits", "dynamic_b0")


def advice_from_estimates(given: Mapping[str, pl.DataFrame], settings: AdviceSettings) -> dict[str, pl.DataFrame]:
    """Needs the trajectory; the reference points, or the last year's ratios to them; and the CBA's mean and error,
    or its median and one other quantile. `cba` comes back before any deduction.
    """
    trajectory = _with_columns(given["trajectory"].sort("year"), ["year"], TRAJECTORY_COLUMNS)
    reference_points = _reference_points(given, trajectory.row(-1, named=True), settings)
    points = dict(reference_points.select("name", "value").rows())
    ratios = {
        "depletion": ("spawning_biomass_t", "b0_t"),
        "biomass_ratio": ("spawning_biomass_t", "b_msy_t"),
        "fishing_ratio": ("fishing_mortality", "f_msy"),
    }
    derived = trajectory.select(
        "year",
        **{
            name + end: pl.col(column + end) / points[point]
            for name, (column, point) in ratios.items()
            for end in ("", "_sd")
        },
    )
    status = classify(derived.update(given["status"], on="year") if "status" in given else derived, settings.zones)

    if "strategies" in given:
        moments = given["strategies"].with_columns(recruitment=pl.lit(MEAN_RECRUITMENT))
    else:
        moments = moments_from_quantiles(given["cba"])
    cba = risk_table(moments, settings.risks)
    if "cba" in given:
        cba = cba.update(given["cba"].select("strategy", "recruitment", "risk", "cba_t"), on=cba.columns[:3])
    mortality = pl.when(strategy=settings.msy_strategy).then(points["f_msy"])
    tables = {
        "trajectory": trajectory,
        "reference_points": reference_points,
        "status": status,
        "status_probabilities": probabilities(status, settings.zones),
        "strategies": moments.filter(recruitment=MEAN_RECRUITMENT).select(
            "strategy",
            spr=pl.col("strategy").replace_strict(settings.strategies, default=None, return_dtype=pl.Float64),
            fishing_mortality="fishing_mortality" if "fishing_mortality" in moments.columns else mortality,
            cba_mean_t="cba_mean_t",
            cba_sd_t="cba_sd_t",
        ),
        "cba": cba,
        "trends": trends(trajectory, given.get("series_fits")),
    }
    if "cba_other_catch" in given:
        tables["cba_other_catch"] = risk_table(moments_from_quantiles(given["cba_other_catch"]), settings.risks)
    if "projections" in given:
        paths = given["projections"].with_columns(biomass_ratio=pl.col("spawning_biomass_t") / points["b_msy_t"])
        paths = _with_columns(
            paths, ["strategy", "recruitment", "year"], ("catch_t", "spawning_biomass_t", "biomass_ratio")
        )
        tables["projections"] = with_zone(paths, settings.zones)
    return tables | {name: given[name] for name in _KEPT_AS_GIVEN if name in given}


def check_importable(settings: AdviceSettings) -> None:
    if settings.base_recruitment:
        raise Refusal(
            "advice.base_recruitment needs a fit: imported estimates bring their own program's CBA. "
            "Give --estimates fitted, or remove the setting."
        )


def _reference_points(
    given: Mapping[str, pl.DataFrame], last: Mapping[str, float], settings: AdviceSettings
) -> pl.DataFrame:
    known: dict[str, tuple[float, float | None]]
    if "reference_points" in given:
        known = {row["name"]: (row["value"], row.get("sd")) for row in given["reference_points"].to_dicts()}
    else:
        # These carry the rounding of the printed ratios that they come from.
        ratios = given["status"].filter(year=last["year"]).row(0, named=True)
        known = {
            "b0_t": (last["spawning_biomass_t"] / ratios["biomass_ratio"] / settings.msy_depletion, None),
            "f_msy": (last["fishing_mortality"] / ratios["fishing_ratio"], None),
        }

    def share_of(name: str, share: float) -> tuple[float, float | None]:
        value, sd = known[name]
        return share * value, sd and share * sd

    known.setdefault("b_msy_t", share_of("b0_t", settings.msy_depletion))
    known.setdefault("b_limit_t", share_of("b_msy_t", settings.zones.depleted_below))
    rows = [(name, *known[name]) for name in ("b0_t", "b_msy_t", "b_limit_t", "f_msy")]
    return pl.DataFrame(rows, schema={"name": pl.String, "value": pl.Float64, "sd": pl.Float64}, orient="row")


def _with_columns(rows: pl.DataFrame, keys: list[str], names: tuple[str, ...]) -> pl.DataFrame:
    """Each name and its `_sd` twin, empty where it was not given."""
    wanted = [column for name in names for column in (name, f"{name}_sd")]
    return rows.select(*keys, *(column if column in rows.columns else _NO_VALUE.alias(column) for column in wanted))
