"""The advice again under one change: a scenario, a weighting, a convention turned off, or bounds lifted."""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, Literal

import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.cautions.results import check_sustained
from assess.assessment.diagnostics.reweighting import reweighted
from assess.assessment.diagnostics.scenario_data import scenario_data
from assess.assessment.diagnostics.settings import Scenario
from assess.assessment.diagnostics.setup import FitSetup, Tables
from assess.assessment.fitting.fit import check_flat_directions
from assess.assessment.inputs.length_settings import AnyModel
from assess.errors import Refusal

ALL_CONVENTIONS = "all"
_RESULTS: dict[str, Any] = {
    **dict.fromkeys(
        ("spawning_biomass_t", "depletion", "biomass_ratio", "fishing_ratio", "cba_mean_t", "cba_t"), float
    ),
    "zone": str,
    "overfishing": bool,
    "objective": float,
}


@dataclass(frozen=True)
class Variant:
    kind: Literal["base", "scenario", "weighting", "convention"]
    name: str
    model: AnyModel
    advice: AdviceSettings
    changes: Scenario = field(default_factory=lambda: Scenario(label=""))


def assess_variant(base: FitSetup, variant: Variant, discards: pl.DataFrame) -> Tables:
    """One that cannot be fitted has a row with its failure."""
    identity = pl.DataFrame({"kind": variant.kind, "name": variant.name})
    changes, tables = variant.changes, {}
    try:
        data = scenario_data(base.data, changes, discards, variant.advice.discard_rate)
        check_sustained(variant.advice, variant.model.recruitment.steepness)
        setup = replace(base, data=data, model=variant.model, advice=variant.advice)
        if changes.weighting:
            setup, tables["weights"] = reweighted(setup, changes.weighting)
        # Another model may have its optimum elsewhere.
        built, fit = setup.refit(also_cold=bool(changes.model))
        advisor = setup.advisor(built)
        check_flat_directions(fit.parameters, fit.estimates, fit.flat, advisor.advised(fit.estimates))
        tables["variants"] = advisor.headline(fit.estimates).with_columns(
            objective=fit.optimum.value, failure=pl.lit(None, pl.String)
        )
        tables["variant_trajectories"] = advisor.history(fit.estimates)
    except Refusal as refusal:
        tables = {"variants": pl.DataFrame(schema=_RESULTS).clear(1).with_columns(failure=pl.lit(str(refusal)))}
    return {name: identity.join(table, how="cross", maintain_order="right") for name, table in tables.items()}


def convention_variants(setup: FitSetup, parameters: pl.DataFrame) -> list[Variant]:
    """Each convention that is on turned off, then all of them; and the settings' bounds lifted, where any binds."""
    model, advice = setup.with_advice()
    textbook = type(model.conventions)()
    on = [name for name, value in model.conventions if value != getattr(textbook, name)]
    variants = []
    for name in on:
        conventions = model.conventions.model_copy(update={name: getattr(textbook, name)})
        variants.append(Variant("convention", name, model.model_copy(update={"conventions": conventions}), advice))
    solved = advice.model_copy(update={"fixed_mortalities": {}})
    if advice.fixed_mortalities:
        variants.append(Variant("convention", "fixed_mortalities", model, solved))
    if len(variants) > 1:
        variants.append(
            Variant("convention", ALL_CONVENTIONS, model.model_copy(update={"conventions": textbook}), solved)
        )
    if (unbounded := _without_bounds(model, parameters)) != model:
        variants.append(Variant("convention", "parameter_bounds", unbounded, advice))
    return variants


def _without_bounds(model: AnyModel, parameters: pl.DataFrame) -> AnyModel:
    settings: dict[str, Any] = {"model": model.model_dump()}
    for path in parameters.drop_nulls("at_bound")["setting"]:
        if isinstance(parameter := reduce(lambda table, key: table[key], path.split("."), settings), dict):
            parameter["bounds"] = None
    return type(model).model_validate(settings["model"])
