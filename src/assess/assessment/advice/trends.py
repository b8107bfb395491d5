"""Where each series stands against its own history: the facts behind the report's wording."""

import polars as pl

RECENT_YEARS = 5
TRAJECTORY_COLUMNS = ("total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality")


def recent_years(natural_mortality: float) -> int:
    """How many year classes make up most of a stock: two in an anchovy, and at most five."""
    return min(max(round(1.5 / natural_mortality), 2), RECENT_YEARS)


def trends(trajectory: pl.DataFrame, series_fits: pl.DataFrame | None = None) -> pl.DataFrame:
    """One row for each column of the trajectory, and for each observed series."""
    rows = trajectory.unpivot(list(TRAJECTORY_COLUMNS), index="year", variable_name="series")
    if series_fits is not None:
        rows = pl.concat([rows, series_fits.select("year", "series", value="observed")], how="vertical_relaxed")
    value, year = pl.col("value"), pl.col("year")
    direction = value.diff().sign()
    turned = (direction != direction.last()).fill_null(True)
    return (
        rows.drop_nulls("value")
        .sort("year", maintain_order=True)
        .group_by("series", maintain_order=True)
        .agg(
            count=pl.len().cast(pl.Int64),
            first_year=year.first(),
            last_year=year.last(),
            last=value.last(),
            previous_year=year.shift().last(),
            change=(value / value.shift().replace(0, None) - 1).last(),
            same_direction_since=year.filter(turned).last(),
            mean=value.mean(),
            last_over_mean=value.last() / value.mean(),
            recent_from=year.tail(RECENT_YEARS).first(),
            recent_over_mean=value.tail(RECENT_YEARS).mean() / value.mean(),
            highest_year=year.get(value.arg_max()),
            highest=value.max(),
            lowest_year=year.get(value.arg_min()),
            lowest=value.min(),
        )
    )
