"""What each slip does to the inputs. Where the year or the extent is a matter of chance, it is drawn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.random import Generator

from .inputs import Inputs
from .stocks import LAST_YEAR

Edit = Callable[[Inputs, Generator], Inputs]
Years = Callable[[Generator], pl.Expr]
_YEAR, _LENGTH = pl.col("year"), pl.col("length_mm")


def every_year(_: Generator) -> pl.Expr:
    return pl.lit(True)


def last_year(_: Generator) -> pl.Expr:
    return _YEAR == LAST_YEAR


def one_of_last(count: int) -> Years:
    return lambda random: _YEAR.eq(LAST_YEAR - int(random.integers(count)))


def latest(fewest: int, most: int) -> Years:
    return lambda random: _YEAR.gt(LAST_YEAR - int(random.integers(fewest, most + 1)))


def before_the_last(count: int) -> Years:
    return lambda _: _YEAR.le(LAST_YEAR - count)


def _changed(inputs: Inputs, table: str, where: pl.Expr, **columns: pl.Expr) -> Inputs:
    new = {name: pl.when(where).then(value).otherwise(name) for name, value in columns.items()}
    return inputs.with_tables(**{table: inputs.tables[table].with_columns(**new)})


def landings_times(factor: float, years: Years) -> Edit:
    tonnes = (pl.col("tonnes") * factor).round(3)
    return lambda inputs, random: _changed(inputs, "landings", years(random), tonnes=tonnes)


def index_times(series: str, factor: float, years: Years) -> Edit:
    value, is_series = (pl.col("value") * factor).round(4), pl.col("series") == series
    return lambda inputs, random: _changed(inputs, "indices", is_series & years(random), value=value)


def settings_times(ending: str, factor: float) -> Edit:
    def edit(inputs: Inputs, _: Generator) -> Inputs:
        chosen = {key: value for key, value in inputs.settings.items() if key.endswith(ending)}
        new = {key: np.round(np.multiply(value, factor), 6).tolist() for key, value in chosen.items()}
        return replace(inputs, settings=inputs.settings | new)

    return edit


def landings_row_twice(inputs: Inputs, random: Generator) -> Inputs:
    rows = inputs.tables["landings"]
    return inputs.with_tables(landings=pl.concat([rows, rows.filter(one_of_last(3)(random))]).sort("year"))


def landings_year_lost(inputs: Inputs, random: Generator) -> Inputs:
    return inputs.with_tables(landings=inputs.tables["landings"].filter(~one_of_last(12)(random)))


def landings_a_year_late(inputs: Inputs, _: Generator) -> Inputs:
    """The column is pasted a row too low, over the old one."""
    return _changed(inputs, "landings", pl.lit(True), tonnes=pl.col("tonnes").shift().backward_fill())


def survey_a_year_early(inputs: Inputs, _: Generator) -> Inputs:
    rows = _changed(inputs, "indices", pl.col("series") == "survey", year=_YEAR - 1).tables["indices"]
    return inputs.with_tables(indices=rows.filter(_YEAR.ge(inputs.tables["landings"]["year"].min())))


def landings_for_cpue(inputs: Inputs, _: Generator) -> Inputs:
    """The column beside it is copied."""
    tonnes = _YEAR.replace_strict(dict(inputs.tables["landings"].rows()))
    return _changed(inputs, "indices", pl.col("series") == "cpue", value=tonnes)


def cpue_newest_first(inputs: Inputs, _: Generator) -> Inputs:
    return _changed(inputs, "indices", pl.col("series") == "cpue", value=pl.col("value").reverse().over("series"))


def index_cv_in_percent(inputs: Inputs, _: Generator) -> Inputs:
    return _changed(inputs, "indices", pl.lit(True), cv=pl.col("cv") * 100)


def swapped(table: str, column: str, one: str, other: str) -> Edit:
    labels = {column: pl.col(column).replace({one: other, other: one})}
    return lambda inputs, _: _changed(inputs, table, pl.lit(True), **labels)


def lengths_in_cm(inputs: Inputs, _: Generator) -> Inputs:
    """In both tables, which therefore agree with each other and not with the settings."""
    for table in ("lengths", "biology"):
        inputs = _changed(inputs, table, pl.lit(True), length_mm=_LENGTH / 10)
    return inputs


def last_lengths_in_cm(inputs: Inputs, random: Generator) -> Inputs:
    return _changed(inputs, "lengths", last_year(random), length_mm=_LENGTH / 10)


def lengths_a_year_early(inputs: Inputs, _: Generator) -> Inputs:
    rows = inputs.tables["lengths"].with_columns(_YEAR - 1)
    return inputs.with_tables(lengths=rows.filter(_YEAR.ge(inputs.tables["landings"]["year"].min())))


def _bins(inputs: Inputs) -> list[int]:
    return inputs.tables["biology"]["length_mm"].unique().sort().to_list()


def _rebinned(inputs: Inputs, where: pl.Expr, length: pl.Expr) -> Inputs:
    rows = _changed(inputs, "lengths", where, length_mm=length).tables["lengths"]
    return inputs.with_tables(lengths=rows.group_by(pl.exclude("frequency"), maintain_order=True).sum())


def lengths_measured_otherwise(inputs: Inputs, random: Generator) -> Inputs:
    """Two bins shorter, about what standard length is to total length."""
    first, _, third, *_ = _bins(inputs)
    return _rebinned(inputs, latest(3, 6)(random), (_LENGTH - (third - first)).clip(lower_bound=first))


def bins_twice_as_wide(inputs: Inputs, random: Generator) -> Inputs:
    first, second, *_ = _bins(inputs)
    return _rebinned(inputs, latest(3, 6)(random), _LENGTH - (_LENGTH - first) % (2 * (second - first)))


def _length_of_largest(inputs: Inputs, share: float) -> int:
    """The bin from which that share of the fleet's fish is found."""
    totals = inputs.tables["lengths"].filter(source="fleet").group_by("length_mm").agg(pl.sum("frequency"))
    below = pl.col("frequency").cum_sum() / pl.sum("frequency")
    return totals.sort("length_mm").filter(below >= 1 - share)["length_mm"][0]


