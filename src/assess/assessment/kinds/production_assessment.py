"""A whole assessment by the production model: the fit, the yields, the risk analysis, and what the assumptions do."""

from itertools import product

import casadi as ca
import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from assess.assessment.advice.catch_effects import catch_effects
from assess.assessment.advice.catch_options import stated_options, with_quota_change
from assess.assessment.advice.projection import Projector
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.determination import Advised, bound_cautions, check_determined
from assess.assessment.cautions.effects import Outcome, weighed
from assess.assessment.cautions.residuals import catchabilities, index_residuals
from assess.assessment.fitting.correlations import correlation_tables
from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.fitting.settings import FitSettings, start_of
from assess.assessment.fitting.tables import convergence, objective_table, parameter_table, starts_table
from assess.assessment.fitting.uncertainty import Estimates, with_sd
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, Assessment, Tables
from assess.assessment.likelihood.classes import class_table
from assess.assessment.likelihood.predictions import Model
from assess.assessment.likelihood.tables import series_tables
from assess.assessment.long_term import yields
from assess.assessment.long_term.risk import risk_tables
from assess.assessment.long_term.settings import BASE_RECRUITMENT, RiskSettings
from assess.assessment.production import beverton_holt
from assess.assessment.production.builder import build_production_model
from assess.assessment.production.settings import Assumptions, ProductionSettings
from assess.errors import Refusal

_EXACT = 1e-6


class UnsuppliedCatch(Refusal):
    def __init__(self, year: int, wanted: float, supplied: float) -> None:
        super().__init__(
            f"The stock cannot supply the catch of {year}: {wanted:,.0f} t, where the highest F takes "
            f"{supplied:,.0f} t. Check that catch, or raise model.recruitment.virgin_biomass_t."
        )
        self.year, self.wanted, self.supplied = year, wanted, supplied


def assess_production(data: Observations, model: ProductionSettings, analyses: Analyses) -> Assessment:
    risk, assumptions = analyses.risk or RiskSettings(), analyses.assumptions or Assumptions()
    per_recruit, fitting = analyses.yields, analyses.fitting
    with threadpool_limits(1):
        built, estimates, fit = _fit(model, data, fitting)
        if risk.recruitment_sd is None and model.recruitment.deviation_sd:
            # Without compositions, the fitted recruits vary far less than the true ones.
            risk = risk.model_copy(update={"recruitment_sd": model.recruitment.deviation_sd})
        population, years = built.population, data.years
        trajectory = pl.DataFrame({"year": years}).hstack(with_sd(estimates.with_errors(population.trajectory())[0]))
        tables = {"trajectory": trajectory} | series_tables(built, years, estimates)
        tables["at_age"] = class_table(population, years, pl.Series("age", range(1, model.ages + 1)), estimates)
        tables |= yields.yield_tables(
            population, estimates, per_recruit, data.landings["tonnes"].to_numpy(), _other_curves(model)
        )
        tables["reference_points"] = _reference_points(built, estimates, model, tables["yield_points"])
        tables["status"] = _status(trajectory, tables["reference_points"], model)
        tables |= risk_tables(population, estimates, risk, is_within_year=False)
        tables["cba"] = _cba(tables["risk_cba"], risk)
        tables["catch_options"] = _catch_options(built, estimates, tables, risk, analyses)
        if model.recruitment.assumed:
            tables["assumptions"] = _under_other_assumptions(model, data, risk, assumptions, fitting, fit)
        doubts = [*analyses.doubts, *index_residuals(tables["series_fits"], data), *catchabilities(tables, data)]
        catch = tables["risk_cba"].filter(recruitment=BASE_RECRUITMENT, limit=risk.main_limit)["cba_t"].item()
        base = Outcome(catch, (tables["status"]["depletion"][-1] < risk.main_limit,))
        cautions = weighed(doubts, data, base, lambda other: _outcome(*_fit(model, other, fitting, fit)[:2], risk))
        if short := _unsupplied_as_assumed(built, model, data):
            cautions.append(Caution("strained_catch", "serious", str(short.year), short.wanted, short.supplied))
        if fit:
            # The CBA comes from simulations, and is nearly proportional to the last biomass.
            last, unfished = ca.vertsplit(built.watched())
            advised = Advised(ca.vertcat(last, last / unfished), [[risk.main_limit]])
            check_determined(fit, advised)
            cautions += bound_cautions(fit, advised)
            tables |= {
                "parameters": parameter_table(fit),
                "objective_terms": objective_table(fit),
                "starts": starts_table(fit),
            }
            tables |= correlation_tables(estimates, tables["parameters"], population.trajectory(), years)
        return Assessment(
            tables, _objective(built, estimates), convergence(fit) if fit else {"parameters": 0}, cautions
        )


