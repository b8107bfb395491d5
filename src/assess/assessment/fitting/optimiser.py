"""Bounded minimisation from several seeded starts, judged by the gradient and never by SciPy's flag."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize

from assess.assessment.arrays import Array
from assess.assessment.fitting.objective import BOUND_TOLERANCE, Objective
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.warm import TIGHT_GRADIENT, WarmStart, quasi_newton

# Directions with less curvature than this are not determined by the data.
FLAT_CURVATURE = 1e-3
# The largest projected gradient of a converged fit.
GRADIENT_TOLERANCE = 1e-3
# The same for a start that gets no Newton steps, in units of each parameter's own curvature.
_SCALED_GRADIENT_TOLERANCE = 0.01
# Starts whose objectives are closer than this count as one optimum.
SAME_OPTIMUM = 1e-3
_SCOUTING_ITERATIONS = 60
_NEWTON_STEPS = 8
_WARM_ITERATIONS = 400
_RESUMPTIONS = 3
_CREEPS = 6
# How far one short descent may move a parameter: a scale or a deviation, and any other.
_LONG_REACH, _SHORT_REACH = 2.0, 0.3
SIZES = ("unfished_millions", "virgin_biomass_t")
# These set the stock's scale; the rest, its shape.
_SCALES = (*SIZES, "catchability", "fishing_mortality")
# A size further than this from its start, on the log scale, shows that the start was of the wrong scale.
_FAR_SIZE = 1.0


@dataclass(frozen=True)
class Descent:
    point: Array
    value: float
    converged: bool


@dataclass(frozen=True)
class Optimum:
    point: Array
    value: float
    gradient: Array
    projected_gradient: Array
    hessian: Array
    at_bound: NDArray[np.bool_]
    starts: list[Descent]


def find_optimum(
    objective: Objective, settings: FitSettings, warm: WarmStart | None = None, also_cold: bool = False
) -> Optimum:
    """The lowest point that any start reaches. A warm start that converges needs no others."""
    starts = [descend_from(objective, warm, settings)] if warm else []
    holds = bool(warm and warm.holds and starts[0].converged)
    if holds or not (starts and starts[0].converged):
        starts += _search(objective, settings)
    elif also_cold:
        starts += _search(objective, settings.model_copy(update={"starts": 1}))
    point = _polish(objective, min(starts[:1] if holds else starts, key=lambda descent: descent.value).point)
    value, gradient = objective(point)
    at_bound = np.minimum(point - objective.lower, objective.upper - point) <= BOUND_TOLERANCE
    projected = np.where(objective.held(point, gradient), 0, gradient)
    return Optimum(point, value, gradient, projected, objective.hessian(point), at_bound, starts)


def descend_from(objective: Objective, warm: WarmStart, settings: FitSettings) -> Descent:
    """One descent, steered by a neighbouring fit's curvature."""
    point = np.clip(warm.point, objective.lower, objective.upper)
    point = quasi_newton(objective, point, warm.hessian, min(settings.max_iterations, _WARM_ITERATIONS))
    if _steepest(objective, point) > GRADIENT_TOLERANCE:
        scale = 1 / np.sqrt(np.fmax(np.diag(warm.hessian), 1))
        point = _polish(objective, _descend(objective, point, scale, settings.max_iterations).point)
    value = objective(point)[0]
    is_finite = bool(np.isfinite(value))
    return Descent(point, value if is_finite else np.inf, _steepest(objective, point) <= GRADIENT_TOLERANCE)


def _steepest(objective: Objective, point: Array) -> float:
    value, gradient = objective(point)
    if not (np.isfinite(value) and np.isfinite(gradient).all()):
        return np.inf
    return float(np.abs(gradient[~objective.held(point, gradient)]).max(initial=0))


def distinct_optima(starts: list[Descent]) -> list[Descent]:
    """One converged start for each optimum found, best first."""
    found: list[Descent] = []
    for descent in sorted(starts, key=lambda descent: descent.value):
        if descent.converged and not (found and descent.value - found[-1].value < SAME_OPTIMUM):
            found.append(descent)
    return found


