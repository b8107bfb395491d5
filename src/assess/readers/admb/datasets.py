"""The warehouse's datasets, from the blocks that a layout has read."""

from typing import Any

import numpy as np
import polars as pl

from assess.readers.admb.blocks import Reading, Values
from assess.readers.admb.meanings import INDICES, SEXES, Meaning
from assess.readers.admb.stream import Array

MM_PER_UNIT = {"mm": 1, "cm": 10}
_ONE_SEX = "combined"
_YEAR: dict[str, Any] = {"year": pl.Int32}
_NUMBER, _TEXT = pl.Float64, pl.String
_INDICES = _YEAR | {"value": _NUMBER, "cv": _NUMBER, "series": _TEXT, "kind": _TEXT, "unit": _TEXT}
_SHARES = _YEAR | {"female_share": _NUMBER, "cv": _NUMBER}
_LENGTHS = (
    _YEAR
    | dict.fromkeys(("length_mm", "frequency", "sample_size"), _NUMBER)
    | dict.fromkeys(("source", "sex", "unit"), _TEXT)
)
_BIOLOGY: dict[str, Any] = {"sex": _TEXT, "length_mm": _NUMBER, "weight_g": _NUMBER, "maturity": _NUMBER}


def datasets_of(reading: Reading) -> dict[str, pl.DataFrame]:
    """Adds what is left out to the reading's notes."""
    landings = _landings(reading)
    lengths = _stacked([_lengths(reading, one) for one in reading.of("lengths")], _LENGTHS)
    indices = [_index(reading, one, lengths) for one in reading.of(*INDICES)]
    shares = [_observed(reading, one).rename({"value": "female_share"}) for one in reading.of("female_share")]
    for one in reading.of("age_composition"):
        _by_year_and_class(reading, one)
        reading.notes.append(f"Checked but not stored, as no model here fits ages: {one.meaning}.")
    return {
        "landings": landings,
        "abundance_indices": _stacked(indices, _INDICES),
        "sex_ratios": _stacked(shares, _SHARES),
        "length_compositions": lengths,
        "biology": _biology(reading),
    }


def _stacked(frames: list[pl.DataFrame], schema: dict[str, Any]) -> pl.DataFrame:
    return pl.concat([pl.DataFrame(schema=schema), *frames], how="diagonal")


def _years(reading: Reading, one: Values) -> list[int]:
    if one.years is not None:
        return one.years
    if reading.layout.years:
        return reading.span(reading.layout.years, one.stream, one.block.title)
    if listed := reading.values.get(Meaning("year")):
        return [int(year) for year in listed.numbers.flat]
    raise one.mismatch(f"{one.meaning} has no years: the layout needs a 'year', or years = [FIRST, LAST]")


def _by_year(reading: Reading, one: Values, like: Values | None = None) -> dict[int, float]:
    """A CV or a sample size without years of its own may have those of what it is `like`."""
    numbers = one.numbers.ravel().tolist()
    if like and one.years is None and len(numbers) in (1, len(theirs := _years(reading, like))):
        return dict(zip(theirs, np.broadcast_to(numbers, len(theirs)).tolist(), strict=True))
    years = _years(reading, one)
    if len(numbers) != len(years):
        raise one.mismatch(f"{one.meaning} has {len(numbers)} numbers for {len(years)} years")
    return dict(zip(years, numbers, strict=True))


def _beside(reading: Reading, one: Values, quantity: str, years: list[int], name: str | None = None) -> pl.Series:
    """A series' CV, timing or sample size in those years."""
    meanings = (Meaning(quantity, name or one.meaning.series, sex) for sex in (one.meaning.sex, None))
    found = next((reading.values[meaning] for meaning in meanings if meaning in reading.values), None)
    known = _by_year(reading, found, one) if found else {}
    return pl.Series(quantity, [known.get(year) for year in years], _NUMBER).fill_nan(None)


def _observed(
    reading: Reading, one: Values, name: str | None = None, values: dict[int, float] | None = None
) -> pl.DataFrame:
    """In these files a zero means missing, except in the `values` given."""
    every = _by_year(reading, one)
    kept = {year: value for year, value in every.items() if value > 0} if values is None else values
    rows = pl.DataFrame({"year": list(kept), "value": list(kept.values())}, _YEAR | {"value": _NUMBER})
    rows = rows.with_columns(_beside(reading, one, "cv", list(kept), name))
    for year in rows.filter(pl.col("value") > 0, cv=0)["year"][:1]:
        series = (name or one.meaning.series).replace("_", " ")
        raise one.mismatch(f"the {series} of {year} needs a CV above zero", list(every).index(year))
    return rows


