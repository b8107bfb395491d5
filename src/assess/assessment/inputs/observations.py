"""The data that a model is fitted to, and the checks that they suit its settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from assess.assessment.arrays import Array
from assess.assessment.inputs.model_settings import FLEET, SharedSettings
from assess.errors import Refusal

_MOST_YEARS = 500
_MOST_BINS = 1000


@dataclass(frozen=True)
class Composition:
    """One source's length proportions for one sex, in the years that have them."""

    source: str
    sex: str
    years: list[int]
    sample_sizes: Array
    proportions: Array  # length by year; each year sums to 1
    totals: Array  # of each year's frequencies, as given


@dataclass(frozen=True)
class Observations:
    """Tidy frames. A missing observation has no row."""

    landings: pl.DataFrame  # year, tonnes, cv
    indices: pl.DataFrame  # series, year, value, cv
    sex_ratios: pl.DataFrame  # year, female_share, cv
    lengths: pl.DataFrame  # source, sex, year, length_mm, frequency, sample_size
    biology: pl.DataFrame  # sex, length_mm, weight_g, maturity
    timings: Mapping[tuple[str, int], float] = field(default_factory=dict)  # by series and year, where they vary

    @property
    def years(self) -> list[int]:
        return self.landings["year"].sort().to_list()

    @property
    def bins(self) -> Array:
        return self.biology["length_mm"].unique().sort().to_numpy()

    def at_length(self, column: str, sex: str) -> Array:
        return self.biology.filter(sex=sex).sort("length_mm")[column].to_numpy()

    def until(self, year: int, keep_landings: bool = False) -> "Observations":
        def cut(rows: pl.DataFrame) -> pl.DataFrame:
            return rows.filter(pl.col("year") <= year)

        return replace(
            self,
            landings=self.landings if keep_landings else cut(self.landings),
            indices=cut(self.indices),
            sex_ratios=cut(self.sex_ratios),
            lengths=cut(self.lengths),
        )

    def timing_by_year(self, series: str, usual: float) -> Array:
        return np.array([self.timings.get((series, year), usual) for year in self.years])

    def latest_timing(self, series: str, usual: float) -> float:
        return max(
            ((year, timing) for (name, year), timing in self.timings.items() if name == series), default=(0, usual)
        )[1]

    def compositions(self) -> list[Composition]:
        found = []
        bins = self.bins
        for (source, sex), rows in self.lengths.sort("source", "sex").group_by("source", "sex", maintain_order=True):
            sizes = rows.group_by("year").agg(pl.first("sample_size")).sort("year")
            years = sizes["year"].to_list()
            counts = np.zeros((len(bins), len(years)))
            cells = np.searchsorted(bins, rows["length_mm"]), np.searchsorted(years, rows["year"])
            np.add.at(counts, cells, rows["frequency"].to_numpy())
            totals = counts.sum(axis=0)
            found.append(Composition(source, sex, years, sizes["sample_size"].to_numpy(), counts / totals, totals))
        return found


def check_observations(data: Observations, model: SharedSettings) -> None:
    """Refuse data that the model would misread or silently ignore."""
    check_series(data, set(model.indices))
    years = data.years
    if data.landings.filter((pl.col("tonnes") > 0) & (pl.col("cv") > 0)).height < len(years):
        raise Refusal("The landings need tonnes and a CV above zero in every year.")
    _check_biology(data, model)
    _check_names("length source", set(data.lengths["source"]), {FLEET, *model.indices}, "model.indices")
    _check_names("sex", set(data.lengths["sex"]), set(model.sexes), "model.life_history")
    if data.sex_ratios.height and len(model.sexes) == 1:
        raise Refusal("The data have sex ratios, but model.life_history has one sex. Give it male and female.")
    if stray := sorted(set(data.lengths["length_mm"]) - set(data.bins)):
        raise Refusal(f"The lengths include {stray[0]:g} mm, which has no weight. Use the same bins in both.")
    for setting, changes in _block_changes(model).items():
        if outside := [year for year in changes if not years[0] < year <= years[-1]]:
            raise Refusal(
                f"{setting} begins a block in {outside[0]}, but the data run from {years[0]} to {years[-1]}. "
                "List only later years within the data: the first block needs no entry."
            )


def check_series(data: Observations, indices: set[str]) -> None:
    """What every model needs of its landings and indices."""
    years = data.years
    if len(years) > _MOST_YEARS:
        raise Refusal(f"The landings span {len(years):,} years, and the limit is {_MOST_YEARS}. Set data.first_year.")
    if len(years) < 2 or years != list(range(years[0], years[-1] + 1)):
        lacking = ", ".join(str(year) for year in range(years[0], years[-1]) if year not in years)
        remedy = f" Load those of {lacking}, or begin later with data.first_year." if lacking else ""
        raise Refusal(f"The landings need one row a year, without gaps, for at least two years.{remedy}")
    for series, year in (
        data.indices.filter(pl.struct("series", "year").is_duplicated()).select("series", "year").head(1).rows()
    ):
        raise Refusal(f"The index '{series}' has several values in {year}. Load one a year, for the whole stock.")
    for series, year in (
        data.indices.filter((pl.col("value") <= 0) | (pl.col("cv") <= 0)).select("series", "year").head(1).rows()
    ):
        raise Refusal(
            f"The index '{series}' needs a value and a CV above zero in {year}. If it is missing, leave it empty."
        )
    _check_names("index", set(data.indices["series"]), indices, "model.indices")
    for name, frame in (
        ("indices", data.indices),
        ("sex ratios", data.sex_ratios),
        ("lengths", data.lengths),
    ):
        if outside := sorted(set(frame["year"]) - set(years)):
            raise Refusal(f"The {name} include {outside[0]}, which has no landings. Add that year's landings.")


def _check_biology(data: Observations, model: SharedSettings) -> None:
    if len(data.bins) > _MOST_BINS:
        raise Refusal(f"The data have {len(data.bins):,} length bins, and the limit is {_MOST_BINS}. Use wider ones.")
    steps = np.diff(data.bins)
    if not len(steps) or not np.allclose(steps, steps[0]):
        raise Refusal("The weights at length need two or more evenly spaced length bins.")
    for column, sex in [*(("weight_g", sex) for sex in model.sexes), ("maturity", model.sexes[-1])]:
        if np.isfinite(data.at_length(column, sex)).sum() != len(data.bins):
            raise Refusal(f"The data lack {column} at some length for sex '{sex}' of model.life_history.")
    if not data.at_length("maturity", model.sexes[-1]).any():
        raise Refusal("Maturity is zero at every length, so there is no spawning biomass. Correct the data.")


def _check_names(what: str, found: set[str], defined: set[str], setting: str) -> None:
    if unknown := sorted(found - defined):
        raise Refusal(f"The data have the {what} '{unknown[0]}', which {setting} does not define. Add it there.")


def _block_changes(model: SharedSettings) -> dict[str, list[int]]:
    return {
        f"model.selectivity.{gear}.changes": getattr(selectivity, "changes", [])
        for gear, selectivity in model.selectivity.items()
    } | {
        f"model.indices.{name}.catchability_changes": index.catchability_changes
        for name, index in model.indices.items()
    }