def last_bin_accumulated(inputs: Inputs, _: Generator) -> Inputs:
    last = _length_of_largest(inputs, 0.15)
    inputs = _rebinned(inputs, _LENGTH.gt(last), pl.lit(last))
    return inputs.with_tables(biology=inputs.tables["biology"].filter(_LENGTH.le(last)))


def weights_in_kg(inputs: Inputs, random: Generator) -> Inputs:
    if "biology" in inputs.tables:
        return _changed(inputs, "biology", pl.lit(True), weight_g=(pl.col("weight_g") / 1000).round(6))
    # Of the production model's several lists, one comes from another source.
    return settings_times("catch_weight_g", 0.001)(inputs, random)


def large_weights_zero(inputs: Inputs, _: Generator) -> Inputs:
    is_large = _LENGTH.gt(_length_of_largest(inputs, 0.15))
    return _changed(inputs, "biology", is_large, weight_g=pl.lit(0.0), maturity=pl.lit(0.0))


def weight_extra_digit(inputs: Inputs, _: Generator) -> Inputs:
    return _changed(inputs, "biology", _LENGTH.eq(_length_of_largest(inputs, 0.3)), weight_g=pl.col("weight_g") * 10)


def maturity_rows_shifted(inputs: Inputs, _: Generator) -> Inputs:
    """The column is pasted three rows too low."""
    return _changed(inputs, "biology", pl.lit(True), maturity=pl.col("maturity").shift(3, fill_value=0))


def immature_for_mature(inputs: Inputs, _: Generator) -> Inputs:
    if "biology" in inputs.tables:
        return _changed(inputs, "biology", pl.lit(True), maturity=(1 - pl.col("maturity")).round(3))
    key = "model.at_age.maturity"
    return replace(inputs, settings=inputs.settings | {key: [round(1 - share, 3) for share in inputs.settings[key]]})


def mortality_and_growth_swapped(inputs: Inputs, _: Generator) -> Inputs:
    settings = dict(inputs.settings)
    for growth in [key for key in settings if key.endswith("growth_rate")]:
        mortality = growth.replace("growth_rate", "natural_mortality")
        settings[growth], settings[mortality] = settings[mortality], settings[growth]
    return replace(inputs, settings=settings)
