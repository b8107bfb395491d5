"""A family's model, of one regression or of two, and the choice of its factors."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import polars as pl

from assess.assessment.cpue import regressions
from assess.assessment.cpue.design import Design, Factor
from assess.assessment.cpue.records import RATE
from assess.assessment.cpue.regressions import Regression
from assess.assessment.cpue.settings import VESSEL, YEAR

RATES, PRESENCE = "rate", "presence"
Parts = dict[str, Regression]
_STEPS = {"step": pl.Int64, "action": pl.String, "factor": pl.String, "aic": pl.Float64, "is_taken": pl.Boolean}


def parameter_count(parts: Parts) -> int:
    return sum(len(part.coefficients) + part.other_parameters for part in parts.values())


def aic(parts: Parts) -> float:
    return 2 * parameter_count(parts) - 2 * sum(part.log_likelihood for part in parts.values())


@dataclass
class Fitter:
    """Fits one family on any of `factors`, each set once. Tweedie's power is that of them all."""

    family: str
    records: pl.DataFrame
    factors: Sequence[str]
    _fitted: dict[tuple[str, ...], Parts] = field(default_factory=dict)

    def fit(self, names: Sequence[str]) -> Parts:
        if (key := tuple(names)) not in self._fitted:
            self._fitted[key] = {part: regress(design.only(names)) for part, (design, regress) in self._parts.items()}
        return self._fitted[key]

    @cached_property
    def _parts(self) -> dict[str, tuple[Design, partial[Regression]]]:
        every = self.records
        rated = every if self.family == "tweedie" else every.filter(pl.col(RATE) > 0)
        design, rates = Design.of(rated, self.factors), rated[RATE].to_numpy().copy()
        design.check_estimable()
        if self.family == "mixed":
            regress = partial(regressions.mixed, rates=rates, vessels=Factor.of(rated[VESSEL]))
        elif self.family.endswith("lognormal"):
            regress = partial(regressions.lognormal, rates=rates)
        else:
            power = regressions.tweedie_power(design, rates) if self.family == "tweedie" else 2.0
            regress = partial(regressions.log_link, rates=rates, power=power)
        parts = {RATES: (design, regress)}
        if self.family.startswith("delta"):
            parts[PRESENCE] = (
                Design.of(every, self.factors),
                partial(regressions.presence, rates=every[RATE].to_numpy()),
            )
        return parts


def stepwise(fitter: Fitter) -> tuple[list[str], pl.DataFrame]:
    """From all the factors, drops or restores one at a time while that lowers the AIC. The year always stays."""
    chosen, step = list(fitter.factors), 0
    rows: list[tuple[object, ...]] = [(step, "start", None, aic(fitter.fit(chosen)), True)]
    while True:
        step += 1
        others = {
            toggled: [name for name in fitter.factors if (name in chosen) != (name == toggled)]
            for toggled in fitter.factors
            if toggled != YEAR
        }
        scores = {name: aic(fitter.fit(names)) for name, names in others.items()}
        best = min(scores, key=scores.__getitem__, default=None)
        taken = best if best and scores[best] < aic(fitter.fit(chosen)) else None
        rows += [(step, "drop" if name in chosen else "add", name, one, name == taken) for name, one in scores.items()]
        if not taken:
            return chosen, pl.DataFrame(rows, _STEPS, orient="row")
        chosen = others[taken]
