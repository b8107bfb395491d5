"""Weight, sex ratio, batch fecundity and spawning fraction, with hauls as clusters (Picquelle and Stauffer 1985)."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from assess.assessment.arrays import Array

# The power of each in the biomass, and the fish that a haul's value rests on.
PARAMETERS = {
    "weight_g": (1, "mature_females"),
    "female_share": (-1, "sampled_fish"),
    "batch_fecundity": (-1, "mature_females"),
    "spawning_fraction": (-1, "histology_females"),
}
POWERS = np.array([power for power, _ in PARAMETERS.values()])
_FEWEST_FOR_A_LINE = 5
_OVARY, _FOLLICLE = pl.col("ovary"), pl.col("follicle_stage")
_HYDRATED = _OVARY.eq_missing("hydrated")
_FREE = "ovary_free_weight_g"


@dataclass(frozen=True)
class Line:
    """On the ovary-free weight."""

    coefficients: Array
    covariance: Array
    count: int

    @classmethod
    def of(cls, females: pl.DataFrame, column: str) -> "Line | None":
        known = females.select(_FREE, column).drop_nulls()
        if known.height < _FEWEST_FOR_A_LINE or known[_FREE].n_unique() < 2:
            return None
        found, covariance = np.polyfit(known[_FREE].to_numpy(), known[column].to_numpy(), 1, cov=True)
        return cls(found, covariance, known.height)

    @property
    def predicted(self) -> pl.Expr:
        return pl.col(_FREE) * float(self.coefficients[0]) + float(self.coefficients[1])

    def cv_at(self, weight: float) -> float:
        at = np.array([weight, 1])
        return float(np.sqrt(at @ self.covariance @ at) / (at @ self.coefficients))


def spawning_fractions(females: pl.DataFrame, criterion: int) -> pl.DataFrame:
    """By haul, under one of the four criteria of Claramunt et al. (2007), section 2.3.2.2."""
    # Often only some of the ovaries are sectioned, and the others say nothing of spawning.
    read = females.filter(_OVARY.ne_missing("immature"), _FOLLICLE.is_not_null())
    is_first = criterion == 1
    tonight = _HYDRATED | (_FOLLICLE == 1) & (not is_first)
    spawned = ~tonight & _FOLLICLE.is_between(1 if is_first else 2, 7 if is_first else 6)
    tomorrow = ~tonight & ~spawned & _OVARY.eq_missing("migrating")
    if criterion == 4:
        # Tonight's spawners gather, and are caught too often or too seldom: those of other nights stand in.
        mature = pl.len() - tonight.sum() + spawned.sum() / 2
        daily = spawned.sum() / 2
    else:
        mature = pl.len().cast(pl.Float64)
        daily = (tonight | spawned).sum() / 3 if criterion == 3 else (tonight | spawned | tomorrow).sum() / 4
    return read.group_by("haul").agg(spawning_fraction=daily / mature, spawning_fraction_size=mature).fill_nan(None)


@dataclass(frozen=True)
class Adults:
    """One stratum. Rows are hauls and columns the parameters; a haul that lacks one has a size of zero."""

    values: Array
    sizes: Array
    fecundity_line_cv: float = 0.0

    @classmethod
    def of(cls, hauls: pl.DataFrame, females: pl.DataFrame, survey_females: pl.DataFrame, criterion: int) -> "Adults":
        """What single females give replaces the hauls' own values. The regressions use all of the survey's."""
        parts = {
            name: hauls.select("haul", name, _size(hauls, size).alias(f"{name}_size"))
            for name, (_, size) in PARAMETERS.items()
        }
        mature, line_cv = females.filter(_OVARY.ne_missing("immature")), 0.0
        if usual := Line.of(survey_females.filter(~_HYDRATED, _OVARY.ne_missing("immature")), "weight_g"):
            # Hydration adds weight for a few hours only.
            mature = mature.with_columns(weight_g=pl.when(_HYDRATED).then(usual.predicted).otherwise("weight_g"))
        else:
            mature = mature.with_columns(weight_g=pl.when(~_HYDRATED).then("weight_g"))
        own = {"weight_g": _by_haul(mature, "weight_g"), "spawning_fraction": spawning_fractions(females, criterion)}
        if (line := Line.of(survey_females, "batch_fecundity")) and mature[_FREE].count():
            own["batch_fecundity"] = _by_haul(mature.with_columns(batch_fecundity=line.predicted), "batch_fecundity")
            line_cv = line.cv_at(float(mature[_FREE].drop_nulls().to_numpy().mean()))
        parts |= {name: part for name, part in own.items() if part[name].count()}
        joined = pl.concat(parts.values(), how="align")
        values = joined.select(list(PARAMETERS)).cast(pl.Float64).to_numpy()
        sizes = joined.select(f"{name}_size" for name in PARAMETERS).cast(pl.Float64).to_numpy()
        return cls(np.nan_to_num(values), np.nan_to_num(sizes) * np.isfinite(values), line_cv)

    @property
    def hauls(self) -> Array:
        return np.asarray((self.sizes > 0).sum(axis=0))

    @property
    def lacking(self) -> list[str]:
        """A variance needs two hauls, and the biomass needs every mean above zero."""
        is_usable = (self.hauls >= 2) & ((self.values * self.sizes).sum(axis=0) > 0)
        return [name for name, usable in zip(PARAMETERS, is_usable, strict=True) if not usable]

    def means(self, times: Array | None = None) -> Array:
        """`times` is how often each haul is drawn."""
        sizes = self.sizes if times is None else self.sizes * times[:, None]
        with np.errstate(invalid="ignore"):
            return np.asarray((self.values * sizes).sum(axis=0) / sizes.sum(axis=0))

    @property
    def relative_covariance(self) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            scale = np.sqrt(self.hauls / (self.hauls - 1)) / self.sizes.sum(axis=0)
            influence = scale * self.sizes * (self.values / self.means() - 1)
        is_fecundity = np.array(list(PARAMETERS)) == "batch_fecundity"
        return np.asarray(influence.T @ influence + np.diag(is_fecundity * self.fecundity_line_cv**2))


def _size(hauls: pl.DataFrame, column: str) -> pl.Expr:
    """Hauls that do not say weigh as the usual one."""
    return pl.col(column).cast(pl.Float64).fill_null(hauls[column].median() or 1.0)


def _by_haul(females: pl.DataFrame, name: str) -> pl.DataFrame:
    return females.group_by("haul").agg(pl.mean(name).round(9), pl.count(name).alias(f"{name}_size"))


def biomass(p0: Array | float, area_km2: Array | float, means: Array) -> Array:
    """Tonnes: the millions of square metres and of grams cancel."""
    return np.asarray(p0 * area_km2 * np.prod(means**POWERS, axis=-1))
