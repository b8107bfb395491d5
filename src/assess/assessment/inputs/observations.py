"""The data that a model is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assess.assessment.arrays import Array
from assess.assessment.inputs.length_bins import extended_biology


@dataclass(frozen=True)
class Composition:
    """One source's length proportions for one sex, in the years that have them."""

    source: str
    sex: str
    years: list[int]
    sample_sizes: Array
    proportions: Array  # length by year; each year sums to 1
    totals: Array  # of each year's frequencies, as given
    labels: NDArray[np.intp]  # length by year: the bin that each one's animals are counted in
    counts: Array  # the animals measured each year; infinite where the frequencies are not counts

    @property
    def is_regrouped(self) -> bool:
        return bool((self.labels != np.arange(len(self.labels))[:, None]).any())


@dataclass(frozen=True)
class Observations:
    """Tidy frames. A missing observation has no row. The columns after a semicolon may be absent."""

    landings: pl.DataFrame  # year, tonnes, cv; and the discard_rate that the tonnes include
    indices: pl.DataFrame  # series, year, value, cv; and what it measures: "tonnes", "numbers", or null
    sex_ratios: pl.DataFrame  # year, female_share, cv
    # source, sex, year, length_mm, frequency, sample_size; the last bin that a row covers, `through_mm`; and `animals`
    lengths: pl.DataFrame
    biology: pl.DataFrame  # sex, length_mm, weight_g, maturity
    timings: Mapping[tuple[str, int], float] = field(default_factory=dict)  # by series and year, where they vary

    @property
    def years(self) -> list[int]:
        return self.landings["year"].sort().to_list()

    @property
    def bins(self) -> Array:
        return self.biology["length_mm"].unique().sort().to_numpy()

    @property
    def biomass_indices(self) -> set[str]:
        return self._measuring("tonnes")

    @property
    def counted_indices(self) -> set[str]:
        return self._measuring("numbers")

    def _measuring(self, measure: str) -> set[str]:
        return set(self.indices.filter(measures=measure)["series"]) if "measures" in self.indices.columns else set()

    @property
    def accumulates(self) -> bool:
        """Whether any sample ends in a plus group."""
        return "through_mm" in self.lengths.columns and bool(self.lengths["through_mm"].is_infinite().any())

    def accumulated_from(self, length_mm: float, asymptotic_length_mm: float) -> "Observations":
        """With that bin as every sample's plus group."""
        through = pl.when(length_mm=length_mm).then(np.inf).otherwise(_optional(self.lengths, "through_mm"))
        biology = extended_biology(self.biology, asymptotic_length_mm)
        return replace(self, lengths=self.lengths.with_columns(through_mm=through), biology=biology)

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
            sizes = (
                rows.group_by("year")
                .agg(pl.first("sample_size"), animals=_optional(rows, "animals").first())
                .sort("year")
            )
            years = sizes["year"].to_list()
            counts = np.zeros((len(bins), len(years)))
            cells = np.searchsorted(bins, rows["length_mm"]), np.searchsorted(years, rows["year"])
            np.add.at(counts, cells, rows["frequency"].to_numpy())
            totals = counts.sum(axis=0)
            labels = np.repeat(np.arange(len(bins))[:, None], len(years), axis=1)
            wide = rows.select("year", "length_mm", through=_optional(rows, "through_mm")).drop_nulls()
            for year, length, through in wide.rows():
                labels[(bins >= length) & (bins <= through), years.index(year)] = np.searchsorted(bins, length)
            weights, animals = sizes["sample_size"].to_numpy(), sizes["animals"].fill_null(np.inf).to_numpy()
            found.append(Composition(source, sex, years, weights, counts / totals, totals, labels, animals))
        return found


def _optional(rows: pl.DataFrame, column: str) -> pl.Expr:
    return pl.col(column) if column in rows.columns else pl.lit(None, pl.Float64)
