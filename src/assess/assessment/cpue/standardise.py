"""A whole standardisation, as the tables of a run."""

import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.cpue import checks, effects
from assess.assessment.cpue.families import RATES, Fitter, Parts, aic, parameter_count, stepwise
from assess.assessment.cpue.records import RATE, select_records
from assess.assessment.cpue.settings import VESSEL, WITH_ZEROS, YEAR, CpueSettings
from assess.errors import Refusal

_FACTORS = {"factor": pl.String, "label": pl.String, "levels": pl.Int64, "use": pl.String}


def standardise(rated: pl.DataFrame, settings: CpueSettings) -> dict[str, pl.DataFrame]:
    """`rated` are the rows of `with_rates`."""
    records, removed = select_records(rated, settings)
    levels = {name: records[name].n_unique() for name in records.columns if name != RATE}
    _check_records(records, levels, settings)
    offered = [name for name in settings.fixed_factors if levels[name] > 1]
    with threadpool_limits(1):
        fitter, chosen, tables = Fitter(settings.family, records, offered), offered, {}
        if settings.stepwise:
            chosen, tables["steps"] = stepwise(fitter)
            if settings.family == "tweedie" and chosen != offered:
                fitter = Fitter(settings.family, records, chosen)
        parts = fitter.fit(chosen)
        uses = dict.fromkeys(offered, "dropped") | dict.fromkeys(chosen, "fixed")
        uses |= {name: "one_level" for name in settings.fixed_factors if name not in offered}
        uses |= {VESSEL: "random"} if settings.family == "mixed" else {}
        labels = {name: classes.label for name, classes in settings.classes.items()}
        described = [(name, labels.get(name), count, uses.get(name, "filter")) for name, count in levels.items()]
        tables |= {
            "index": effects.yearly_index(parts, records),
            "filters": removed,
            "factors": pl.DataFrame(described, _FACTORS, orient="row"),
            "deviance": effects.sequential_deviance(fitter, chosen),
            "effects": effects.factor_effects(parts[RATES]),
            "families": _beside_its_rivals(settings.family, parts, records, chosen),
            "residuals": checks.sampled_residuals(parts[RATES]),
            "mean_variance": checks.mean_variance(parts[RATES]),
        }
    return {f"cpue_{name}": table for name, table in tables.items()}


def _check_records(records: pl.DataFrame, levels: dict[str, int], settings: CpueSettings) -> None:
    if levels[YEAR] < 2:
        raise Refusal(f"Only records of {records[YEAR][0]} pass the filters, and an index needs two years or more.")
    if settings.family == "mixed" and levels[VESSEL] < 3:
        raise Refusal(
            f"A random effect needs three vessels or more, and there are {levels[VESSEL]}. Use another --family."
        )
    if settings.family.startswith("delta") and not (records[RATE] == 0).any():
        plain = settings.family.removeprefix("delta_")
        raise Refusal(f"No record has a zero catch, so there is no share of them to model. Use --family {plain}.")


def _beside_its_rivals(family: str, parts: Parts, records: pl.DataFrame, factors: list[str]) -> pl.DataFrame:
    """The families that describe the same records, on the same factors."""
    rivals = ["gamma", "lognormal"]
    if family in WITH_ZEROS and (records[RATE] == 0).any():
        rivals = [f"delta_{name}" for name in rivals]
    fitted = {family: parts}
    for name in rivals:
        try:
            fitted[name] = fitted.get(name) or Fitter(name, records, factors).fit(factors)
        except Refusal:
            continue  # the positive records alone may not separate the factors
    rows = [
        {
            "family": name,
            "parameters": parameter_count(one),
            "aic": aic(one),
            "dispersion": one[RATES].dispersion,
            "power": one[RATES].power if name == "tweedie" else None,
            "vessel_sd": one[RATES].vessel_variance ** 0.5 if name == "mixed" else None,
        }
        for name, one in fitted.items()
    ]
    return pl.DataFrame(rows, schema_overrides={"power": pl.Float64, "vessel_sd": pl.Float64})
