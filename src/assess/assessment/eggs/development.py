"""How old an egg of each stage is, by temperature: Lo's (1985) curve, a smooth, and the multinomial model."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from scipy import special
from scipy.interpolate import RBFInterpolator
from scipy.optimize import curve_fit

from assess.assessment.arrays import Array
from assess.assessment.eggs.settings import STAGES, PrintedCurve
from assess.errors import Refusal

HATCHED = STAGES[-1] + 1
_SMOOTHINGS = (0.01, 0.1, 1.0, 10.0, 100.0)
# Of a stage's duration: the spread of its ages, where no experiment gives one. A uniform one has 0.29.
_USUAL_SPREAD = 0.35


def lo_age(stage: Any, temperature: Any, a: float, b: float, c: float, d: float) -> Array:
    """Hours."""
    return np.asarray(a * np.exp(-(b * temperature + c * stage)) * stage**d)


def mean_ages(incubation: pl.DataFrame) -> pl.DataFrame:
    """From counts of eggs by age, or from means that are already worked out."""
    count = pl.col("count").fill_null(1)
    kept = incubation.filter(pl.col("stage").is_in(list(STAGES)), count > 0).drop_nulls("age_h")
    means = kept.group_by("temperature_c", "stage").agg(age_h=(pl.col("age_h").dot(count) / count.sum()).round(9))
    return means.sort("temperature_c", "stage")


def stage_curves(means: pl.DataFrame) -> pl.DataFrame:
    """Age = a exp(-b T), for each stage seen at three temperatures or more."""
    rows = []
    for (stage,), seen in means.sort("stage").group_by("stage", maintain_order=True):
        if seen.height >= 3:
            temperature, age = seen["temperature_c"].to_numpy(), seen["age_h"].to_numpy()
            found = curve_fit(lambda t, a, b: a * np.exp(-b * t), temperature, age, (3 * age.max(), 0.08))[0]
            rows.append((stage, *map(float, found)))
    return pl.DataFrame(rows, {"stage": pl.Int64, "a": pl.Float64, "b": pl.Float64}, orient="row")


@dataclass(frozen=True)
class Development:
    parameters: tuple[float, ...]
    temperatures: tuple[float, float]  # the range of the experiment
    errors: tuple[float | None, ...] = (None,) * 4
    incubation: pl.DataFrame | None = None

    @classmethod
    def printed(cls, curve: PrintedCurve) -> "Development":
        return cls((curve.a, curve.b, curve.c, curve.d), (min(curve.temperatures_c), max(curve.temperatures_c)))

    @classmethod
    def fitted(cls, incubation: pl.DataFrame) -> "Development":
        means = mean_ages(incubation)
        if means["temperature_c"].n_unique() < 2 or means["stage"].n_unique() < 4:
            raise Refusal("The incubation needs four stages and two temperatures or more to give a development curve.")
        temperature, stage, age = means.to_numpy().T
        try:
            found, covariance = curve_fit(
                lambda _, *curve: lo_age(stage, temperature, *curve), stage, age, (9, 0.1, 0.1, 2)
            )
        except RuntimeError as error:
            raise Refusal("Lo's curve does not fit the incubation. Check that its ages are in hours.") from error
        errors = np.sqrt(np.diag(covariance))
        return cls(
            tuple(map(float, found)), (temperature.min(), temperature.max()), tuple(map(float, errors)), incubation
        )

    def age(self, stage: Any, temperature: Any, is_smooth: bool = False) -> Array:
        curve = lo_age(stage, temperature, *self.parameters)
        if not is_smooth:
            return curve
        smooth, lowest, highest = self._smooth
        places = np.stack(np.broadcast_arrays(temperature, stage), axis=-1)
        return np.asarray(curve * np.exp(smooth(np.clip(places, lowest, highest).reshape(-1, 2)).reshape(curve.shape)))

    def hatching_age(self, temperature: Any, is_smooth: bool = False) -> Array:
        return self.age(HATCHED - 0.5, temperature, is_smooth)

    @cached_property
    def _smooth(self) -> tuple[Any, Array, Array]:
        """A thin-plate spline of what Lo's curve misses, held level outside the experiment, and chosen by GCV."""
        if self.incubation is None:
            raise Refusal("A smooth needs the incubation's own ages, and only Lo's parameters are known. Load them.")
        seen = mean_ages(self.incubation).to_numpy()
        places, missed = seen[:, :2], np.log(np.fmax(seen[:, 2], 0.05) / self.age(seen[:, 1], seen[:, 0]))

        def score(smoothing: float) -> float:
            hat = RBFInterpolator(places, np.eye(len(places)), smoothing=smoothing)(places)
            return float((((missed - hat @ missed) * seen[:, 2]) ** 2).sum() / (len(places) - np.trace(hat)) ** 2)

        chosen = RBFInterpolator(places, missed, smoothing=min(_SMOOTHINGS, key=score))
        return chosen, places.min(axis=0), places.max(axis=0)

    @property
    def has_counts(self) -> bool:
        """Whether the experiment counted eggs at each age, from the first stage to hatching."""
        if self.incubation is None or self.incubation["age_sd_h"].count():
            return False
        return set(self.incubation.filter(pl.col("count") > 0)["stage"]) == {*STAGES, HATCHED}

    @cached_property
    def multinomial(self) -> Array:
        """The logits of passing each stage: an intercept for each, then age, temperature and their product."""
        from statsmodels.genmod.families import Binomial
        from statsmodels.genmod.generalized_linear_model import GLM

        counts = self.incubation if self.incubation is not None and self.has_counts else self._stand_in_counts()
        temperature, age, stage, count = (
            counts.select("temperature_c", "age_h", "stage", "count").drop_nulls().to_numpy().T
        )
        egg, reached = np.nonzero((stage[:, None] >= np.array(STAGES)) & (count[:, None] > 0))
        design = np.column_stack([np.eye(len(STAGES))[reached], _covariates(age[egg], temperature[egg])])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # most eggs are certain to have passed the early stages
            fit = GLM((stage[egg] > reached + 1).astype(float), design, Binomial(), freq_weights=count[egg]).fit()
        return np.asarray(fit.params)

    def _stand_in_counts(self) -> pl.DataFrame:
        """Normal quantiles around the curve, in proportion to each stage's duration (Claramunt et al. 2007, eq. 10)."""
        quantiles, spread = special.ndtri((np.arange(15) + 0.5) / 15), _USUAL_SPREAD
        if self.incubation is not None and (given := self.incubation.drop_nulls("age_sd_h")).height:
            stage, temperature, sd = given.select("stage", "temperature_c", "age_sd_h").to_numpy().T
            spread = float(np.median(sd / (self.age(stage + 0.5, temperature) - self.age(stage - 0.5, temperature))))
        rows = []
        for temperature in np.linspace(*self.temperatures, 4):
            edges = self.age(np.arange(1, HATCHED + 1) - 0.5, temperature) * (np.arange(HATCHED) > 0)
            # The curve flattens at its end, so hatching is given the duration of a middling stage.
            edges = np.append(edges, edges[-1] + np.median(np.diff(edges)))
            for stage, (start, duration) in enumerate(zip(edges, np.fmax(np.diff(edges), 0.1), strict=False), 1):
                ages = np.fmax(start + duration * (0.5 + spread * quantiles), 0)
                rows += [(temperature, age, stage, duration) for age in ages]
        return pl.DataFrame(rows, ["temperature_c", "age_h", "stage", "count"], orient="row")

    def stage_chances(self, age: Array, temperature: Array) -> Array:
        """The last axis runs over the stages, and then the hatched."""
        slopes = _covariates(*np.broadcast_arrays(age, temperature)) @ self.multinomial[len(STAGES) :]
        passed = np.cumprod(special.expit(slopes[..., None] + self.multinomial[: len(STAGES)]), axis=-1)
        return np.asarray(-np.diff(passed, prepend=1, append=0))


def _covariates(age: Array, temperature: Array) -> Array:
    return np.stack([age, temperature, age * temperature], axis=-1)
