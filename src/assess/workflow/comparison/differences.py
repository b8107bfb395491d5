"""What differs between two runs' data, and between their settings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from assess.warehouse.datasets import DATASETS
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.preparation.landings import as_landings

Datasets = Mapping[str, pl.DataFrame]
Values = dict[int | None, list[tuple[Any, ...]]]  # rows by year, each led by its measure
# The column that splits a dataset into series.
SERIES_COLUMNS = {"abundance_indices": "series", "length_compositions": "source"}
# What its measure is summed within, and what else counts as a change.
_COMPARED = {
    "landings": ((), ("cv",)),
    "abundance_indices": ((), ("cv", "timing")),
    "length_compositions": (("sex", "unit", "length_mm"), ("sample_size",)),
    "sex_ratios": ((), ("cv",)),
    "biology": (("sex", "length_mm"), ("maturity",)),
    "quotas": ((), ()),
    "carry_overs": ((), ()),
    "discards": ((), ()),
}
# They describe other refits, or where the data came from, and move none of a run's own results.
BESIDE_THE_RUN = ("scenarios.", "diagnostics.", "data.carried_from.")
_SINGLE_SERIES = {"sex_ratios": "female_share"}


@dataclass(frozen=True)
class SeriesChange:
    dataset: str
    series: str
    old: Values
    new: Values

    @property
    def years(self) -> list[int | None]:
        """Biology has the one year None."""
        return sorted((year for year in self.old | self.new if self.old.get(year) != self.new.get(year)), key=str)

    @property
    def years_by_kind(self) -> dict[str, list[int | None]]:
        years = self.years
        return {
            "revised": [year for year in years if year in self.old and year in self.new],
            "removed": [year for year in years if year not in self.new],
            "added": [year for year in years if year not in self.old],
        }

    @property
    def has_one_value_a_year(self) -> bool:
        return not _COMPARED[self.dataset][0]


def comparable_data(subject: EditionInputs) -> Datasets:
    datasets = subject.data.datasets
    return datasets | {"landings": as_landings(subject.edition.data, datasets["landings"])}


def data_changes(old: Datasets, new: Datasets) -> list[SeriesChange]:
    changes = []
    for dataset in _COMPARED:
        before, after = _series(dataset, old[dataset]), _series(dataset, new[dataset])
        changes += [
            SeriesChange(dataset, name, before.get(name, {}), after.get(name, {})) for name in sorted(before | after)
        ]
    return [change for change in changes if change.years]


def _series(dataset: str, rows: pl.DataFrame) -> dict[str, Values]:
    (within, others), measure = _COMPARED[dataset], DATASETS[dataset].measure
    name = (
        pl.col(SERIES_COLUMNS[dataset]) if dataset in SERIES_COLUMNS else pl.lit(_SINGLE_SERIES.get(dataset, dataset))
    )
    year = pl.col("year") if DATASETS[dataset].has_years else pl.lit(None, pl.Int64)
    totals = (
        rows.drop_nulls(measure)
        .with_columns(name=name, year=year)
        .group_by("name", "year", *within)
        .agg(pl.sum(measure), *(pl.max(other) for other in others))
        .sort("name", "year", *within)
    )
    found: dict[str, Values] = {}
    for series, when, *values in totals.select("name", "year", measure, *others, *within).rows():
        # A sum's last digits depend on the order of its rows.
        rounded = tuple(float(f"{value:.11g}") if isinstance(value, float) else value for value in values)
        found.setdefault(series, {}).setdefault(when, []).append(rounded)
    return found


def setting_changes(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    """Each path with its two values; None is unset. A table that changes its form or its kind changes whole."""
    if (
        isinstance(old, dict)
        and isinstance(new, dict)
        and all(old.get(key) == new.get(key) for key in ("form", "kind"))
    ):
        for key in old | new:
            yield from setting_changes(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield path, old, new


def deciding_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """The dotted keys that differ, and can move a run's results."""
    keys = (".".join(path) for path, _, _ in setting_changes(old, new))
    return [key for key in keys if not f"{key}.".startswith((*BESIDE_THE_RUN, "accepted_cautions."))]
