"""The timing, CV and sample size that a row takes when it brings none, beside those that its series last had."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import polars as pl

from assess.assessment.inputs.model_settings import FLEET
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.toml_layers import Table


@dataclass(frozen=True)
class RowDefault:
    path: tuple[str, ...]  # of the setting
    column: str  # in which a row brings its own
    value: float | None
    last_year: int | None
    last_values: list[float]  # that the rows of that year brought; several if its sexes or months differ
    is_in_use: bool  # by some row, which would change with it

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def breaks(self) -> bool:
        """Whether a new row would differ from the year before."""
        return self.last_values not in ([], [self.value])

    @property
    def can_follow(self) -> bool:
        return self.breaks and len(self.last_values) == 1 and not self.is_in_use

    def as_last(self) -> Table:
        """The setting, with the last year's value."""
        *tables, name = self.path
        innermost: Table = {name: self.last_values[0]}
        return reduce(lambda inner, table: {table: inner}, reversed(tables), innermost)


def row_defaults(edition: AnyEdition, datasets: Mapping[str, pl.DataFrame]) -> list[RowDefault]:
    """Of each series that is fitted and has either a setting or rows."""
    return [one for one in _all(edition, datasets) if one.value is not None or one.last_year]


def _all(edition: AnyEdition, datasets: Mapping[str, pl.DataFrame]) -> Iterator[RowDefault]:
    settings, fitted = edition.data, edition.kind.fitted_datasets
    lengths = datasets["length_compositions"].filter(pl.col("frequency") > 0, pl.col("unit") != "t")
    lengths = lengths if "length_compositions" in fitted else lengths.clear()
    if not edition.kind.has_exact_catches:
        yearly = datasets["landings"].drop_nulls("tonnes").group_by("year").agg(pl.max("cv"))
        yield _default(("data", "landings_cv"), settings.landings_cv, yearly, "cv")
    for name, index in edition.model.indices.items():
        rows = datasets["abundance_indices"].filter(series=name)
        yield _default(("data", "index_cv", name), settings.index_cv.get(name), rows.drop_nulls("value"), "cv")
        # A survey's lengths are predicted at its timing too, even in a year without its index.
        years = pl.concat([rows.drop_nulls("value")["year"], lengths.filter(source=name)["year"]]).unique()
        timed = years.to_frame().join(rows.select("year", "timing").drop_nulls(), on="year", how="left")
        yield _default(("model", "indices", name, "timing"), index.timing, timed, "timing")
    if "length_compositions" in fitted:
        for name in (FLEET, *edition.model.indices):
            rows = lengths.filter(source=name)
            yield _default(("data", "sample_size", name), settings.sample_size.get(name), rows, "sample_size")
    if "sex_ratios" in fitted:
        ratios = datasets["sex_ratios"].drop_nulls("female_share")
        yield _default(("data", "female_share_cv"), settings.female_share_cv, ratios, "cv")


def _default(path: tuple[str, ...], value: float | None, rows: pl.DataFrame, column: str) -> RowDefault:
    # A size of zero leaves its year out of the fit, which is no rule for the next.
    counted = rows if column == "timing" else rows.filter(pl.col(column).ne_missing(0))
    last = counted.filter(pl.col("year") == pl.max("year"))
    last_values = last[column].drop_nulls().unique().sort().to_list()
    return RowDefault(path, column, value, max(last["year"], default=None), last_values, rows[column].has_nulls())