def _search(objective: Objective, settings: FitSettings) -> list[Descent]:
    parameters = objective.parameters
    start = parameters.start
    # Scaling each parameter by its curvature cuts the gradients that a start needs about fourfold.
    scouting = min(_SCOUTING_ITERATIONS, settings.max_iterations)
    scouted = _descend(objective, start, np.ones(len(start)), scouting).point
    scale = _scale_at(objective, scouted)
    starts = [_descend(objective, scouted, scale, settings.max_iterations)]
    if is_astray := not starts[0].converged:
        # The curvature was measured too far from any optimum, and would stall the other starts too.
        starts = [_resumed(objective, starts[0], settings.max_iterations)]
        scale = _scale_at(objective, starts[0].point)

    # Rival optima differ in growth, and three in four random starts fall into the same one, not always the
    # best. So the second start pulls growth halfway back to its starting values, and refits the rest around it.
    growth = np.array([free.label.section == "life_history" for free in parameters.free])
    if settings.starts > 1 and growth.any() and not growth.all():
        pulled = np.where(growth, (start + starts[0].point) / 2, starts[0].point)
        refitted = _descend(objective, pulled, scale, scouting // 2 + 1, frozen=growth).point
        starts.append(_descend(objective, refitted, scale, settings.max_iterations))

    random = np.random.default_rng(settings.seed)
    while len(starts) < settings.starts * (2 if len(distinct_optima(starts)) > 1 else 1):
        jittered = np.clip(random.normal(start, settings.jitter), objective.lower, objective.upper)
        starts.append(
            _in_phases(objective, jittered, settings.max_iterations)
            if is_astray
            else _descend(objective, jittered, scale, settings.max_iterations)
        )
    return _with_second_efforts(objective, starts, settings.max_iterations, is_astray)


def _with_second_efforts(
    objective: Objective, starts: list[Descent], iterations: int, is_astray: bool
) -> list[Descent]:
    """Resumes the stalled starts, and adds one in phases. A search that went well only takes what betters it."""
    best = min(starts, key=lambda descent: descent.value)
    is_size = [free.label.name in SIZES for free in objective.parameters.free]
    is_far = np.abs(best.point - objective.parameters.start)[is_size].max(initial=0) > _FAR_SIZE
    if not (is_astray or is_far) and all(descent.converged for descent in starts):
        return starts
    bar = np.inf if is_astray or not best.converged else best.value - SAME_OPTIMUM
    resumed = (_resumed(objective, descent, iterations) for descent in starts)
    starts = [again if again.value < bar else first for first, again in zip(starts, resumed, strict=True)]
    phased = _in_phases(objective, objective.parameters.start, iterations)
    return starts + [phased] * bool(phased.converged and phased.value < bar)


def _in_phases(objective: Objective, start: Array, iterations: int) -> Descent:
    """As ADMB does: the scale first, then the deviations too, so that no curve bends to make up for a wrong scale."""
    free, point = objective.parameters.free, start
    is_shape = np.array([one.label.name not in _SCALES for one in free])
    for frozen in (is_shape, is_shape & np.array([one.is_log for one in free])):
        point = point if frozen.all() else _crept(objective, point, _LONG_REACH, iterations, frozen)
    return _resumed(objective, Descent(point, np.inf, converged=False), iterations)


def _resumed(objective: Objective, descent: Descent, iterations: int) -> Descent:
    """With the curvature measured again where it stalled."""
    for _ in range(_RESUMPTIONS):
        if descent.converged:
            break
        point = _crept(objective, descent.point, _SHORT_REACH, iterations)
        again = _descend(objective, point, _scale_at(objective, point), iterations)
        if not again.value < descent.value:
            break
        descent = again
    return descent


def _crept(
    objective: Objective, point: Array, reach: float, iterations: int, frozen: NDArray[np.bool_] | bool = False
) -> Array:
    """Short descents within a moving box. From a steep start, L-BFGS-B would leap to a corner of the bounds."""
    for _ in range(_CREEPS):
        before, steps = point, min(_SCOUTING_ITERATIONS, iterations)
        point = _descend(objective, before, _scale_at(objective, before), steps, frozen, reach).point
        if np.abs(point - before).max() < 0.99 * reach:
            break
    return point


def _scale_at(objective: Objective, point: Array) -> Array:
    curvature = np.nan_to_num(np.diag(objective.rough_hessian(point)), posinf=1)
    return np.asarray(1 / np.sqrt(np.fmax(curvature, 1)))


def _descend(
    objective: Objective,
    start: Array,
    scale: Array,
    iterations: int,
    frozen: NDArray[np.bool_] | bool = False,
    reach: float = np.inf,
) -> Descent:
    def scaled(position: Array) -> tuple[float, Array]:
        value, gradient = objective(position * scale)
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            # A large finite value makes the line search step back; NaN would end it.
            return 1e30, np.zeros(len(position))
        return value, gradient * scale

    limits = np.fmax(objective.lower, start - reach), np.fmin(objective.upper, start + reach)
    result = minimize(
        scaled,
        start / scale,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(*(np.where(frozen, start, limit) / scale for limit in limits)),
        options={"ftol": 1e-15, "gtol": 1e-4, "maxcor": 30, "maxiter": iterations, "maxfun": 4 * iterations},
    )
    point = np.clip(result.x * scale, objective.lower, objective.upper)
    value, gradient = objective(point)
    if not np.isfinite(value):
        return Descent(point, np.inf, converged=False)
    slope = np.abs(gradient * scale)[~objective.held(point, gradient)].max(initial=0)
    return Descent(point, value, converged=bool(slope < _SCALED_GRADIENT_TOLERANCE))


def _polish(objective: Objective, point: Array) -> Array:
    """Newton steps on the parameters that no bound holds."""
    if _steepest(objective, point) < TIGHT_GRADIENT:
        return point
    hessian = objective.rough_hessian(point)
    for _ in range(_NEWTON_STEPS):
        value, gradient = objective(point)
        free = ~objective.held(point, gradient)
        if not np.isfinite(hessian).all() or np.abs(gradient[free]).max(initial=0) < 1e-7:
            break
        curvature, directions = np.linalg.eigh(hessian[np.ix_(free, free)])
        curved = curvature > FLAT_CURVATURE
        step = np.zeros(len(point))
        step[free] = directions[:, curved] @ (directions[:, curved].T @ gradient[free] / curvature[curved])
        proposal = np.clip(point - step, objective.lower, objective.upper)
        # This close to the optimum, rounding can raise the value by a hair.
        if not objective(proposal)[0] <= value + 1e-12 * abs(value):
            break
        point = proposal
    return point
