"""The posterior by NUTS (nutpie), on the model's own gradients, and the advice that it implies.

The objective is taken as the negative log posterior: beyond its priors, each parameter is uniform within its bounds,
on the scale on which it is estimated.
"""

import warnings
from dataclasses import dataclass
from functools import partial

import casadi as ca
import numpy as np
import polars as pl
from scipy.optimize import minimize
from scipy.special import expit, log_expit, logit

from assess.assessment.advice.per_recruit import spawning_ratio
from assess.assessment.arrays import Array, Matrix
from assess.assessment.cautions.refits import HIGHEST_R_HAT, LOWEST_EFFECTIVE_SIZE
from assess.assessment.diagnostics.settings import DiagnosticSettings
from assess.assessment.diagnostics.setup import FitSetup, Tables
from assess.assessment.diagnostics.suite import Runner, on_one_thread, one_by_one
from assess.assessment.fitting.objective import Objective
from assess.assessment.likelihood.predictions import Model

# ArviZ announces its next version on import.
with warnings.catch_warnings(action="ignore", category=FutureWarning):
    import arviz
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

HORIZON_YEARS = 10
_TARGET_ACCEPTANCES = 0.9, 0.98, 0.998
_INSIDE_BOUNDS = 1e-3
_BISECTIONS = 30
_LOG_F_RANGE = -10.0, 3.0


@dataclass(frozen=True)
class Unbounded:
    """The posterior of parameters mapped from their bounds to the whole line."""

    objective: Objective

    def bounded(self, free: Array) -> Array:
        return np.asarray(self.objective.lower + self.widths * expit(free))

    @property
    def widths(self) -> Array:
        return self.objective.upper - self.objective.lower

    def __call__(self, free: Array) -> tuple[float, Array]:
        """The negative log density, and its gradient."""
        share = expit(free)
        value, gradient = self.objective(self.objective.lower + self.widths * share)
        jacobian = (log_expit(free) + log_expit(-free)).sum()
        return value - jacobian, gradient * self.widths * share * (1 - share) - (1 - 2 * share)

    def whitening(self, point: Array, hessian: Array) -> tuple[Array, Array]:
        """The mode, and a matrix that maps standard normals to about this posterior. NUTS is far faster on those."""
        inside = np.clip((point - self.objective.lower) / self.widths, _INSIDE_BOUNDS, 1 - _INSIDE_BOUNDS)

        def root_covariance(free: Array, curvature: Array) -> Array:
            share = expit(free)
            slope = self.widths * share * (1 - share)
            values, vectors = np.linalg.eigh(curvature * np.outer(slope, slope))
            # A flat direction still has the logistic's own spread.
            return np.asarray(vectors / np.sqrt(np.abs(values) + 0.5))

        start = logit(inside)
        rough = root_covariance(start, hessian)
        found = minimize(partial(self.whitened, start, rough), np.zeros(len(start)), jac=True, method="L-BFGS-B")
        mode = start + rough @ found.x
        return mode, root_covariance(mode, self.objective.hessian(self.bounded(mode)))

    def whitened(self, centre: Array, root: Array, position: Array) -> tuple[float, Array]:
        value, gradient = self(centre + root @ position)
        return (value, gradient @ root) if np.isfinite(value) else (1e30, np.zeros(len(position)))


def sample_chain(setup: FitSetup, settings: DiagnosticSettings, chain: int) -> Tables:
    built, objective, warm = setup.build()
    density = Unbounded(objective)
    centre, root = density.whitening(warm.point, warm.hessian)
    count, offset = len(centre), density(centre)[0]

    def log_density(position: Array) -> tuple[float, Array]:
        value, gradient = density.whitened(centre, root, position)
        return offset - value, -gradient

    compiled = from_pyfunc(
        count,
        lambda: log_density,
        lambda *_: lambda position: {"point": density.bounded(centre + root @ position)},
        [np.dtype(float)],
        [(count,)],
        ["point"],
        make_initial_point_fn=lambda seed: np.random.default_rng(seed).normal(0, 0.5, count),
    )
    # Smaller steps are slower, so a chain takes them only once it has diverged.
    for acceptance in [settings.target_acceptance] if settings.target_acceptance else _TARGET_ACCEPTANCES:
        trace = nutpie.sample(
            compiled,
            draws=settings.draws,
            tune=settings.warmup,
            chains=1,
            cores=1,
            seed=1000 * setup.fitting.seed + chain,
            progress_bar=False,
            save_warmup=False,
            target_accept=acceptance,
        )
        # nutpie answers Ctrl-C by returning the draws so far.
        points = trace.posterior["point"].to_numpy()[0] if "point" in getattr(trace, "posterior", ()) else np.empty(0)
        if len(points) < settings.draws or np.isnan(points).any():
            raise KeyboardInterrupt
        if not trace.sample_stats["diverging"].any():
            break
    return {
        "points": pl.DataFrame(points),
        "draws": _advice_of_draws(setup, built, points, chain).with_columns(
            chain=pl.lit(chain, pl.Int64), diverged=trace.sample_stats["diverging"].to_numpy()[0]
        ),
    }


