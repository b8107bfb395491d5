"""Everything that a simulation needs, as plain data that can travel to another process."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.special import chdtri
from threadpoolctl import threadpool_limits

from assess.assessment.advice.from_fit import Advisor
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.arrays import Array
from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.warm import WarmStart
from assess.assessment.inputs.model_settings import FLEET, ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.registry import build_model
from assess.assessment.likelihood.predictions import Model
from assess.assessment.mse.settings import Cycle, MseSettings, OperatingModel, SurveyRule
from assess.errors import Refusal

# A draw is repeated if it fits the data worse than all but this share of draws should.
_IMPLAUSIBLE = 0.001
_MOST_TRIES = 2000


def random_stream(seed: int, simulation: int, name: str) -> np.random.Generator:
    """Each source of chance has its own, so one never shifts another."""
    return np.random.default_rng([seed, simulation, *name.encode()])


@dataclass(frozen=True)
class Assessed:
    """The edition whose assessment the procedures repeat."""

    data: Observations
    model: ModelSettings
    advice: AdviceSettings
    fitting: FitSettings

    def arrival(self, series: str, cycle: Cycle) -> float:
        """When in the year its new value is at hand. A fleet's index sums up the year, whatever its timing."""
        index = self.model.indices[series]
        timing = self.data.latest_timing(series, index.timing)
        return cycle.arrivals.get(series, max(timing, cycle.initial_timing) if index.selectivity == FLEET else timing)

    def fit(self) -> tuple[Model, Fit, WarmStart]:
        built = build_model(self.model, self.data)
        fit = fit_model(built.parameters, built.objective_terms, self.fitting, built.watched())
        return built, fit, fit.as_warm_start


@dataclass(frozen=True)
class Design:
    key: str  # the same for two designs only if their simulations are
    settings: MseSettings
    assessed: Assessed
    first_fit: WarmStart

    @classmethod
    def of(cls, key: str, settings: MseSettings, assessed: Assessed) -> "Design":
        _check_series(settings, assessed)
        with threadpool_limits(1):
            return cls(key, settings, assessed, assessed.fit()[2])


@dataclass(frozen=True)
class Conditioned:
    """An operating model, fitted."""

    name: str
    settings: OperatingModel
    model: ModelSettings
    optimum: WarmStart

    @property
    def recruitment_sd(self) -> float:
        own = self.settings.recruitment_sd
        return self.model.recruitment.deviation_sd if own is None else own

    @property
    def key(self) -> str:
        return (
            f"{self.name}_{hashlib.sha256(self.settings.model_dump_json(exclude={'label'}).encode()).hexdigest()[:8]}"
        )


def _check_series(settings: MseSettings, assessed: Assessed) -> None:
    data, cycle = assessed.data, settings.cycle
    observed = sorted(set(data.indices["series"]))
    named = {
        f"operating_models.{name}.omit_indices": one.omit_indices for name, one in settings.operating_models.items()
    }
    for setting, names in (
        named | {"cycle.discontinued": cycle.discontinued, "cycle.arrivals": list(cycle.arrivals)}
    ).items():
        if unknown := set(names) - set(observed):
            raise Refusal(f"{setting} names '{min(unknown)}'; the edition's indices are: {', '.join(observed)}.")
    for name, rule in settings.rules.items():
        if not isinstance(rule, SurveyRule):
            continue
        if rule.series not in observed or rule.series in cycle.discontinued:
            raise Refusal(f"rules.{name}.series is '{rule.series}', which is no continuing index of the edition.")
        timing, milestone = assessed.arrival(rule.series, cycle), "revised" if rule.kind == "survey_rise" else "initial"
        if timing > (latest := getattr(cycle, f"{milestone}_timing")):
            raise Refusal(
                f"rules.{name} follows '{rule.series}', which at {timing:g} of the year comes after the {milestone} "
                f"advice. Name an earlier survey, or raise cycle.{milestone}_timing from {latest:g}."
            )
    arrivals = [assessed.arrival(series, cycle) for series in observed if series not in cycle.discontinued]
    for name, procedure in settings.procedures.items():
        if procedure.revised and min(arrivals, default=1) > cycle.revised_timing:
            raise Refusal(
                f"procedures.{name} revises the CBA at {cycle.revised_timing:g} of the year, before any index is at "
                "hand. Raise cycle.revised_timing, or set cycle.arrivals."
            )


def condition(
    name: str, model: ModelSettings, settings: MseSettings, assessed: Assessed
) -> tuple[Conditioned, Array, pl.DataFrame]:
    """Also the true parameters of each simulation, and a row on the fit."""
    own, data = settings.operating_models[name], assessed.data
    data = replace(
        data,
        landings=data.landings.with_columns(pl.col("tonnes") + own.unreported_t),
        indices=data.indices.filter(~pl.col("series").is_in(own.omit_indices)),
    )
    with threadpool_limits(1):
        try:
            built, fit, optimum = replace(assessed, data=data, model=model).fit()
            status = Advisor(built.population, assessed.advice, data.years, data.years[-1] + 1).headline(fit.estimates)
            points, tries = _draws(built, fit, settings, own.parameter_uncertainty)
        except Refusal as refusal:
            raise Refusal(f"operating_models.{name} cannot be conditioned. {refusal}") from refusal
    conditioned = Conditioned(name, own, model, optimum)
    summary = status.select(
        pl.lit(name).alias("operating_model"),
        pl.lit(data.years[-1], pl.Int64).alias("year"),
        "spawning_biomass_t",
        "biomass_ratio",
        "fishing_ratio",
        b0_t=pl.col("spawning_biomass_t") / pl.col("depletion"),
        recruitment_sd=float(conditioned.recruitment_sd),
        objective=fit.optimum.value,
        rejected_draws=pl.lit(tries - len(points), pl.Int64),
    )
    return conditioned, points, summary


def _draws(built: Model, fit: Fit, settings: MseSettings, is_uncertain: bool) -> tuple[Array, int]:
    """From the normal approximation. Where the objective is far from quadratic, that gives some absurd stocks."""
    objective, estimates = Objective(built.parameters, built.objective_terms), fit.estimates
    spread = estimates.directions * estimates.sds * is_uncertain
    worst = fit.optimum.value + chdtri(spread.shape[1], _IMPLAUSIBLE) / 2
    points, tries = [], 0
    for simulation in range(1, settings.simulations + 1):
        random = random_stream(settings.seed, simulation, "parameters")
        for _ in range(_MOST_TRIES):
            tries += 1
            point = np.clip(
                estimates.point + spread @ random.normal(size=spread.shape[1]), objective.lower, objective.upper
            )
            if objective(point)[0] <= worst:
                points.append(point)
                break
        else:
            raise Refusal(
                f"None of {_MOST_TRIES} draws from its errors fits the data. Fix or give a prior to its least "
                "determined parameters, or set its parameter_uncertainty = false."
            )
    return np.array(points), tries
