"""A converged fit with its errors, or a refusal that names the parameter at fault."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.optimiser import (
    FLAT_CURVATURE,
    GRADIENT_TOLERANCE,
    SIZES,
    Optimum,
    descend_from,
    find_optimum,
)
from assess.assessment.fitting.parameters import Free, Parameters
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.fitting.warm import WarmStart
from assess.errors import Refusal

# A refit whose size moves further, on the log scale, may have lost it.
_NEIGHBOURING_SIZE = 1.0
# A flat direction is harmless if one unit along it moves what matters by less than this share.
_HARMLESS_SLOPE = 0.01
# A parameter is undetermined if one unit along the flat directions moves it by more than this.
_FLAT_LOADING = 0.001
# With a larger error on its logarithm, the size's 95 % interval spans a factor of over 2,500.
_VAGUEST_SIZE = 2.0


@dataclass(frozen=True)
class Fit:
    parameters: Parameters
    optimum: Optimum
    estimates: Estimates
    terms: dict[str, float]
    flat: Array  # the directions that the data do not determine
    undetermined: list[Free]  # those that move along a flat direction

    @property
    def as_warm_start(self) -> WarmStart:
        return WarmStart([free.key for free in self.parameters.free], self.optimum.point, self.optimum.hessian)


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
    _check_size(parameters, optimum)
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
    check_flat_directions(parameters, estimates, flat, watched)
    for free, sd in zip(parameters.free, np.linalg.norm(estimates.directions * estimates.sds, axis=1), strict=True):
        if free.label.name in SIZES and sd > _VAGUEST_SIZE:
            raise _unknown_size(free, f"its logarithm has a standard error of {sd:.2g}")
    loadings = np.linalg.norm(flat, axis=1)
    undetermined = [free for free, loading in zip(parameters.free, loadings, strict=True) if loading > _FLAT_LOADING]
    return Fit(parameters, optimum, estimates, objective.terms(optimum.point), flat, undetermined)


def refit_point(
    parameters: Parameters, terms: dict[str, Matrix], settings: FitSettings, watched: Matrix, warm: WarmStart
) -> tuple[Estimates, float]:
    """A neighbouring fit and its objective. It has no errors, which take most of a warm fit's time."""
    descent = descend_from(Objective(parameters, terms), warm, settings)
    is_size = [free.label.name in SIZES for free in parameters.free]
    if descent.converged and np.abs(descent.point - warm.point)[is_size].max(initial=0) < _NEIGHBOURING_SIZE:
        return Estimates.exact(parameters.vector, descent.point), descent.value
    fit = fit_model(parameters, terms, settings, watched, warm)
    return fit.estimates, fit.optimum.value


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


def _check_size(parameters: Parameters, optimum: Optimum) -> None:
    for free, value, at_bound in zip(parameters.free, optimum.point, optimum.at_bound, strict=True):
        if free.label.name in SIZES and at_bound and not free.has_own_bounds:
            raise _unknown_size(free, f"it ran to its safety bound, {free.natural(value):.3g}")


def _unknown_size(free: Free, seen: str) -> Refusal:
    return Refusal(
        f"The data do not tell the stock's size, {free.label.setting}: {seen}. The catches leave no mark on the "
        "indices or the lengths, so any CBA would be arbitrary. Check that the landings are in tonnes; then fix a "
        "survey's catchability, or give that or the size a prior."
    )


def check_flat_directions(parameters: Parameters, estimates: Estimates, flat: Array, watched: Matrix) -> None:
    if not flat.size:
        return
    values = estimates.values({"watched": watched})["watched"]
    slopes = estimates.slopes(watched, flat) / np.where(values, values, 1)
    worst = slopes[np.argmax(np.linalg.norm(slopes, axis=1))]
    if np.linalg.norm(worst) > _HARMLESS_SLOPE:
        refuse_undetermined(parameters, flat @ worst)


def refuse_undetermined(parameters: Parameters, direction: Array) -> NoReturn:
    """Along `direction` the fit stays as good, and the advice moves."""
    for free, loading in zip(parameters.free, np.abs(direction), strict=True):
        if free.label.name in SIZES and loading > np.abs(direction).max() / 2:
            raise _unknown_size(free, "a larger stock with a lower F fits as well")
    culprit = _leading(parameters, direction)
    if culprit.label.name == "fishing_mortality" and culprit.label.sex in ("male", "female"):
        raise Refusal(
            f"The data do not tell how the catch of {culprit.position} is split between the sexes, and the status or "
            "the CBA depends on it. Load each year's female_share (assess ingest --template sex_ratios), or use a "
            "model of one sex."
        )
    is_block = culprit.label.section in ("selectivity", "indices") and culprit.position
    block = f"Load data of the block that begins in {culprit.position}, or remove it from its changes"
    remedy = f"give {culprit.label.setting} a prior, or fix it" if culprit.is_log else _remedy(culprit)
    raise Refusal(
        f"The data do not determine {culprit}, and the status or the CBA depends on it. "
        f"{block if is_block else 'Add data that inform it'}; or {remedy}."
    )
