"""From the warehouse's rows to the records that are fitted: a rate, a level of each factor, and the filters."""

from collections.abc import Iterator

import polars as pl

from assess.assessment.cpue.settings import VESSEL, WITH_ZEROS, YEAR, Classes, CpueSettings
from assess.errors import Refusal
from assess.missing_codes import DEEPEST_FISHING_M, is_missing_code

RATE = "rate"
_MEASURED = ("depth_m", "duration_min", "catch_kg", "trip_catch_kg", "catch_rate", "hold_capacity_m3")
_CODED = "coded "  # begins the name of a column that marks where a measurement was emptied
_TRIP = ("vessel_code", "landed_at")
_REMOVED = {"filter": pl.String, "subject": pl.String, "limit": pl.String, "removed": pl.Int64, "remaining": pl.Int64}
Step = tuple[str, str | None, str | None, pl.Expr]  # the filter, its subject, its limit, and what it keeps


def with_rates(rows: pl.DataFrame, settings: CpueSettings) -> pl.DataFrame:
    rows = _without_codes(rows)
    if "catch_rate" in rows.columns:
        rate = pl.col("catch_rate")
    else:
        if settings.effort == "trip":
            rows = _trips(rows)
        rate = pl.col("catch_kg") / (1000 if settings.catch_unit == "t" else 1)
        if settings.effort == "hour":
            rate = pl.when(pl.col("duration_min") > 0).then(rate / (pl.col("duration_min") / 60))
    return rows.with_columns(rate.alias(RATE), quarter=(pl.col("month") + 2) // 3, vessel="vessel_code")


def _without_codes(rows: pl.DataFrame) -> pl.DataFrame:
    """Earlier releases stored codes such as 9999 as measurements, and a small file may not show them to be codes."""
    for name in (name for name in _MEASURED if name in rows.columns):
        is_code = is_missing_code(rows, name)
        if name == "depth_m":
            is_code |= (rows[name] > DEEPEST_FISHING_M).fill_null(False)
        if is_code.any():
            rows = rows.with_columns(pl.when(~is_code).then(pl.col(name)).alias(name), is_code.alias(_CODED + name))
    return rows


def _trips(hauls: pl.DataFrame) -> pl.DataFrame:
    """Each adds up its hauls, and takes the place of the largest.

    Some logbooks repeat the trip's catch on every haul, which shows in a sum above the trip's stated total.
    """
    catch, total = pl.col("catch_kg"), pl.col("trip_catch_kg")
    is_repeated = ((pl.len() > 1) & (total.n_unique() == 1) & (catch.sum() > 1.001 * total.first())).fill_null(False)
    once = pl.when(catch.n_unique() == 1).then(catch.first()).otherwise(total.first())
    whole = pl.when(catch.is_not_null().all()).then(pl.when(is_repeated).then(once).otherwise(catch.sum().round(6)))
    largest_first = hauls.sort("catch_kg", descending=True, nulls_last=True, maintain_order=True)
    coded = [name for name in hauls.columns if name.startswith(_CODED)]
    trips = largest_first.group_by(_TRIP).agg(
        pl.exclude("catch_kg", *coded).first(), pl.col(coded).any(), catch_kg=whole, is_repeated=is_repeated
    )
    return trips.sort(_TRIP)


def lacking_columns(records: pl.DataFrame, settings: CpueSettings) -> list[str]:
    """Those that the settings use, and that no record has."""
    filters = settings.filters
    wanted = [_column_of(name, records, settings) for name in settings.factors]
    wanted += [*(name for name, limits in filters.ranges.items() if limits), *filters.exclude]
    wanted += [VESSEL] * settings.uses_vessels
    wanted += ["duration_min"] * (settings.effort == "hour" and "catch_rate" not in records.columns)
    return [name for name in dict.fromkeys(wanted) if not _has(records, name)]


def remarks(records: pl.DataFrame, settings: CpueSettings) -> list[str]:
    """Settings that these records leave without effect, and measurements that were not believed."""
    found = [
        f"The factor {name} is the recorded {column}, so its own classes are not used."
        for name in settings.factors
        if name in settings.classes and (column := _column_of(name, records, settings)) != settings.classes[name].column
    ]
    listed = {str(code).lower() for code in settings.filters.exclude.get("vessel", [])}
    if unknown := len(listed - set(records.select(_folded(pl.col(VESSEL)).unique())[VESSEL])):
        found.append(f"{unknown} of cpue.filters.exclude.vessel match no record. They must be codes, not names.")
    for name in (name for name in _MEASURED if _CODED + name in records.columns):
        years = records.filter(_CODED + name)[YEAR].to_list()
        found.append(
            f"In {len(years):,} records, from {min(years)}, {name} is impossible or a code such as 9999. "
            "It was taken as missing."
        )
    return found


def _has(records: pl.DataFrame, column: str | None) -> bool:
    return column is not None and column in records.columns and records[column].count() > 0


def _column_of(factor: str, records: pl.DataFrame, settings: CpueSettings) -> str:
    if not (classes := settings.classes.get(factor)):
        return factor
    return classes.recorded if classes.recorded and _has(records, classes.recorded) else classes.column


def _levels(factor: str, records: pl.DataFrame, settings: CpueSettings) -> pl.Expr:
    """It sorts in the levels' natural order."""
    column, classes = _column_of(factor, records, settings), settings.classes.get(factor)
    if classes and column == classes.column:
        return _classed(pl.col(column), classes)
    numbers = records[column].cast(pl.Int64, strict=False)
    is_numbered = numbers.count() == records[column].count() and numbers.n_unique() == records[column].n_unique()
    return pl.col(column).cast(pl.Int64) if is_numbered else pl.col(column)


def _classed(values: pl.Expr, classes: Classes) -> pl.Expr:
    if breaks := classes.breaks:
        names = [*(f"≤ {top:g}" for top in breaks), f"> {breaks[-1]:g}"]
        place = pl.sum_horizontal((values > top for top in breaks), ignore_nulls=False)
        return place.replace_strict(dict(enumerate(names)), default=None, return_dtype=pl.Enum(names))
    groups = classes.groups or {}
    group_of = {str(member).lower(): name for name, members in groups.items() for member in members}
    return _folded(values).replace_strict(group_of, default=None, return_dtype=pl.Enum(list(groups)))


def _folded(values: pl.Expr) -> pl.Expr:
    return values.cast(pl.String).str.to_lowercase()


def select_records(records: pl.DataFrame, settings: CpueSettings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records kept, with only their rate and factors, and how many each filter removed."""
    factors = list(dict.fromkeys([YEAR, *settings.factors, *[VESSEL] * settings.uses_vessels]))
    # Filters read the columns as loaded, which a factor of the same name must not replace.
    records = records.with_columns(_levels(name, records, settings).alias(f"level {name}") for name in factors)
    log: list[tuple[object, ...]] = [("loaded", None, None, 0, records.height)]
    for name, subject, limit, keeps in _steps(settings, factors):
        if name == "zero_catch" or (name, subject) == ("only_zeros", YEAR):
            _check_positive_years(records)
        kept = records.filter(keeps)
        if kept.is_empty():
            described = " ".join(filter(None, (name.replace("_", " "), subject, limit)))
            raise Refusal(f"No record passes the filter '{described}'. Check the settings under cpue.")
        if limit or kept.height < records.height:
            log.append((name, subject, limit, records.height - kept.height, kept.height))
        records = kept
    chosen = records.select(RATE, **{name: f"level {name}" for name in factors})
    return chosen, pl.DataFrame(log, _REMOVED, orient="row")


def _steps(settings: CpueSettings, factors: list[str]) -> Iterator[Step]:
    filters, is_positive = settings.filters, pl.col(RATE) > 0
    yield "no_rate", None, None, pl.col(RATE).is_not_null()
    for column, limits in filters.ranges.items():
        if limits and limits.above is not None:
            yield "above", column, f"{limits.above:g}", pl.col(column) > limits.above
        if limits and limits.below is not None:
            yield "below", column, f"{limits.below:g}", pl.col(column) < limits.below
    for label, values in filters.exclude.items():
        is_listed = _folded(pl.col(label)).is_in([str(value).lower() for value in values]).fill_null(False)
        if values:
            yield "excluded", label, str(len(values)) if label == VESSEL else ", ".join(map(str, values)), ~is_listed
    for name in factors:
        yield "no_level", name, None, pl.col(f"level {name}").is_not_null()
    counts = {VESSEL: filters.least_per_vessel, YEAR: filters.least_per_year}
    for name, least in counts.items():
        if least > 1:
            yield "too_few", name, str(least), pl.len().over(name) >= least
    if settings.family not in WITH_ZEROS:
        yield "zero_catch", None, None, is_positive
        return
    # The effect of a level that never catches anything is minus infinity.
    for name in factors:
        yield "only_zeros", name, None, is_positive.any().over(f"level {name}")


def _check_positive_years(records: pl.DataFrame) -> None:
    empty = records.group_by(YEAR).agg(pl.max(RATE)).filter(pl.col(RATE) == 0).sort(YEAR)[YEAR].to_list()
    if empty:
        raise Refusal(
            f"No record of {', '.join(map(str, empty))} has a positive catch, so no index can be estimated for it. "
            "Check those records, or leave the year out with cpue.filters.exclude.year."
        )