def _catch_options(
    built: Model, estimates: Estimates, tables: Tables, risk: RiskSettings, analyses: Analyses
) -> pl.DataFrame:
    """Their risk is this model's own: that of ending under the main limit, with the same F throughout."""
    known, own = analyses.known_catches, analyses.catch_options
    points = dict(tables["reference_points"].select("name", "value").rows())
    limits = tables["risk_cba"].filter(recruitment=BASE_RECRUITMENT).select("limit", "cba_t").rows()
    options = [*stated_options(known, own), *((f"limit_{100 * one:g}", "limit", one, catch) for one, catch in limits)]
    targets = points["f_msy"], points["b_msy_t"] and points["b_msy_t"] / points["b0_t"]
    effects = catch_effects(Projector(built.population, refishes=False), estimates, options, own, targets, {})
    curve = tables["risk_curves"].filter(recruitment=BASE_RECRUITMENT, limit=risk.main_limit)
    risks = np.interp(effects["catch_t"], curve["first_catch_t"], curve["risk"], right=np.nan)
    is_main = (pl.col("kind") == "limit") & (pl.col("level") == risk.main_limit) & (pl.col("catch_t") > 0)
    long_term = pl.when(is_main).then(risk.level).otherwise(pl.Series(np.ravel(risks)).fill_nan(None))
    return with_quota_change(effects.with_columns(long_term_risk=long_term), known)


def _main_advice(built: Model, estimates: Estimates, risk: RiskSettings) -> tuple[float | None, float]:
    """The CBA at the main limit, and the last year's depletion."""
    last, unfished = estimates.values({"both": built.watched()})["both"].ravel()
    one_limit = risk.model_copy(update={"limits": [risk.main_limit]})
    found = risk_tables(built.population, estimates, one_limit, is_within_year=False, hypotheses=[BASE_RECRUITMENT])
    return found["risk_cba"]["cba_t"].item(), np.divide(last, unfished)


def _outcome(built: Model, estimates: Estimates, risk: RiskSettings) -> Outcome:
    catch, depletion = _main_advice(built, estimates, risk)
    if catch is None:
        raise Refusal("No F up to risk.highest_f reaches the limit.")
    return Outcome(catch, (bool(depletion < risk.main_limit),))


def _fit(
    model: ProductionSettings, data: Observations, fitting: FitSettings, near: Fit | None = None
) -> tuple[Model, Estimates, Fit | None]:
    built = build_production_model(model, data)
    parameters, fit = built.parameters, None
    estimates = Estimates.exact(parameters.vector, parameters.start)
    if parameters.free:
        warm = near.as_warm_start if near else None
        try:
            fit = fit_model(parameters, built.objective_terms, fitting, built.watched(), warm)
        except Refusal as refusal:
            # The likelier cause, and the one that can be acted on.
            raise (_unsupplied(built, estimates, data) or refusal) from None
        estimates = fit.estimates
    if short := _unsupplied(built, estimates, data):
        # The fit has bent the recruits to close the gap, which hides where it began.
        raise _unsupplied_as_assumed(built, model, data) or short
    return built, estimates, fit


def _unsupplied_as_assumed(built: Model, model: ProductionSettings, data: Observations) -> UnsuppliedCatch | None:
    """With an assumed K, and recruits that follow their curve."""
    start = Estimates.exact(built.parameters.vector, built.parameters.start)
    return _unsupplied(built, start, data) if "virgin_biomass_t" in model.recruitment.assumed else None


def _unsupplied(built: Model, estimates: Estimates, data: Observations) -> UnsuppliedCatch | None:
    taken = estimates.values({"taken": built.series[0].predicted})["taken"].ravel()
    for year, wanted, supplied in zip(data.years, built.series[0].observed["observed"], taken, strict=True):
        if not supplied >= wanted * (1 - _EXACT):
            return UnsuppliedCatch(year, wanted, supplied)
    return None


def _objective(built: Model, estimates: Estimates) -> float:
    return float(estimates.values({"total": sum(built.objective_terms.values())})["total"].item())


def _other_curves(model: ProductionSettings) -> dict[str, yields.Curve]:
    if not (growth := model.growth):
        return {}
    return {"beverton_holt": lambda trial: beverton_holt.yield_per_recruit(growth, model.natural_mortality, trial)}


