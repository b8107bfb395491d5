"""Telling proportions at length from counts, by what their samples add up to."""

import polars as pl

PROPORTION = "proportion"
# Each class is rounded, and a tail may be left off.
_ONE = 0.9, 1.1
_HUNDRED = 97, 103
_YEAR = ("load_id", "species", "species_code", "source", "year")
_WITHIN_A_YEAR = ("month", "region", "zone", "fleet", "programme")
_FREQUENCY = pl.col("frequency")


def _levels(rows: pl.DataFrame) -> list[list[str]]:
    """What a table may have been scaled by: each sample, its sexes together, or the year."""
    levels = ((*_YEAR, *_WITHIN_A_YEAR, "sex"), (*_YEAR, *_WITHIN_A_YEAR), (*_YEAR, "sex"), _YEAR)
    return [[name for name in level if name in rows.columns] for level in levels]


def in_sample(rows: pl.DataFrame, value: pl.Expr) -> pl.Expr:
    """Over each sample, with its sexes together."""
    return value.over(_levels(rows)[1])


def are_fractions(rows: pl.DataFrame) -> pl.Expr:
    """Samples that cannot be counts: they have parts of a fish, and add up to one or less."""
    return in_sample(rows, (_FREQUENCY.sum() <= _ONE[1]) & (_FREQUENCY % 1 > 0).any())


def seem_proportions(rows: pl.DataFrame, may_be_percentages: bool = True) -> pl.Series:
    """For each row of one table. Its empty samples go with its proportions, if it has any."""
    total, has_parts, levels = _FREQUENCY.sum(), (_FREQUENCY % 1 > 0).any(), _levels(rows)
    for index, level in enumerate(levels):
        samples = rows.group_by(level).agg(total=total, has_parts=has_parts).filter(pl.col("total") > 0)
        is_rounded = samples["has_parts"].any()
        # One sample of 98 whole fish is a count.
        is_hundred = samples["total"].is_between(*(_HUNDRED if is_rounded or samples.height > 1 else (100, 100)))
        is_scaled = (samples["total"].is_between(*_ONE) & is_rounded) | (is_hundred & (may_be_percentages))
        # A few small counts may make a hundred in a year by chance.
        if samples.height and is_scaled.all() and (is_rounded or index < 2):
            return pl.repeat(True, rows.height, eager=True)
    is_fraction = ((total <= _ONE[1]) & has_parts).over(levels[0])
    is_percentage = (((total - 100).abs() <= 0.5) & has_parts).over(levels[0])
    is_empty = (total <= 0).over(levels[0])
    # Numbers raised to the catch have decimals too, and a small sample of them may add up to anything.
    raised = has_parts.over(levels[0]) & ~is_fraction & ~is_percentage
    is_scaled_row = (total.is_between(*_ONE) & has_parts).over(levels[0]) | (
        (is_fraction | (is_percentage & may_be_percentages)) & ~raised.any()
    )
    return rows.select(is_scaled_row | (is_empty & is_scaled_row.any())).to_series()


def on_one_scale(rows: pl.DataFrame, *period: str) -> pl.DataFrame:
    """Where a period has both percentages and fractions, the first become fractions."""
    total = in_sample(rows, _FREQUENCY.sum())
    rows = rows.with_columns(is_percentage=(pl.col("unit") == PROPORTION) & (total >= _HUNDRED[0]), total=total)
    has_fractions = ((pl.col("total") > 0) & (pl.col("total") <= 3 * _ONE[1])).any().over(period)
    scaled = pl.when(pl.col("is_percentage") & has_fractions).then(_FREQUENCY / 100).otherwise(_FREQUENCY)
    return rows.with_columns(frequency=scaled).drop("is_percentage", "total")
