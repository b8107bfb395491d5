"""The catches that a committee may choose among, and what the tables alone say of each."""

from collections.abc import Mapping
from statistics import NormalDist
from typing import Annotated

import polars as pl
from pydantic import Field

from assess.assessment.advice.settings import MEAN_RECRUITMENT, NO_FISHING, AdviceSettings
from assess.strict import Positive, Strict

LAST_QUOTA, LAST_CATCH = "last_quota", "last_catch"
HIGHEST_OPTION_F = 5.0
OPTIONS = {"option": pl.String, "kind": pl.String, "level": pl.Float64, "catch_t": pl.Float64}
EFFECTS = (
    "fishing_mortality",
    "fishing_ratio",
    "next_spawning_biomass_t",
    "next_biomass_ratio",
    "next_depletion",
    "spawning_change",
    "spawning_biomass_t",
    "biomass_ratio",
)
Option = tuple[str, str, float | None, float]


class CatchOptionSettings(Strict):
    catches_t: list[Positive] = Field(default_factory=list, max_length=20)
    fishing_mortalities: list[Annotated[float, Field(gt=0, le=HIGHEST_OPTION_F)]] = Field(
        default_factory=list, max_length=20
    )


def stated_options(known: Mapping[str, float], settings: CatchOptionSettings) -> list[Option]:
    """Those whose catch needs no model. `known` has the last quota and the last catch, if there are any."""
    return [
        (NO_FISHING, NO_FISHING, None, 0.0),
        *((name, name, None, catch) for name, catch in known.items()),
        *((f"catch_{catch:.12g}", "catch", catch, catch) for catch in dict.fromkeys(settings.catches_t)),
    ]


def cba_options(cba: pl.DataFrame, strategy: str) -> list[Option]:
    """Of a table before any deduction."""
    rows = cba.filter(strategy=strategy, recruitment=MEAN_RECRUITMENT).select("risk", "cba_t").rows()
    return [(f"risk_{100 * risk:g}", "risk", risk, catch) for risk, catch in rows]


def option_table(options: list[Option]) -> pl.DataFrame:
    return pl.DataFrame(options, OPTIONS, orient="row").sort("catch_t", maintain_order=True)


def with_overfishing_risk(options: pl.DataFrame, strategies: pl.DataFrame, name: str) -> pl.DataFrame:
    """F is over F_RMS just when the catch is over that at F_RMS, so a CBA's row has its own risk."""
    mean, sd = strategies.filter(strategy=name).select("cba_mean_t", "cba_sd_t").row(0)
    risks = [NormalDist(mean, sd).cdf(catch) if catch and sd else float(catch > mean) for catch in options["catch_t"]]
    own = pl.when(pl.col("kind") == "risk", pl.col("catch_t") > 0).then("level")
    return options.with_columns(probability_above_f_msy=pl.coalesce(own, pl.Series(risks)))


def with_quota_change(options: pl.DataFrame, known: Mapping[str, float]) -> pl.DataFrame:
    return options.with_columns(quota_change=pl.col("catch_t") / pl.lit(known.get(LAST_QUOTA), pl.Float64) - 1)


def options_from_estimates(
    tables: Mapping[str, pl.DataFrame],
    advice: AdviceSettings,
    year: int,
    known: Mapping[str, float],
    settings: CatchOptionSettings,
) -> pl.DataFrame:
    """Without a model, only the median CBA has an effect on the stock: that of its strategy's projection."""
    name, last = advice.msy_strategy, tables["trajectory"].row(-1, named=True)
    if "projections" in tables and LAST_CATCH not in known and last["year"] < year:
        # A printed projection begins with the last year's catch, as its model took it.
        known = {
            **known,
            **dict(
                tables["projections"]
                .filter(year=last["year"])
                .select(pl.lit(LAST_CATCH), "catch_t")
                .drop_nulls()
                .rows()
            ),
        }
    options = option_table([*stated_options(known, settings), *cba_options(tables["cba"], name)])
    f_msy = tables["reference_points"].filter(name="f_msy")["value"].item()
    effects: dict[str, dict[str, float]] = {
        NO_FISHING: {"fishing_mortality": 0.0, "fishing_ratio": 0.0},
        "risk_50": {"fishing_mortality": f_msy, "fishing_ratio": 1.0},
    }
    if last["year"] == year:  # the status itself is that of the catch assumed
        own = {"fishing_mortality": last["fishing_mortality"], "fishing_ratio": tables["status"]["fishing_ratio"][-1]}
        effects |= {one: own for one, catch in known.items() if round(catch) == round(known.get(LAST_CATCH, -1))}
    if "projections" in tables:
        path = tables["projections"].filter(strategy=name, recruitment=MEAN_RECRUITMENT)
        for prefix, when in (("", year), ("next_", year + 1)):
            for row in path.filter(year=when).to_dicts():
                effects["risk_50"] |= {prefix + one: row[one] for one in ("spawning_biomass_t", "biomass_ratio")}
    rows = [effects.get(option, {}) for option in options["option"]]
    found = options.hstack(pl.DataFrame({one: [row.get(one) for row in rows] for one in EFFECTS}).cast(pl.Float64))
    found = found.with_columns(
        next_depletion=pl.col("next_biomass_ratio") * advice.msy_depletion,
        spawning_change=pl.col("next_spawning_biomass_t") / last["spawning_biomass_t"] - 1,
    )
    return with_quota_change(with_overfishing_risk(found, tables["strategies"], name), known)