def _reference_points(
    built: Model, estimates: Estimates, model: ProductionSettings, points: pl.DataFrame
) -> pl.DataFrame:
    spawning = built.population.spawning
    recruits, steepness, unfished = spawning.unfished_recruits, spawning.steepness, spawning.unfished_biomass()
    virgin = spawning.structure.survivorship(ca.DM.ones(model.ages) * model.natural_mortality)
    [found] = estimates.with_errors(
        {
            "b0_t": unfished,
            "virgin_biomass_t": recruits * ca.dot(virgin, built.population.sexes[0].weight),
            "steepness": steepness,
            "unfished_millions": recruits,
            "alpha": unfished * (1 - steepness) / (4 * steepness * recruits),
            "beta": (5 * steepness - 1) / (4 * steepness * recruits),
        }
    )
    rows: list[tuple[str, float | None, float | None]] = [
        (name, one.value.item(), one.sd.item() if one.sd > _EXACT * one.value else None) for name, one in found.items()
    ]
    msy = next(iter(points.filter(point=yields.MSY).to_dicts()), {})
    columns = {"b_msy_t": "spawning_biomass_t", "f_msy": "fishing_mortality", "msy_t": "yield_t"}
    rows += [(name, msy.get(column), None) for name, column in columns.items()]
    if growth := model.growth:
        rows += [
            ("asymptotic_weight_g", beverton_holt.asymptotic_weight(growth), None),
            ("recruit_age", beverton_holt.age_at(growth, growth.recruit_length_mm), None),
            ("first_capture_age", beverton_holt.age_at(growth, growth.first_capture_length_mm), None),
        ]
    return pl.DataFrame(rows, {"name": pl.String, "value": pl.Float64, "sd": pl.Float64}, orient="row")


def _status(trajectory: pl.DataFrame, reference_points: pl.DataFrame, model: ProductionSettings) -> pl.DataFrame:
    points = {name: pl.lit(value, pl.Float64) for name, value, _ in reference_points.rows()}
    spawning, fishing = pl.col("spawning_biomass_t"), pl.col("fishing_mortality")
    return trajectory.select(
        "year",
        depletion=spawning / points["b0_t"],
        total_depletion=pl.col("total_biomass_t") / points["virgin_biomass_t"],
        biomass_ratio=spawning / points["b_msy_t"],
        fishing_ratio=fishing / points["f_msy"],
        fishing_share_of_deaths=fishing / (fishing + model.natural_mortality),
    )


def _cba(risk_cba: pl.DataFrame, risk: RiskSettings) -> pl.DataFrame:
    base = risk_cba.filter(recruitment=BASE_RECRUITMENT)
    if base["cba_t"].null_count():
        raise Refusal(f"The risk is still under {risk.level:g} at an F of {risk.highest_f:g}. Raise risk.highest_f.")
    names = [f"BRL{100 * limit:g}" for limit in base["limit"]]
    return base.select(strategy=pl.Series(names), scenario=pl.lit("base"), risk=pl.lit(risk.level), cba_t="cba_t")


def _under_other_assumptions(
    model: ProductionSettings,
    data: Observations,
    risk: RiskSettings,
    assumptions: Assumptions,
    fitting: FitSettings,
    base: Fit | None,
) -> pl.DataFrame:
    """The fit and the CBA at the main limit, for each pair of K and h. Null stands for one that is estimated."""
    recruitment, rows = model.recruitment, []
    size = start_of(recruitment.virgin_biomass_t)
    tried = {
        "virgin_biomass_t": {size * multiple for multiple in (1, *assumptions.virgin_biomass_multiples)},
        "steepness": {start_of(recruitment.steepness), *assumptions.steepness},
    }
    for values in product(*(sorted(tried[name]) for name in recruitment.assumed)):
        assumed = dict(zip(recruitment.assumed, values, strict=True))
        other = model.model_copy(update={"recruitment": recruitment.model_copy(update=assumed)})
        row: dict[str, object] = {**assumed, "is_base": other == model}
        try:
            built, estimates, _ = _fit(other, data, fitting, base)
        except Refusal as refusal:
            rows.append(row | {"failure": str(refusal), "unsupplied_year": getattr(refusal, "year", None)})
            continue
        cba, depletion = _main_advice(built, estimates, risk)
        rows.append(row | {"objective": _objective(built, estimates), "depletion": depletion, "cba_t": cba})
    numbers = dict.fromkeys(("virgin_biomass_t", "steepness", "objective", "depletion", "cba_t"), pl.Float64)
    return pl.DataFrame(rows, numbers | {"is_base": pl.Boolean, "failure": pl.String, "unsupplied_year": pl.Int64})