def _landings(reading: Reading) -> pl.DataFrame:
    fleets = reading.of("landings")
    each = [_by_year(reading, one) for one in fleets]
    known = [{year: value for year, value in one.items() if not np.isnan(value)} for one in each]
    years = sorted({year for one in known for year in one})
    if not years:
        raise fleets[0].mismatch("there are no landings")
    if lacking := sorted(set(range(years[0], max(year for one in each for year in one) + 1)) - set(years)):
        raise fleets[0].mismatch(f"the landings of {lacking[0]} are missing, and every year needs them")
    if len(fleets) > 1:
        names = ", ".join(one.meaning.series for one in fleets)
        reading.notes.append(f"The landings of {names} are added up, as the model has one fleet.")
    totals = {year: sum(one.get(year, 0.0) for one in known) for year in years}
    longest = max(fleets, key=lambda one: one.numbers.size)
    if absent := sorted(set(years) - set(_years(reading, longest))):
        raise longest.mismatch(f"no fleet's landings span all the years: these lack {absent[0]}")
    return _observed(reading, longest, "landings", totals).rename({"value": "tonnes"})


def _index(reading: Reading, one: Values, lengths: pl.DataFrame) -> pl.DataFrame:
    name, kind = one.meaning.series, one.meaning.quantity
    rows = _observed(reading, one).with_columns(unit=pl.lit("t" if kind == "survey" else None, _TEXT))
    if Meaning("timing", name) in reading.values:
        # A survey that brought only lengths still has its timing.
        sampled = lengths.filter(source=name).select("year").unique(maintain_order=True)
        rows = rows.join(sampled, on="year", how="full", coalesce=True, maintain_order="left_right")
        rows = rows.with_columns(_beside(reading, one, "timing", rows["year"].to_list()))
    return rows.with_columns(series=pl.lit(name), kind=pl.lit(kind))


def _bins(reading: Reading) -> Array:
    scale = MM_PER_UNIT[reading.layout.length_unit or "mm"]
    return np.round(scale * reading.values[Meaning("length_bins")].numbers.ravel(), 6)


def _class_count(reading: Reading, one: Values) -> int:
    return reading.values[Meaning(str(one.meaning.kind.classes))].numbers.size


def _by_year_and_class(reading: Reading, one: Values) -> tuple[list[int], Array]:
    years, count = _years(reading, one), _class_count(reading, one)
    if one.numbers.shape != (len(years), count):
        rows, columns = one.numbers.shape
        raise one.mismatch(f"it is {rows} by {columns}, for {len(years)} years and {count} classes")
    table = np.nan_to_num(one.numbers)
    for row in np.flatnonzero(np.isnan(one.numbers).any(axis=1) & table.any(axis=1))[:1]:
        if 0 not in (one.block.missing or reading.layout.missing):
            raise one.mismatch(f"only some classes of {years[row]} are missing", row * count)
    return years, table


def _lengths(reading: Reading, one: Values) -> pl.DataFrame:
    (years, table), bins = _by_year_and_class(reading, one), _bins(reading)
    is_sampled = table.sum(axis=1) > 0
    repeated = np.repeat(np.array(years, dtype=np.int32)[is_sampled], len(bins))
    return pl.DataFrame(
        {
            "year": repeated,
            "length_mm": np.tile(bins, int(is_sampled.sum())),
            "frequency": table[is_sampled].ravel(),
            "sample_size": _beside(reading, one, "sample_size", repeated.tolist()),
        }
    ).with_columns(source=pl.lit(one.meaning.series), sex=pl.lit(one.meaning.sex or _ONE_SEX), unit=pl.lit("number"))


def _at_length(reading: Reading, one: Values) -> list[float]:
    count, table = _class_count(reading, one), one.numbers
    if table.size == count:
        return list(table.ravel())
    if table.shape[1] != count or not table.size:
        raise one.mismatch(f"{one.meaning} has {table.size} numbers for {count} length bins")
    if (differs := (table != table[0]).any(axis=1)).any():
        if not one.block.take:
            raise one.mismatch(
                f"{one.meaning} changes between rows, and the model has one for all years",
                int(differs.argmax()) * count,
            ).with_remedy('Add take = "last" or take = "mean" to that block.')
        reading.notes.append(f"The {one.meaning} changes by year, and the {one.block.take} is taken.")
        return list(table.mean(axis=0) if one.block.take == "mean" else table[-1])
    return list(table[0])


def sexes_of(reading: Reading) -> tuple[str, ...]:
    is_sexed = any(meaning.sex or meaning.quantity == "female_share" for meaning in reading.values)
    return SEXES if is_sexed else (_ONE_SEX,)


def _biology(reading: Reading) -> pl.DataFrame:
    """A weight without a sex is both sexes', and a maturity without one is the females'."""
    given = {
        (one.meaning.quantity, one.meaning.sex): _at_length(reading, one) for one in reading.of("weight", "maturity")
    }
    if not given:
        return _stacked([], _BIOLOGY)
    bins = _bins(reading)
    frames = []
    for sex in sexes_of(reading):
        weight = given.get(("weight", sex)) or given.get(("weight", None))
        maturity = given.get(("maturity", sex)) or (None if sex == "male" else given.get(("maturity", None)))
        columns = {"sex": sex, "length_mm": bins, "weight_g": weight, "maturity": maturity}
        frames.append(pl.DataFrame(columns).cast(pl.Schema(_BIOLOGY)))
    return pl.concat(frames)
