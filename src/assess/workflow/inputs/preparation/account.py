"""What was loaded for a stock, and whether it was fitted."""

from dataclasses import dataclass, field

import polars as pl

from assess.assessment.cautions.caution import Caution

FITTED = "fitted"
# Why a datum is left out. reporting/language/words.py has the Spanish of each.
REASONS = {
    "before_first_year": "They are before data.first_year.",
    "after_last_year": "They are after this edition's last year of data, and enter the next one.",
    "pinned": "The edition is pinned, and takes only what was loaded for it with --year.",
    "part_of_total": "They are only a part of a total that the edition already has. Load the whole year to replace it.",
    "omitted": "The settings omit them.",
    "other_model": "This kind of model does not use them.",
    "in_tonnes": "They are biomass at length, and the model fits numbers. Load them as numbers.",
    "beside_counts": "They are proportions, and that year has counts, which are fitted. To fit the proportions "
    "instead, ingest them with --set unit=number.",
    "closed_year": "Nothing was landed in that year.",
    "empty": "They have no value.",
}
_SERIES = {
    "landings": pl.lit("landings"),
    "abundance_indices": pl.col("series"),
    "length_compositions": pl.col("source"),
    "sex_ratios": pl.lit("female_share"),
    "biology": pl.lit("biology"),
}
Entry = tuple[str, str, str, int | None]  # dataset, series, outcome and year


@dataclass
class Account:
    entries: set[Entry] = field(default_factory=set)
    doubts: list[Caution] = field(default_factory=list)

    def enter(self, dataset: str, rows: pl.DataFrame, outcome: str) -> None:
        if dataset in _SERIES and rows.height:
            year = pl.col("year") if "year" in rows.columns else pl.lit(None)
            found = rows.select(_SERIES[dataset].alias("series"), year.alias("year")).unique().rows()
            self.entries |= {(dataset, series, outcome, when) for series, when in found}

    def without(self, dataset: str, rows: pl.DataFrame, is_left_out: pl.Expr, reason: str) -> pl.DataFrame:
        self.enter(dataset, rows.filter(is_left_out), reason)
        return rows.remove(is_left_out)

    def table(self) -> pl.DataFrame:
        """A row for each series and outcome."""
        years: dict[tuple[str, ...], list[int]] = {}
        for *key, year in self.entries:
            years.setdefault(tuple(map(str, key)), []).extend([year] if isinstance(year, int) else [])
        order = sorted(years, key=lambda key: (key[2] != FITTED, list(_SERIES).index(key[0]), key))
        rows = [(*key, " ".join(map(str, sorted(years[key]))) or None) for key in order]
        return pl.DataFrame(rows, dict.fromkeys(("dataset", "series", "outcome", "years"), pl.String), orient="row")