def _advice_of_draws(setup: FitSetup, built: Model, points: Array, chain: int) -> pl.DataFrame:
    """Each draw solves its own reference F. The columns of a strategy end in its name."""
    advisor, population, trial = setup.advisor(built), built.population, ca.MX.sym("trial")
    settings = advisor.settings
    future = ca.MX.sym("future", HORIZON_YEARS)
    random, sd = np.random.default_rng([setup.fitting.seed, chain]), setup.model.recruitment.deviation_sd
    recruits = ca.DM(np.exp(random.normal(0, sd, (HORIZON_YEARS, len(points)))))

    def over_draws(*outputs: Matrix) -> ca.Function:
        return ca.Function("draws", [built.parameters.vector, trial, future], [ca.vertcat(*outputs)]).map(len(points))

    spr = over_draws(spawning_ratio(population, trial))
    advice = over_draws(
        advisor.advised_catch(trial), *(advisor.depletion_after(trial, HORIZON_YEARS, level) for level in (1.0, future))
    )
    draws = ca.DM(points.T)
    columns: dict[str, Array] = {}
    for name, target in settings.strategies.items():
        low, high = (np.full(len(points), limit) for limit in _LOG_F_RANGE)
        for _ in range(_BISECTIONS * (name not in settings.fixed_mortalities)):
            middle = (low + high) / 2
            is_lower = spr(draws, np.exp(middle)[None, :], 1).full().ravel() < target
            low, high = np.where(is_lower, low, middle), np.where(is_lower, middle, high)
        mortality = np.broadcast_to(settings.fixed_mortalities.get(name, np.exp((low + high) / 2)), len(points))
        names = [f"{quantity}_{name}" for quantity in ("cba_t", "final_depletion", "variable_depletion")]
        columns |= dict(zip(names, advice(draws, mortality[None, :].copy(), recruits).full(), strict=True))
    now = over_draws(population.trajectory()["spawning_biomass_t"][-1], advisor.last_depletion)(draws, 0, 1).full()
    return pl.DataFrame({"spawning_biomass_t": now[0], "depletion": now[1]} | columns)


def sample_posterior(setup: FitSetup, settings: DiagnosticSettings, run: Runner = one_by_one) -> Tables:
    _, advice = setup.with_advice()
    tasks = [partial(sample_chain, setup, settings, chain) for chain in range(1, settings.chains + 1)]
    chains = list(run([partial(on_one_thread, task) for task in tasks]))
    draws = pl.concat(chain["draws"] for chain in chains)
    cba = f"cba_t_{advice.msy_strategy}"
    quantities = {
        name: draws[column].to_numpy()[:, None] for name, column in (("cba_t", cba), ("depletion", "depletion"))
    }
    quantities["parameters"] = np.vstack([chain["points"].to_numpy() for chain in chains])
    mixing = []
    for name, values in quantities.items():
        by_chain = [column.reshape(settings.chains, -1) for column in values.T]
        mixing.append((name, float(max(map(arviz.rhat, by_chain))), float(min(map(arviz.ess, by_chain)))))
    divergences = int(draws["diverged"].sum())
    is_mixed = (pl.col("r_hat") <= HIGHEST_R_HAT) & (pl.col("effective_size") >= LOWEST_EFFECTIVE_SIZE)
    return {
        "posterior_draws": draws.select("chain", "diverged", pl.exclude("chain", "diverged")),
        "posterior_mixing": pl.DataFrame(mixing, ["quantity", "r_hat", "effective_size"], orient="row").with_columns(
            divergences=pl.lit(divergences, pl.Int64), passed=is_mixed & (not divergences)
        ),
        "posterior_cba": pl.DataFrame(
            {"strategy": name, "risk": risk, "cba_t": float(np.quantile(draws[f"cba_t_{name}"], risk))}
            for name in advice.strategies
            for risk in advice.risks
        ),
        "posterior_outlook": pl.concat(
            draws.select(final=f"{column}_{name}").select(
                strategy=pl.lit(name),
                recruitment=pl.lit(recruitment),
                year=pl.lit(setup.data.years[-1] + HORIZON_YEARS, pl.Int64),
                mean_depletion=pl.mean("final"),
                depletion_spread=pl.std("final"),
                meets_target=(pl.col("final") >= advice.msy_depletion).mean(),
            )
            for name in advice.strategies
            for recruitment, column in (("mean", "final_depletion"), ("variable", "variable_depletion"))
        ),
    }
