"""A converged fit with its errors, or a refusal that names the parameter at fault."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.optimiser import FLAT_CURVATURE, GRADIENT_TOLERANCE, Optimum, find_optimum
from assess.assessment.fitting.parameters import Free, Parameters
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.fitting.warm import WarmStart
from assess.errors import Refusal

# A flat direction is harmless if one unit along it moves what matters by less than this share.
_HARMLESS_SLOPE = 0.01
# A parameter is undetermined if one unit along the flat directions moves it by more than this.
_FLAT_LOADING = 0.001


@dataclass(frozen=True)
class Fit:
    parameters: Parameters
    optimum: Optimum
    estimates: Estimates
    terms: dict[str, float]
    flat_directions: int
    undetermined: list[Free]  # those that move along a flat direction


def fit_model(
    parameters: Parameters,
    terms: dict[str, Matrix],
    settings: FitSettings,
    watched: Matrix,
    warm: WarmStart | None = None,
    also_cold: bool = False,
) -> Fit:
    """`watched` holds positive quantities that the advice rests on: the data must determine them."""
    if not parameters.free:
        raise Refusal("The model has no parameter to estimate. Give one a table such as { start = 100 }.")
    objective = Objective(parameters, terms)
    _check_start(objective)
    optimum = find_optimum(objective, settings, warm, also_cold)
    _check_gradient(parameters, optimum)

    curvature, directions = principal_curvatures(optimum.hessian, ~optimum.at_bound)
    if curvature.min(initial=0) < -FLAT_CURVATURE:
        culprit = _leading(parameters, directions[:, 0])
        raise Refusal(
            f"The fit stopped on a saddle, not a minimum, mostly along {culprit}. "
            f"Raise fit.starts, or {_remedy(culprit)}."
        )
    estimates = estimates_along(parameters, optimum.point, curvature, directions)
    flat = directions[:, curvature <= FLAT_CURVATURE]
    _check_flat_directions(parameters, estimates, flat, watched)
    loadings = np.linalg.norm(flat, axis=1)
    undetermined = [free for free, loading in zip(parameters.free, loadings, strict=True) if loading > _FLAT_LOADING]
    return Fit(parameters, optimum, estimates, objective.terms(optimum.point), flat.shape[1], undetermined)


def principal_curvatures(hessian: Array, free: NDArray[np.bool_]) -> tuple[Array, Array]:
    """With their directions, in which the parameters that are not `free` stay fixed."""
    curvature, vectors = np.linalg.eigh(hessian[np.ix_(free, free)])
    directions = np.zeros((len(free), len(curvature)))
    directions[free] = vectors
    return curvature, directions


def estimates_along(parameters: Parameters, point: Array, curvature: Array, directions: Array) -> Estimates:
    """Flat directions are left out of the inverse."""
    curved = curvature > FLAT_CURVATURE
    return Estimates(parameters.vector, point, directions[:, curved], curvature[curved] ** -0.5)


def _leading(parameters: Parameters, direction: Array) -> Free:
    return parameters.free[int(np.argmax(np.abs(np.nan_to_num(direction, nan=np.inf))))]


def _remedy(culprit: Free) -> str:
    setting = culprit.label.setting
    if culprit.label.section == "conventions":
        return f"check the landings of {culprit.position} and their CV"
    if not culprit.is_log:
        return f"check the data around it, or lower {setting}"
    return f"change the start of {setting}, give it a prior, or fix it"


def _check_start(objective: Objective) -> None:
    start = objective.parameters.start
    value, gradient = objective(start)
    if np.isfinite(value) and np.isfinite(gradient).all():
        return
    broken = [name for name, term in objective.terms(start).items() if not np.isfinite(term)]
    # An undefined term spoils the gradient of all that it depends on, so the first is only a lead.
    culprit = _leading(objective.parameters, gradient)
    raise Refusal(
        f"The fit cannot start: {', '.join(broken) or 'the gradient'} is undefined at the starting values, "
        f"beginning with {culprit}. Check that growth and selectivity put some animals within the length bins, "
        f"or {_remedy(culprit)}."
    )


def _check_gradient(parameters: Parameters, optimum: Optimum) -> None:
    steepest = np.abs(optimum.projected_gradient).max()
    if steepest <= GRADIENT_TOLERANCE and np.isfinite(optimum.hessian).all():
        return
    culprit = _leading(parameters, optimum.projected_gradient)
    raise Refusal(
        f"The fit did not converge in {len(optimum.starts)} starts: the gradient of {culprit} is still "
        f"{steepest:.3g}, above {GRADIENT_TOLERANCE}. Raise fit.max_iterations or fit.starts, or {_remedy(culprit)}."
    )


def _check_flat_directions(parameters: Parameters, estimates: Estimates, flat: Array, watched: Matrix) -> None:
    if not flat.size:
        return
    slopes = np.abs(estimates.slopes(watched, flat) / estimates.values({"watched": watched})["watched"]).max(axis=0)
    if slopes.max() > _HARMLESS_SLOPE:
        culprit = _leading(parameters, flat[:, np.argmax(slopes)])
        raise Refusal(
            f"The data do not determine {culprit}, and the stock's status depends on it. "
            f"Add data that inform it, or {_remedy(culprit)}."
        )
