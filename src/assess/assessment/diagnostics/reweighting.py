"""Reweighting the length compositions until their sample sizes agree with how well they are fitted."""

from dataclasses import replace

import numpy as np
import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.arrays import Array
from assess.assessment.diagnostics import statistics
from assess.assessment.diagnostics.setup import FitSetup, at_point
from assess.assessment.fitting.fit import fit_model
from assess.assessment.fitting.optimiser import descend_from
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.tables import parameter_table
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.observations import Composition, Observations
from assess.assessment.inputs.weights import Weighting, with_tuned_sizes
from assess.assessment.kinds.registry import build_model
from assess.assessment.production.settings import ProductionSettings
from assess.errors import Refusal

_MOST_ROUNDS = 25
_SETTLED = 0.02
# A variance from fewer years is too uncertain to weight by.
_FEWEST_YEARS = 3
_WEIGHT_LIMITS = 1e-3, 1e3


def first_fit(
    data: Observations,
    model: AnyModel | ProductionSettings,
    advice: AdviceSettings | None,
    fitting: FitSettings,
    year: int,
) -> FitSetup:
    """Under the sizes as given. The diagnostics reweight from the same point, so both reach the same weights."""
    built = build_model(model, data)
    fit = fit_model(built.parameters, built.objective_terms, fitting, built.watched())
    return FitSetup.fitted_as(parameter_table(fit), data, model, advice, fitting, year)


def reweighted(setup: FitSetup, method: Weighting) -> tuple[FitSetup, pl.DataFrame]:
    """The setup with its sample sizes at their final multiples, and those multiples."""
    built, objective, warm = setup.build()
    if not built.compositions:
        raise Refusal("There are no length compositions to reweight.")
    places = [objective.term_names.index(fit.term) for fit in built.compositions]
    # No sample can weigh more than the animals in it.
    most = [
        max(1.0, np.median(fit.observed.counts / np.fmax(fit.observed.sample_sizes, 1e-9)))
        for fit in built.compositions
    ]
    for rounds in range(_MOST_ROUNDS + 1):
        descent = descend_from(objective, warm, setup.fitting)
        if not descent.converged:
            raise Refusal(f"The fit did not converge after {rounds} rounds of reweighting.")
        warm = replace(warm, point=descent.point)
        expected = at_point(built, descent.point).values({fit.term: fit.predicted for fit in built.compositions})
        proposed = np.clip(
            [_multiplier(method, fit.observed, expected[fit.term], setup.data.bins) for fit in built.compositions],
            _WEIGHT_LIMITS[0],
            np.fmin(most, _WEIGHT_LIMITS[1]),
        )
        if np.abs(proposed / objective.weights[places] - 1).max() < _SETTLED:
            break
        objective.weights[places] = proposed
    else:
        raise Refusal(f"The weights had not settled after {_MOST_ROUNDS} rounds.")
    table = pl.DataFrame(
        {"source": sample.source, "sex": sample.sex, "sample_size": sample.sample_sizes.mean(), "multiplier": weight}
        for sample, weight in zip((fit.observed for fit in built.compositions), objective.weights[places], strict=True)
    )
    return replace(setup, data=with_tuned_sizes(setup.data, table), warm=warm), table.with_columns(
        rounds=pl.lit(rounds, pl.Int64), is_capped=objective.weights[places] * (1 + _SETTLED) > np.array(most)
    )


def _multiplier(method: Weighting, sample: Composition, expected: Array, bins: Array) -> float:
    """Of the input sample sizes."""
    used = sample.sample_sizes > 0
    observed, expected, sizes = sample.proportions[:, used], expected[:, used], sample.sample_sizes[used]
    if len(sizes) < _FEWEST_YEARS:
        return 1.0
    if method == "francis":
        return statistics.francis(statistics.mean_length_scores(observed, expected, sizes, bins))
    if method == "chi_square":
        return statistics.chi_square_weight(observed, expected, sizes)
    effective = statistics.effective_sizes(observed, expected)
    return statistics.mcallister_ianelli(effective, sizes, harmonic=method == "mcallister_ianelli")
