"""The figures that a template can ask for by name."""

from collections.abc import Callable

from matplotlib.figure import Figure

from assess.reporting.figures import (
    advice,
    comparisons,
    cpue,
    fits,
    lengths,
    production,
    refits,
    residuals,
    status,
    yields,
)

FIGURES: dict[str, Callable[..., Figure]] = {
    "coverage": fits.coverage,
    "biology": fits.biology,
    "transition": fits.transition,
    "series": fits.series,
    "compositions": lengths.compositions,
    "mean_lengths": fits.mean_lengths,
    "selectivity": fits.selectivity,
    "trajectories": status.trajectories,
    "ratios": status.ratios,
    "dynamic_b0": status.dynamic_b0,
    "quotas": comparisons.quotas,
    "earlier_assessments": comparisons.earlier_assessments,
    "optima": comparisons.optima,
    "residuals": residuals.by_year,
    "quantiles": residuals.quantiles,
    "bubbles": residuals.bubbles,
    "retrospective": refits.retrospective,
    "hindcast": refits.hindcast,
    "profile": refits.profile,
    "jitter": refits.jitter,
    "variants": refits.variants,
    "posterior": refits.posterior,
    "phase": status.phase,
    "projections_by_strategy": advice.by_strategy,
    "projections_by_recruitment": advice.by_recruitment,
    "biomasses": production.biomasses,
    "yearly": production.yearly,
    "stock_recruit": production.stock_recruit,
    "assumptions": production.assumptions,
    "yields": yields.curves,
    "long_term_catches": yields.long_term_catches,
    "risk": yields.risk,
    "cpue_index": cpue.index,
    "cpue_effects": cpue.effects,
    "cpue_residuals": cpue.residuals,
}
