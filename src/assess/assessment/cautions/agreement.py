"""Checks of one series against another. A fit would split the difference, and show little of it."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.series import index_times, jumps, without_index
from assess.assessment.fitting.settings import Estimated, Prior
from assess.assessment.inputs.observations import Observations

# The usual landings over the biomass that an index implies. A survey of unknown catchability may see a tenth.
_HARVESTS = 0.0005, 2.5
_SMALLEST_CATCHABILITY = 0.1
# A wider prior, on the log scale, says nothing of the level.
_TELLING_PRIOR = 0.7
_FEWEST_YEARS = 6
# In standard errors or, where the series are noisier than those, in their own scatter.
_DISAGREEMENT = 3.7


def landings_against_indices(data: Observations, indices: Mapping[str, Any]) -> Iterator[Caution]:
    """For those whose level means something: in tonnes, or with a catchability that is given."""
    for name, settings in indices.items():
        given = _given(settings.catchability)
        if name in data.counted_indices or not (given or name in data.biomass_indices):
            continue
        both = data.indices.filter(series=name).join(data.landings.filter(pl.col("tonnes") > 0), on="year")
        if both.is_empty():
            continue
        harvest = both.select((pl.col("tonnes") / pl.col("value")).median()).item() * (given or 1)
        if not _HARVESTS[0] < harvest < _HARVESTS[1] / (1 if given else _SMALLEST_CATCHABILITY):
            yield Caution("landings_against_index", "serious", name, harvest)


def _given(catchability: Estimated | float | None) -> float | None:
    if not isinstance(catchability, Estimated):
        return catchability
    if not (prior := catchability.prior):
        return None
    centre, spread = (prior.median, prior.log_sd) if isinstance(prior, Prior) else (prior.mean, prior.sd / prior.mean)
    return centre if spread <= _TELLING_PRIOR else None


def disagreeing_indices(series_fits: pl.DataFrame, data: Observations) -> Iterator[Caution]:
    """In the gap between two series' residuals, the fit cancels out, all but their selectivities."""
    seen = series_fits.filter(pl.col("series").is_in(data.indices["series"].to_list())).drop_nulls("observed")
    logs = seen.select("series", "year", "cv", "observed", residual=(pl.col("observed") / pl.col("predicted")).log())
    for one, other in combinations(logs.partition_by("series", maintain_order=True), 2):
        both = one.join(other, on="year").sort("year")
        # One odd value has its own caution, and here would pass for a step in the other series.
        ratios = (both["residual"] - both["residual_right"]).exp().to_numpy()
        both = both.remove(pl.col("year").is_in([odd.year for odd in jumps(both["year"].to_list(), ratios)]))
        if both.height < _FEWEST_YEARS:
            continue
        years, gaps = both["year"].to_numpy(), (both["residual"] - both["residual_right"]).to_numpy()
        errors = np.hypot(both["cv"].to_numpy(), both["cv_right"].to_numpy())
        shapes = [(years - years[0]) / (years[-1] - years[0]), *(years >= first for first in years[2:-1])]
        fits = [_regressed(gaps, errors, shape.astype(float)) for shape in shapes]
        best = int(np.argmax([abs(score) for _, score in fits]))
        change, score = fits[best]
        if abs(score) < _DISAGREEMENT:
            continue
        names = [both["series"][0], both["series_right"][0]]
        # A step is blamed on the series that takes it; a trend, on the one that the model fits worse.
        if best:
            steps = [np.diff(both[name].log()[best : best + 2]).item() for name in ("observed", "observed_right")]
            place = int(-steps[1] * change > steps[0] * change)
        else:
            misfits = [np.mean((rows["residual"] / rows["cv"]).to_numpy() ** 2) for rows in (one, other)]
            place = int(np.argmax(misfits))
        name, factor, own = names[place], float(np.exp(-change if place else change)), (one, other)[place]["year"]
        when = [int(years[best + 1])] if best else list(range(years[0], years[-1] + 1))
        remedy = partial(without_index, name, own.to_list())
        if best:
            remedy = partial(index_times, name, factor, own.filter(own < when[0]).to_list())
        yield Caution(
            "index_shift" if best else "index_drift", "warning", name, factor, None, when, names[1 - place], remedy
        )


def _regressed(gaps: Array, errors: Array, shape: Array) -> tuple[float, float]:
    """The slope of a weighted regression on `shape`, and that over its standard error."""
    weights = errors**-2
    shape, gaps = (values - np.average(values, weights=weights) for values in (shape, gaps))
    information = weights @ shape**2
    slope = weights @ (shape * gaps) / information
    dispersion = max(1.0, float(weights @ (gaps - slope * shape) ** 2) / (len(gaps) - 2))
    return float(slope), float(slope * np.sqrt(information / dispersion))
