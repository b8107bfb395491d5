"""Each index in one unit and one scale, at its time of the year."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from functools import partial

import polars as pl

from assess.assessment.cautions.caution import Caution, Severity
from assess.assessment.cautions.series import index_times
from assess.assessment.inputs.weights import multiplied, overridden
from assess.errors import Refusal
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.inputs.preparation.account import Account
from assess.workflow.inputs.preparation.defaults import breaks, with_default
from assess.years import spans

_TO_MILLIONS = {"number": 1e-6, "thousands": 1e-3, "millions": 1.0}
_OPTIONAL = {"unit": pl.String, "timing": pl.Float64, "month": pl.Int32, "rescaled_by": pl.Float64}
_FAR_MONTHS = 2
Timings = dict[tuple[str, int], float]


def weighed_in_tonnes(edition: AnyEdition) -> list[str]:
    """The indices that the report calls a biomass, whatever their rows say."""
    return sorted(name for name, words in edition.report.series.items() if words.unit == "t")


def fitted_indices(edition: AnyEdition, rows: pl.DataFrame, account: Account) -> tuple[pl.DataFrame, Timings]:
    rows = rows.with_columns(
        pl.lit(None, kind).alias(name) for name, kind in _OPTIONAL.items() if name not in rows.columns
    )
    indices, unit = edition.model.indices, pl.col("unit")
    rows = account.without("abundance_indices", rows, pl.col("value").is_null(), "empty")
    rows = (
        with_default(overridden(rows, "indices", edition.data), "cv", "index_cv", edition.data.index_cv, "series")
        if set(rows["series"]) <= set(indices)
        else rows.with_columns(is_default=False)
    )
    rows = multiplied(rows, "indices", edition.data)
    is_counted = unit.is_in(list(_TO_MILLIONS)).fill_null(False)
    rows = rows.with_columns(
        value=pl.col("value") * unit.replace_strict(_TO_MILLIONS, default=1.0, return_dtype=pl.Float64),
        unit=pl.when(is_counted).then(pl.lit("millions")).otherwise(unit),
        measures=pl.when(is_counted)
        .then(pl.lit("numbers"))
        .when((unit == "t") | (unit.is_null() & pl.col("series").is_in(weighed_in_tonnes(edition))))
        .then(pl.lit("tonnes")),
    )
    timings: Timings = {}
    for name, settings in indices.items():
        if (own := rows.filter(series=name).sort("year")).is_empty():
            continue
        changes = sorted(getattr(settings, "catchability_changes", []))
        blocks = own.with_columns(block=pl.Series([bisect_right(changes, year) for year in own["year"]]))
        _check_units(name, blocks)
        account.doubts += [*_splices(name, blocks), *breaks(own, "cv", "series")]
        timings |= _timings(name, own, getattr(settings, "timing", None), account)
    return rows.select("series", "year", "value", "cv", "measures"), timings


def _check_units(name: str, rows: pl.DataFrame) -> None:
    is_partly_counted = (rows["measures"] == "numbers").fill_null(False).n_unique() > 1
    for block in [rows] if is_partly_counted else rows.drop_nulls("unit").partition_by("block"):
        by_unit = block.group_by(pl.col("unit").fill_null("no unit"), maintain_order=True).agg("year").rows()
        if len(by_unit) > 1:
            found = "; ".join(f"{unit} in {spans(years)}" for unit, years in by_unit)
            other = "as two series" if is_partly_counted else f"with model.indices.{name}.catchability_changes"
            raise Refusal(
                f"The index '{name}' has several units: {found}. One catchability cannot join them. Load it in one "
                f"unit, or tell them apart {other}."
            )


def _splices(name: str, rows: pl.DataFrame) -> Iterator[Caution]:
    stale = rows.filter(pl.col("rescaled_by").is_not_null(), pl.col("rescaled_by").is_null().any().over("block"))
    for (factor,), old in stale.group_by("rescaled_by", maintain_order=True):
        years = old["year"].to_list()
        remedy = partial(index_times, name, factor, years)
        yield Caution("spliced_index", "serious", name, factor, years=years, remedy=remedy)


def _timings(name: str, rows: pl.DataFrame, usual: float | None, account: Account) -> Mapping[tuple[str, int], float]:
    """A row's own, or else the middle of its month, unless the setting falls in that month."""
    timing, month = pl.col("timing"), pl.col("month")
    if usual is not None:
        months_off = (month - 0.5 - 12 * usual).abs()
        if (dated := rows.filter(timing.is_null(), months_off > 0.5 + 1e-9)).height:
            severity: Severity = "warning" if dated.select(months_off.max()).item() > _FAR_MONTHS else "note"
            used = (dated["month"][-1] - 0.5) / 12
            account.doubts.append(Caution("timing_from_month", severity, name, used, usual, dated["year"].to_list()))
        filled = rows.with_columns(timing.fill_null(usual), is_default=timing.is_null() & month.is_null())
        account.doubts += breaks(filled.filter(rows["timing"].is_not_null() | filled["is_default"]), "timing", "series")
        rows = rows.with_columns(pl.coalesce(timing, pl.when(months_off > 0.5 + 1e-9).then((month - 0.5) / 12)))
    return {(name, year): value for year, value in rows.select("year", "timing").drop_nulls().rows()}
